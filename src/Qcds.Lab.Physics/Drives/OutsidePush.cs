using System.Numerics;

namespace Qcds.Lab.Physics.Drives;

/// <summary>A drive on the oscillator that comes from no DAC.</summary>
/// <param name="StartSample">When it starts to arrive, from the shot's first sample.</param>
/// <param name="PushPerSecond">u, one a sample, in the frame that turns at the oscillator's own frequency.</param>
public sealed record OutsidePush(long StartSample, ReadOnlyMemory<Complex> PushPerSecond)
{
    internal bool Overlaps(long from, long to) => StartSample < to && StartSample + PushPerSecond.Length > from;

    /// <param name="from">The sample at which <paramref name="push"/> starts.</param>
    internal ReadOnlySpan<Complex> AddedTo(ReadOnlySpan<Complex> push, long from)
    {
        Complex[] sum = push.ToArray();
        for (long sample = Math.Max(from, StartSample); sample < Math.Min(from + sum.Length, StartSample + PushPerSecond.Length); sample++)
        {
            sum[sample - from] += PushPerSecond.Span[(int)(sample - StartSample)];
        }

        return sum;
    }
}
