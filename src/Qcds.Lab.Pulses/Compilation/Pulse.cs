using System.Collections.Immutable;
using System.Numerics;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Compilation;

public enum Drive
{
    Qubit,
    Oscillator,
}

/// <summary>
/// An envelope times a complex amplitude of full scale 1, in the rotating frame and with the model's signs:
/// it is proportional to Ω on the qubit and to u on the oscillator.
/// </summary>
public sealed record Pulse(Drive Drive, ImmutableArray<Complex> Envelope, Complex Amplitude)
{
    public int LengthSamples => Envelope.Length;

    public Outputs Output => Drive == Drive.Qubit ? Outputs.Qubit : Outputs.Oscillator;

    public Pulse Negated() => this with { Amplitude = -Amplitude };
}

/// <param name="Start">In samples from the start of its sequence.</param>
public readonly record struct TimedPulse(long Start, Pulse Pulse)
{
    public long End => Start + Pulse.LengthSamples;
}
