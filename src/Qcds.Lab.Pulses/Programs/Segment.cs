using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Qcds.Lab.Pulses.Programs;

[Flags]
public enum Markers : byte
{
    None = 0,

    /// <summary>Its rising edge starts the readout.</summary>
    ReadoutTrigger = 1,

    /// <summary>The TWPA pump is on while this is high.</summary>
    PumpGate = 2,

    /// <summary>High during the sensing window of a listening program, to gate or trigger the user's source.</summary>
    SensingWindow = 4,
}

/// <summary>
/// What the DACs send to a mixer's two ports, with full scale 1. The mixer emits Re[(I + iQ) exp(+iωt)] at its carrier ω.
/// </summary>
public sealed record IqWaveform(ImmutableArray<float> I, ImmutableArray<float> Q);

/// <summary>A stretch of samples and markers on all outputs. A null waveform, or no markers, means zeros.</summary>
public sealed class Segment
{
    public Segment(int lengthSamples, IqWaveform? qubit, IqWaveform? oscillator, ImmutableArray<Markers> markers)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(lengthSamples, SampleClock.ShortestStep);
        ArgumentOutOfRangeException.ThrowIfNotEqual(lengthSamples % SampleClock.Granularity, 0);
        if (!markers.IsEmpty)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(markers.Length, lengthSamples);
        }

        LengthSamples = lengthSamples;
        Qubit = Checked(qubit);
        Oscillator = Checked(oscillator);
        Markers = markers;
    }

    public int LengthSamples { get; }

    public IqWaveform? Qubit { get; }

    public IqWaveform? Oscillator { get; }

    /// <summary>One a sample, or empty.</summary>
    public ImmutableArray<Markers> Markers { get; }

    /// <summary>The stretches in which <paramref name="marker"/> is high; each end is exclusive.</summary>
    public List<(int Start, int End)> HighStretches(Markers marker)
    {
        const int Combinations = 8;
        byte[] high = [.. Enumerable.Range(0, Combinations).Where(bits => (bits & (int)marker) != 0).Select(bits => (byte)bits)];
        ReadOnlySpan<byte> samples = MemoryMarshal.AsBytes(Markers.AsSpan());
        List<(int Start, int End)> stretches = [];
        for (int end = 0; samples[end..].IndexOfAny(high) is >= 0 and int offset;)
        {
            int start = end + offset;
            end = samples[start..].IndexOfAnyExcept(high) is >= 0 and int length ? start + length : samples.Length;
            stretches.Add((start, end));
        }

        return stretches;
    }

    /// <summary>The last line of defence: the compiler refuses a pulse beyond full scale first, naming its gate.</summary>
    private IqWaveform? Checked(IqWaveform? waveform)
    {
        foreach (ImmutableArray<float> port in waveform is null ? [] : (ReadOnlySpan<ImmutableArray<float>>)[waveform.I, waveform.Q])
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(port.Length, LengthSamples);
            foreach (float sample in port)
            {
                if (sample is not (>= -1 and <= 1))
                {
                    throw new ArgumentOutOfRangeException(nameof(waveform), sample, "A sample is beyond full scale.");
                }
            }
        }

        return waveform;
    }
}
