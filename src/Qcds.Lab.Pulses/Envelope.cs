using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Numerics;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Pulses;

/// <summary>A pulse shape of peak 1, lifted to start and end at zero and sampled at the mid-points of its samples.</summary>
public sealed class Envelope
{
    /// <summary>The value of the unlifted Gaussian at 2σ, where each edge is cut.</summary>
    private static readonly double Pedestal = Math.Exp(-2);

    private static readonly ConcurrentDictionary<PulseShape, Envelope> Sampled = new();

    /// <summary>For each sample, its signed distance from the flat middle in units of σ.</summary>
    private readonly double[] _sigmas;

    /// <summary>For a shape that is used once. <see cref="Of"/> keeps its shapes for good.</summary>
    public Envelope(PulseShape shape)
    {
        double flatHalfSamples = (shape.LengthSamples / 2.0) - (2 * shape.SigmaSeconds * SampleClock.RateHz);
        ArgumentOutOfRangeException.ThrowIfLessThan(flatHalfSamples, -1e-9, nameof(shape));
        double flatHalfSeconds =
            flatHalfSamples < 1e-9 ? 0 : (shape.LengthSamples * SampleClock.PeriodSeconds / 2) - (2 * shape.SigmaSeconds);
        _sigmas =
        [
            .. Enumerable.Range(0, shape.LengthSamples)
                .Select(sample => (sample + 0.5 - (shape.LengthSamples / 2.0)) * SampleClock.PeriodSeconds)
                .Select(seconds => Math.CopySign(Math.Max(0, Math.Abs(seconds) - flatHalfSeconds), seconds) / shape.SigmaSeconds),
        ];
        Samples = WithDrag(0);
        AreaSeconds = Samples.Sum(sample => sample.Real) * SampleClock.PeriodSeconds;
    }

    public ImmutableArray<Complex> Samples { get; }

    public int LengthSamples => Samples.Length;

    public double AreaSeconds { get; }

    public static Envelope Of(PulseShape shape) => Sampled.GetOrAdd(shape, key => new Envelope(key));

    /// <summary>g + i · coefficient · σ · dg/dt.</summary>
    public ImmutableArray<Complex> WithDrag(double coefficient) =>
    [
        .. _sigmas.Select(
            x => new Complex((Math.Exp(-x * x / 2) - Pedestal) / (1 - Pedestal), coefficient * -x * Math.Exp(-x * x / 2) / (1 - Pedestal))),
    ];
}
