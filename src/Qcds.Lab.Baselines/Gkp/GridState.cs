using System.Numerics;

namespace Qcds.Lab.Baselines.Gkp;

/// <summary>
/// The finite-energy sensor grid state, exp(−Δ² n) Σ |x = k √(2π)⟩ with x = (a + a†)/√2. Its two stabilisers commute, so their
/// phases have a joint distribution (the squared Zak transform), and a displacement only shifts that distribution.
/// </summary>
internal sealed class GridState(double delta)
{
    private static readonly double Spacing = Math.Sqrt(Math.Tau);

    /// <summary>Teeth on each side of the middle one; the envelope beyond them is below 1e-10.</summary>
    private readonly int _teeth = (int)Math.Ceiling(7 / (delta * Spacing)) + 1;

    /// <summary>The phase that a stabiliser gains for each unit of its component of α. So the period is √π.</summary>
    public static double PhasePerAlpha => Math.Sqrt(2) * Spacing;

    /// <summary>(⟨x²⟩ + ⟨p²⟩ − 1) / 2, where the state is its own Fourier transform.</summary>
    public double PhotonNumber
    {
        get
        {
            const int PerTooth = 64;
            double[] positions = [.. Enumerable.Range(-_teeth * PerTooth, (2 * _teeth * PerTooth) + 1).Select(i => i * Spacing / PerTooth)];
            return (positions.Sum(x => Math.Pow(x * Amplitude(x), 2)) / positions.Sum(x => Math.Pow(Amplitude(x), 2))) - 0.5;
        }
    }

    /// <summary>Not normalised. exp(−Δ² n) acts on each tooth through Mehler's kernel.</summary>
    public double Amplitude(double x)
    {
        (double cosh, double sinh) = (Math.Cosh(delta * delta), Math.Sinh(delta * delta));
        return Enumerable.Range(-_teeth, (2 * _teeth) + 1)
            .Select(tooth => tooth * Spacing)
            .Sum(y => Math.Exp(((2 * x * y) - (cosh * ((x * x) + (y * y)))) / (2 * sinh)));
    }

    /// <summary>The probability that the two stabilisers have the phases 2π (i, j) / size.</summary>
    public double[,] PhaseDistribution(int size)
    {
        double[,] distribution = new double[size, size];
        double total = 0;
        for (int i = 0; i < size; i++)
        {
            double[] comb =
                [.. Enumerable.Range(-_teeth, (2 * _teeth) + 1).Select(tooth => Amplitude((tooth + ((double)i / size)) * Spacing))];
            for (int j = 0; j < size; j++)
            {
                Complex zak = Complex.Zero;
                for (int tooth = 0; tooth < comb.Length; tooth++)
                {
                    zak += Complex.FromPolarCoordinates(1, -Math.Tau * j * tooth / size) * comb[tooth];
                }

                total += distribution[i, j] = zak.Magnitude * zak.Magnitude;
            }
        }

        foreach (int cell in Enumerable.Range(0, size * size))
        {
            distribution[cell / size, cell % size] /= total;
        }

        return distribution;
    }
}
