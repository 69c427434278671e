using System.Numerics;

namespace Qcds.Lab.Physics.Probe;

/// <summary>Wigner functions over the plane of α, normalised so that the vacuum is (2/π) exp(−2|α|²).</summary>
public static class Wigner
{
    /// <summary>
    /// Of the operator |ket⟩⟨bra|, from W = (2/π) ∫ ket(q + y) bra*(q − y) exp(−2ipy) dy with q + ip = √2 α. Unlike a sum over
    /// Laguerre polynomials, this stays stable at hundreds of photons.
    /// </summary>
    /// <param name="steps">The grid has 2 × steps + 1 places each way, from −radius to radius.</param>
    /// <returns>[imaginary part, real part] of α.</returns>
    public static Complex[,] Of(
        IReadOnlyList<Complex> ket, IReadOnlyList<Complex> bra, double radius, int steps, CancellationToken cancellation = default)
    {
        // A sum in steps of dy repeats in p every π/dy, which must clear both the grid and the state.
        double gridStep = Math.Sqrt(2) * radius / steps;
        double reach = Math.Sqrt((2 * Math.Max(ket.Count, bra.Count)) + 1) + 4;
        int fine = (int)Math.Ceiling(gridStep * (reach + (Math.Sqrt(2) * radius)) / Math.PI);
        double dy = gridStep / fine;
        int half = Math.Max((int)(reach / dy), steps * fine);
        (Complex[] left, Complex[] right) = (Wavefunction(ket, half, dy), Wavefunction(bra, half, dy));

        Complex[,] wigner = new Complex[(2 * steps) + 1, (2 * steps) + 1];
        for (int column = -steps; column <= steps; column++)
        {
            cancellation.ThrowIfCancellationRequested();
            (int centre, int span) = (half + (column * fine), half - Math.Abs(column * fine));
            Complex[] overlap =
                [.. Enumerable.Range(-span, (2 * span) + 1).Select(y => left[centre + y] * Complex.Conjugate(right[centre - y]))];
            for (int row = -steps; row <= steps; row++)
            {
                // Horner's rule, from the largest y down to y = −span.
                double radians = -2 * row * gridStep * dy;
                (Complex turn, Complex sum) = (Complex.FromPolarCoordinates(1, radians), 0);
                for (int index = overlap.Length - 1; index >= 0; index--)
                {
                    sum = (sum * turn) + overlap[index];
                }

                wigner[row + steps, column + steps] = sum * Complex.FromPolarCoordinates(2 / Math.PI * dy, -radians * span);
            }
        }

        return wigner;
    }

    /// <summary>At q = −half × step to half × step, by the recurrence of the Hermite functions.</summary>
    private static Complex[] Wavefunction(IReadOnlyList<Complex> amplitudes, int half, double step)
    {
        Complex[] values = new Complex[(2 * half) + 1];
        for (int index = 0; index < values.Length; index++)
        {
            double q = (index - half) * step;
            (double previous, double current) = (0, Math.Exp(-q * q / 2) / Math.Pow(Math.PI, 0.25));
            for (int n = 0; n < amplitudes.Count; n++)
            {
                values[index] += amplitudes[n] * current;
                (previous, current) = (current, ((Math.Sqrt(2) * q * current) - (Math.Sqrt(n) * previous)) / Math.Sqrt(n + 1));
            }
        }

        return values;
    }
}
