using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Qcds.Lab.Physics.Fock;

/// <summary>The arithmetic on <see cref="ComplexLanes"/> beyond its own operators.</summary>
public static class LaneMath
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static Vector512<float> Gather(Func<int, double> ofLane) =>
        Vector512.Create([.. Enumerable.Range(0, ComplexLanes.Count).Select(lane => (float)ofLane(lane))]);

    public static ComplexLanes Gather(Func<int, Complex> ofLane) =>
        new(Gather(lane => ofLane(lane).Real), Gather(lane => ofLane(lane).Imaginary));

    [MethodImpl(Inline)]
    public static Vector512<float> Fma(Vector512<float> left, Vector512<float> right, Vector512<float> addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(Inline)]
    public static ComplexLanes Conjugate(this ComplexLanes lanes) => new(lanes.Re, -lanes.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes Negated(this ComplexLanes lanes) => new(-lanes.Re, -lanes.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes Plus(this ComplexLanes left, ComplexLanes right) => new(left.Re + right.Re, left.Im + right.Im);

    /// <summary>left* × right.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes Overlap(ComplexLanes left, ComplexLanes right) =>
        new(Fma(left.Im, right.Im, left.Re * right.Re), Fma(-left.Im, right.Re, left.Re * right.Im));

    /// <summary>sum + left* × right.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes PlusOverlap(this ComplexLanes sum, ComplexLanes left, ComplexLanes right) => new(
        Fma(left.Im, right.Im, Fma(left.Re, right.Re, sum.Re)), Fma(-left.Im, right.Re, Fma(left.Re, right.Im, sum.Im)));

    /// <summary>sum − left* × right.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes MinusOverlap(this ComplexLanes sum, ComplexLanes left, ComplexLanes right) => new(
        Fma(-left.Im, right.Im, Fma(-left.Re, right.Re, sum.Re)), Fma(left.Im, right.Re, Fma(-left.Re, right.Im, sum.Im)));

    /// <summary>sum + i × factor × lanes.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes PlusImaginary(this ComplexLanes sum, ComplexLanes lanes, Vector512<float> factor) =>
        new(Fma(-lanes.Im, factor, sum.Re), Fma(lanes.Re, factor, sum.Im));

    [MethodImpl(Inline)]
    public static ComplexLanes All(float re, float im) => new(Vector512.Create(re), Vector512.Create(im));

    /// <summary>For structs that consist of vectors alone.</summary>
    [MethodImpl(Inline)]
    public static void Add<T>(ReadOnlySpan<T> terms, Span<T> sums)
        where T : struct
    {
        ReadOnlySpan<Vector512<float>> from = MemoryMarshal.Cast<T, Vector512<float>>(terms);
        Span<Vector512<float>> to = MemoryMarshal.Cast<T, Vector512<float>>(sums)[..from.Length];
        for (int i = 0; i < from.Length; i++)
        {
            to[i] += from[i];
        }
    }

    /// <summary>Re ⟨left|right⟩.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector512<float> RealOverlap(ReadOnlySpan<Level> left, ReadOnlySpan<Level> right)
    {
        (Vector512<float> onG, Vector512<float> onE) = (default, default);
        right = right[..left.Length];
        for (int n = 0; n < left.Length; n++)
        {
            onG += Fma(left[n].G.Re, right[n].G.Re, left[n].G.Im * right[n].G.Im);
            onE += Fma(left[n].E.Re, right[n].E.Re, left[n].E.Im * right[n].E.Im);
        }

        return onG + onE;
    }

    /// <summary>exp(i · radians). The library's version works in doubles and would cost as much as the gate it serves.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes Phasor(Vector512<float> radians)
    {
        // Taylor series within ±π/2; each half turn taken off changes the sign.
        Vector512<float> halfTurns = Vector512.Round(radians * (1 / MathF.PI));
        Vector512<float> x = Fma(halfTurns, Vector512.Create(-MathF.PI), radians);
        Vector512<float> square = x * x;
        Vector512<float> cos = Term(Term(Term(Vector512.Create(1f / 479001600), -1f / 3628800), 1f / 40320), -1f / 720);
        Vector512<float> sin = Term(Term(Term(Vector512.Create(-1f / 39916800), 1f / 362880), -1f / 5040), 1f / 120);
        Vector512<float> sign = Vector512.ShiftLeft(Vector512.ConvertToInt32Native(halfTurns), 31).AsSingle();
        return new ComplexLanes(Term(Term(Term(cos, 1f / 24), -0.5f), 1) ^ sign, (Term(Term(sin, -1f / 6), 1) * x) ^ sign);

        [MethodImpl(Inline)]
        Vector512<float> Term(Vector512<float> sum, float coefficient) => Fma(sum, square, Vector512.Create(coefficient));
    }
}
