using System.Numerics;

namespace Qcds.Lab.Pulses.Programs;

/// <summary>A linear resonator that the qubit pulls: it lies half the dispersive shift higher for g, and as much lower for e.</summary>
/// <param name="FrequencyHz">Midway between the two.</param>
/// <param name="LinewidthHz">κ/2π, the full width at half of the peak power.</param>
public readonly record struct ReadoutResonator(double FrequencyHz, double LinewidthHz, double DispersiveShiftHz)
{
    /// <summary>
    /// Solves da/dt = −(κ/2 + iδ) a + (κ/2) d from a = 0, for a tone δ above the resonance. In the steady state on resonance a = d.
    /// The drive d is constant within each sample, so the steps are exact at any detuning, and nothing aliases.
    /// </summary>
    /// <param name="drive">The tone's envelope at the readout's sample rate, and zero after its end.</param>
    /// <returns>The field in the middle of each sample.</returns>
    public Complex[] Field(bool excited, double toneHz, ReadOnlySpan<Complex> drive, int samples)
    {
        double halfWidth = Math.PI * LinewidthHz;
        Complex rate = new(halfWidth, Math.Tau * (toneHz - FrequencyHz + ((excited ? 0.5 : -0.5) * DispersiveShiftHz)));
        (Complex halfStep, Complex steadyPerDrive) = (Complex.Exp(-rate / (2 * ReadoutPulse.SampleRateHz)), halfWidth / rate);
        Complex[] field = new Complex[samples];
        Complex atEdge = 0;
        for (int sample = 0; sample < samples; sample++)
        {
            Complex steady = sample < drive.Length ? steadyPerDrive * drive[sample] : 0;
            field[sample] = steady + ((atEdge - steady) * halfStep);
            atEdge = steady + ((field[sample] - steady) * halfStep);
        }

        return field;
    }

    /// <summary>
    /// The matched filter for white noise is the difference of the two signals. It is scaled to a peak of 1, and turned so that its sum
    /// is positive, which leaves the direction from the g blob to the e blob as it is without weights.
    /// </summary>
    public Complex[] MatchedWeights(ReadoutPulse pulse)
    {
        Complex[] tone = [.. Enumerable.Repeat(Complex.One, pulse.ToneSamples)];
        Complex[] ground = Field(excited: false, pulse.FrequencyHz, tone, pulse.WindowSamples);
        Complex[] difference = [.. Field(excited: true, pulse.FrequencyHz, tone, pulse.WindowSamples).Zip(ground, (e, g) => e - g)];
        Complex scale = Complex.FromPolarCoordinates(difference.Max(Complex.Abs), difference.Aggregate(Complex.Add).Phase);
        return Array.ConvertAll(difference, value => value / scale);
    }
}
