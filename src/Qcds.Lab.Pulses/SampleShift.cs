using System.Numerics;

namespace Qcds.Lab.Pulses;

/// <summary>
/// A move in time that need not be whole samples. Each sample is shared between the two that it then overlaps, which keeps a pulse's
/// area and the time of its centre, and never raises its peak.
/// </summary>
/// <param name="Fraction">From 0 up to, but not including, 1.</param>
public readonly record struct SampleShift(int Whole, double Fraction)
{
    /// <summary>How far the end of a pulse moves.</summary>
    public int Reach => Whole + (Fraction > 0 ? 1 : 0);

    /// <param name="nanoseconds">Positive for later.</param>
    public static SampleShift Of(double nanoseconds)
    {
        // So that a time on the grid is not taken for one just beside it.
        double samples = Math.Round(nanoseconds * 1e-9 * SampleClock.RateHz, 9);
        return new SampleShift((int)Math.Floor(samples), samples - Math.Floor(samples));
    }

    /// <summary>The samples moved by the fraction alone, which makes them one longer.</summary>
    public ReadOnlySpan<Complex> Spread(ReadOnlySpan<Complex> samples)
    {
        if (Fraction == 0)
        {
            return samples;
        }

        Complex[] spread = new Complex[samples.Length + 1];
        for (int sample = 0; sample < samples.Length; sample++)
        {
            spread[sample] += samples[sample] * (1 - Fraction);
            spread[sample + 1] = samples[sample] * Fraction;
        }

        return spread;
    }
}
