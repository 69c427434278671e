using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Qcds.Lab.Baselines.Tests;

/// <summary>Textbook matrices on a qubit ⊗ oscillator, with g first. They share no code with the product.</summary>
internal sealed class DenseGates(int levels)
{
    public static Matrix<Complex> OnG { get; } = Qubit(1, 0, 0, 0);

    public static Matrix<Complex> OnE { get; } = Qubit(0, 0, 0, 1);

    public Matrix<Complex> Identity => CreateMatrix.DenseIdentity<Complex>(levels);

    public MathNet.Numerics.LinearAlgebra.Vector<Complex> Ground => CreateVector.Dense<Complex>(2 * levels, index => index == 0 ? 1 : 0);

    public static Matrix<Complex> Qubit(Complex gg, Complex ge, Complex eg, Complex ee) =>
        CreateMatrix.DenseOfArray(new[,] { { gg, ge }, { eg, ee } });

    /// <summary>exp(α a† − α* a), by scaling and squaring its series.</summary>
    public Matrix<Complex> Displacement(Complex alpha)
    {
        const int Squarings = 6;
        Matrix<Complex> lowering = CreateMatrix.Dense<Complex>(levels, levels, (n, m) => m == n + 1 ? Math.Sqrt(m) : 0);
        Matrix<Complex> small = ((alpha * lowering.Transpose()) - (Complex.Conjugate(alpha) * lowering)) / (1 << Squarings);
        Matrix<Complex> series = Enumerable.Range(1, 9).Reverse().Aggregate(Identity, (sum, order) => Identity + (small * sum / order));
        return series.Power(1 << Squarings);
    }

    public Matrix<Complex> Phases(Func<int, double> angle) =>
        CreateMatrix.DenseDiagonal(levels, levels, n => Complex.FromPolarCoordinates(1, angle(n)));

    public static Matrix<Complex> Both(Matrix<Complex> oscillator) => (OnG + OnE).KroneckerProduct(oscillator);

    public Matrix<Complex> Rotation(double theta, double phi)
    {
        Complex across = -Complex.ImaginaryOne * Math.Sin(theta / 2);
        Complex axis = Complex.FromPolarCoordinates(1, phi);
        return Qubit(Math.Cos(theta / 2), across / axis, across * axis, Math.Cos(theta / 2)).KroneckerProduct(Identity);
    }

    public Matrix<Complex> Ecd(Complex beta) =>
        Qubit(0, 1, 0, 0).KroneckerProduct(Displacement(beta / 2)) + Qubit(0, 0, 1, 0).KroneckerProduct(Displacement(-beta / 2));

    public double Excited(IEnumerable<Complex> state) => state.Skip(levels).Sum(amplitude => Math.Pow(amplitude.Magnitude, 2));
}
