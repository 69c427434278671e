using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Pulses.Reset;

/// <summary>
/// How swaps and waits move the populations of |n, g⟩ and |n, e⟩, which are numbered n and n + <see cref="Levels"/>. It leaves out
/// coherences, since those fade or turn between swaps.
/// </summary>
internal sealed class RateModel(DeviceModel model)
{
    /// <summary>The mean photon number up to which the levels hold all but 1e-4 of a thermal state.</summary>
    public const double MostPhotons = 3;

    private const int Levels = 32;

    /// <summary>What each state costs the next shot, in photons. A qubit in equilibrium costs nothing, as no wait does better.</summary>
    public Vector<double> Cost { get; } = Vector<double>.Build.Dense(
        2 * Levels,
        state => (state % Levels) + (ResetCompiler.PhotonsPerExcitation * ((state / Levels) - model.QubitThermalPopulation)));

    /// <summary>A thermal state, whose tail is as long as a protocol is likely to leave, and a qubit in e half the time.</summary>
    public static Vector<double> Start(double photons) =>
        Vector<double>.Build.Dense(2 * Levels, state => Math.Pow(photons / (1 + photons), state % Levels)).Normalize(1);

    public Matrix<double> Wait(double seconds)
    {
        (double relaxed, double hot) = (1 - Math.Exp(-seconds * 1e6 / model.T1Us), model.QubitThermalPopulation);
        double kept = Math.Exp(-seconds * 1e6 / model.OscillatorT1Us);
        return Qubit(relaxed * hot, relaxed * (1 - hot))
            .KroneckerProduct(Matrix<double>.Build.Dense(Levels, Levels, (left, had) => Binomial.PMF(kept, had, left)));
    }

    /// <summary>
    /// A qubit that is held on the equator flips at the rate 1/2T2, at any time within the swap. Simpson's rule averages over that time.
    /// </summary>
    public Matrix<double> Swap(SidebandSwap swap)
    {
        double flips = (1 - Math.Exp(-swap.Seconds * 1e6 / model.T2EchoUs)) / 2;
        Matrix<double> flip = Qubit(1, 1).KroneckerProduct(Matrix<double>.Build.DenseIdentity(Levels));
        (Matrix<double> whole, Matrix<double> half) = (Exchange(swap.Radians), Exchange(swap.Radians / 2));
        return ((1 - flips) * whole) + (flips / 6 * ((whole * flip) + (4 * half * flip * half) + (flip * whole)));
    }

    private static Matrix<double> Qubit(double up, double down) =>
        Matrix<double>.Build.DenseOfArray(new[,] { { 1 - up, down }, { up, 1 - down } });

    private static Matrix<double> Exchange(double radians)
    {
        Matrix<double> exchange = Matrix<double>.Build.DenseIdentity(2 * Levels);
        for (int n = 1; n < Levels; n++)
        {
            (int inG, int inE, double moved) = (n, Levels + n - 1, Math.Pow(Math.Sin(radians * Math.Sqrt(n)), 2));
            (exchange[inG, inG], exchange[inE, inE]) = (1 - moved, 1 - moved);
            (exchange[inG, inE], exchange[inE, inG]) = (moved, moved);
        }

        return exchange;
    }
}
