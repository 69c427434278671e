using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Qcds.Lab.Physics.Fock;

/// <summary>
/// Sixteen complex numbers. The width is the same on every machine: without AVX-512 the runtime splits each operation
/// over narrower vectors, or scalars.
/// </summary>
public readonly struct ComplexLanes(Vector512<float> re, Vector512<float> im)
{
    public const int Count = 16;

    public readonly Vector512<float> Re = re;
    public readonly Vector512<float> Im = im;

    public Vector512<float> SquaredMagnitude
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.MultiplyAddEstimate(Re, Re, Im * Im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes left, ComplexLanes right) => new(
        Vector512.MultiplyAddEstimate(-left.Im, right.Im, left.Re * right.Re),
        Vector512.MultiplyAddEstimate(left.Im, right.Re, left.Re * right.Im));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes lanes, Vector512<float> factor) => new(lanes.Re * factor, lanes.Im * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes All(Complex value) => new(Vector512.Create((float)value.Real), Vector512.Create((float)value.Imaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes Select(Vector512<float> mask, ComplexLanes chosen, ComplexLanes other) =>
        new(Vector512.ConditionalSelect(mask, chosen.Re, other.Re), Vector512.ConditionalSelect(mask, chosen.Im, other.Im));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Plus(ComplexLanes lanes, Vector512<float> factor) =>
        new(Vector512.MultiplyAddEstimate(lanes.Re, factor, Re), Vector512.MultiplyAddEstimate(lanes.Im, factor, Im));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes Plus(ComplexLanes lanes, ComplexLanes factor) => new(
        Vector512.MultiplyAddEstimate(-lanes.Im, factor.Im, Vector512.MultiplyAddEstimate(lanes.Re, factor.Re, Re)),
        Vector512.MultiplyAddEstimate(lanes.Re, factor.Im, Vector512.MultiplyAddEstimate(lanes.Im, factor.Re, Im)));
}

/// <summary>The amplitudes of |n, g⟩ and |n, e⟩ in sixteen states.</summary>
public struct Level
{
    public ComplexLanes G;
    public ComplexLanes E;
}

/// <summary>Picks a branch at compile time, so that a loop over levels has no test in it.</summary>
internal interface IBranch
{
    static abstract ref ComplexLanes Of(ref Level level);
}

internal readonly struct OnG : IBranch
{
    public static ref ComplexLanes Of(ref Level level) => ref level.G;
}

internal readonly struct OnE : IBranch
{
    public static ref ComplexLanes Of(ref Level level) => ref level.E;
}
