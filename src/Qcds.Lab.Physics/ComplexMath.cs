using System.Numerics;
using System.Runtime.CompilerServices;

namespace Qcds.Lab.Physics;

internal static class ComplexMath
{
    /// <summary>|z|², without the square root that <see cref="Complex.Magnitude"/> takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Squared(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
}
