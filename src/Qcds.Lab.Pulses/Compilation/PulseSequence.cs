namespace Qcds.Lab.Pulses.Compilation;

/// <summary>The pulses of one shot, built up in order. The readout starts where the sequence ends.</summary>
public sealed class PulseSequence
{
    private readonly List<TimedPulse> _pulses = [];

    public IReadOnlyList<TimedPulse> Pulses => _pulses;

    public long LengthSamples { get; private set; }

    public PulseSequence Play(Pulse pulse) => PlayAt(LengthSamples, pulse);

    /// <summary>Places a pulse anywhere, also beside others. Pulses that overlap on one drive add up.</summary>
    public PulseSequence PlayAt(long startSample, Pulse pulse)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(startSample);
        _pulses.Add(new TimedPulse(startSample, pulse));
        LengthSamples = Math.Max(LengthSamples, _pulses[^1].End);
        return this;
    }

    public PulseSequence Wait(long samples)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(samples);
        LengthSamples += samples;
        return this;
    }

    public PulseSequence Append(PulseSequence other) => PlaceAt(LengthSamples, other);

    public PulseSequence PlaceAt(long startSample, PulseSequence other)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(startSample);
        _pulses.AddRange([.. other.Pulses.Select(timed => timed with { Start = startSample + timed.Start })]);
        LengthSamples = Math.Max(LengthSamples, startSample + other.LengthSamples);
        return this;
    }
}
