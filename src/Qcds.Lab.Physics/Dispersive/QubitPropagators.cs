using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>A 2 × 2 matrix on the qubit. GE is ⟨g|U|e⟩.</summary>
public readonly record struct QubitMatrix(Complex GG, Complex GE, Complex EG, Complex EE)
{
    public static QubitMatrix Flip => new(0, 1, 1, 0);

    /// <summary>R(θ, φ), given θ exp(iφ).</summary>
    public static QubitMatrix Rotation(Complex angle)
    {
        double theta = angle.Magnitude;
        (double sin, double cos) = Math.SinCos(theta / 2);
        Complex raising = theta == 0 ? 0 : -Complex.ImaginaryOne * angle * (sin / theta);
        return new QubitMatrix(cos, -Complex.Conjugate(raising), raising, cos);
    }

    public (Complex G, Complex E) Apply(Complex g, Complex e) => ((GG * g) + (GE * e), (EG * g) + (EE * e));
}

/// <summary>Eight qubit matrices side by side: the real and imaginary parts of GG, GE, EG and EE, each as one vector.</summary>
[InlineArray(Parts)]
public struct QubitPropagators
{
    public const int Parts = 8;
    public const int Lanes = 8;

    private Vector512<double> _part;

    public readonly QubitMatrix Matrix(int lane)
    {
        ReadOnlySpan<double> parts = MemoryMarshal.Cast<Vector512<double>, double>(this)[lane..];
        return new QubitMatrix(
            new Complex(parts[0], parts[Lanes]),
            new Complex(parts[2 * Lanes], parts[3 * Lanes]),
            new Complex(parts[4 * Lanes], parts[5 * Lanes]),
            new Complex(parts[6 * Lanes], parts[7 * Lanes]));
    }
}
