using System.Numerics;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator.Readout;

/// <summary>
/// A readout as it is really played: the tone that goes in, and the two sums that are taken of the signal x that comes back.
/// Both are envelopes about <paramref name="FrequencyHz"/> at the readout's sample rate, counted from the start of the tone.
/// </summary>
/// <param name="Tone">With full scale 1.</param>
/// <param name="FirstSample">Of the sums.</param>
/// <param name="ToI">I = Re Σ ToI × x.</param>
/// <param name="ToQ">Q = Re Σ ToQ × x.</param>
/// <param name="Pump">Null if its source gives nothing.</param>
public sealed record ReadoutProbe(double FrequencyHz, Complex[] Tone, int FirstSample, Complex[] ToI, Complex[] ToQ, PumpTone? Pump)
{
    /// <summary>Multiplies the variance of the noise in the sums.</summary>
    public double NoiseScale { get; init; } = 1;

    /// <summary>What faultless instruments make of a readout.</summary>
    public static ReadoutProbe Of(ReadoutPulse pulse, double delayNs, PumpTone? pump)
    {
        Complex[] toI =
            [.. Enumerable.Range(0, pulse.WindowSamples).Select(n => Complex.Conjugate(pulse.Weights?[n] ?? 1) / pulse.WindowSamples)];
        return new ReadoutProbe(
            pulse.FrequencyHz,
            [.. Enumerable.Repeat(new Complex(pulse.Amplitude, 0), pulse.ToneSamples)],
            ReadoutPulse.ToSamples(delayNs),
            toI,
            Array.ConvertAll(toI, weight => -Complex.ImaginaryOne * weight),
            pump);
    }

    /// <returns>I + iQ.</returns>
    public Complex Integrate(ReadOnlySpan<Complex> signal)
    {
        Complex sums = 0;
        for (int sample = 0; sample < signal.Length; sample++)
        {
            sums += new Complex((ToI[sample] * signal[sample]).Real, (ToQ[sample] * signal[sample]).Real);
        }

        return sums;
    }
}
