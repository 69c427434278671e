using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>
/// Applies a <see cref="FreeEvolution"/> with its own γ and Φ in each lane, using D(γ) = exp(−|γ|²/2) exp(γa†) exp(−γ*a).
/// With the levels rescaled by √n!, each exponential is a short convolution, done in one pass. In this order the cutoff only
/// absorbs: what leaves is lost from the norm, where it can be seen and counts as a wrong answer.
/// </summary>
public sealed class FreeEvolutionOperator
{
    /// <summary>The highest power kept of a and of a†. Larger displacements are made in several steps.</summary>
    private const int Order = 4;

    private readonly int _levels;

    /// <summary>The rescaling is √(n! / unit^2n), and this choice of unit keeps it within the range of floats.</summary>
    private readonly float _unit;

    /// <summary>H on g with the rescaling, then its conjugate, which is H on e; then the rescaling alone.</summary>
    private readonly AlignedBuffer<ComplexLanes> _twists;

    /// <summary>From the scaling that suits a to the one that suits a†.</summary>
    private readonly float[] _rescale;

    private readonly ComplexLanes _turn;

    public FreeEvolutionOperator(IReadOnlyList<FreeEvolution> lanes, int levels)
    {
        (_levels, _unit) = (levels, MathF.Sqrt(levels / MathF.E));
        (_twists, _rescale) = (new AlignedBuffer<ComplexLanes>(3 * levels), new float[levels]);
        _turn = Gather(lane => Complex.FromPolarCoordinates(1, -lanes[lane].HalfAngle));
        double scale = 1;
        for (int n = 0; n < levels; scale *= Math.Sqrt(++n) / _unit)
        {
            ComplexLanes twist = Gather(lane => Complex.FromPolarCoordinates(scale, -lanes[lane].HalfAngle * n));
            (_twists.Span[n], _twists.Span[levels + n], _twists.Span[(2 * levels) + n]) =
                (twist, twist.Conjugate(), ComplexLanes.All(scale));
            _rescale[n] = (float)(1 / (scale * scale));
        }
    }

    /// <summary>The steps that keep the first neglected term below the tolerance, on a level that holds this many photons.</summary>
    public static int StepsFor(double distance, double photons, double tolerance)
    {
        double term = 1;
        for (int power = 1; power <= Order + 1; power++)
        {
            term *= distance * Math.Sqrt(photons + power) / power;
        }

        return term <= tolerance ? 1 : (int)Math.Ceiling(Math.Pow(term / tolerance, 1.0 / Order));
    }

    /// <param name="phase">exp(iΦ).</param>
    /// <param name="adjoint">Applies the adjoint, which is also the inverse but for the cutoff.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<Level> from, Span<Level> to, in ComplexLanes gamma, in ComplexLanes phase, int steps, bool adjoint)
    {
        ComplexLanes step = gamma * Vector512.Create((adjoint ? -1f : 1f) / steps);
        Vector512<float> x = step.SquaredMagnitude * -0.5f;
        Vector512<float> one = Vector512<float>.One;
        Vector512<float> norm = Fma(Fma(Fma(x, Vector512.Create(1f / 6), Vector512.Create(0.5f)), x, one), x, one);
        (ComplexLanes down, ComplexLanes up) = (step.Conjugate() * Vector512.Create(-_unit), step * Vector512.Create(_unit));
        ComplexLanes factor = (adjoint ? phase.Conjugate() : phase) * norm;
        ReadOnlySpan<ComplexLanes> twists = _twists.Span;
        (int onG, int onE, int plain) = (adjoint ? _levels : 0, adjoint ? 0 : _levels, 2 * _levels);
        for (int left = steps; left > 0; left--)
        {
            (bool first, bool last) = (left == steps, left == 1);
            Lower<OnG>(from, to, twists.Slice(first ? onG : plain, _levels), down);
            Lower<OnE>(from, to, twists.Slice(first ? onE : plain, _levels), down.Negated());
            Raise<OnG>(to, twists.Slice(last ? onG : plain, _levels), up, factor);
            Raise<OnE>(to, twists.Slice(last ? onE : plain, _levels), up.Negated(), factor.Conjugate());
            factor = new ComplexLanes(norm, default);
            from = to;
        }
    }

    /// <summary>
    /// Half the derivative of the score by γ, but for the norm's share. In normal order, ∂/∂γ puts a† after the gate and ∂/∂γ* puts
    /// a before it, so this holds at any cutoff.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexLanes Derivative(
        ReadOnlySpan<Level> before, ReadOnlySpan<Level> adjointBefore, ReadOnlySpan<Level> after, ReadOnlySpan<Level> adjointAfter)
    {
        (ComplexLanes upG, ComplexLanes upE) = Lowering(after, adjointAfter);
        (ComplexLanes downG, ComplexLanes downE) = Lowering(adjointBefore, before);
        ComplexLanes back = _turn.Conjugate();
        return (upG * back).Plus(downE, back).Plus(upE.Plus(downG).Negated(), _turn);
    }

    /// <summary>⟨left|a|right⟩ on each branch.</summary>
    [MethodImpl(Inline)]
    private static (ComplexLanes G, ComplexLanes E) Lowering(ReadOnlySpan<Level> left, ReadOnlySpan<Level> right)
    {
        right = right[1..];
        left = left[..right.Length];
        ReadOnlySpan<float> roots = LevelOperator.Roots.AsSpan(1, right.Length);
        (ComplexLanes onG, ComplexLanes onE) = (default, default);
        for (int n = 0; n < right.Length; n++)
        {
            Vector512<float> root = Vector512.Create(roots[n]);
            onG = onG.Plus(Overlap(left[n].G, right[n].G), root);
            onE = onE.Plus(Overlap(left[n].E, right[n].E), root);
        }

        return (onG, onE);
    }

    /// <summary>From the top down, each level leaves its share for the four below in c1 to c4, where there are that many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Lower<TBranch>(ReadOnlySpan<Level> from, Span<Level> to, ReadOnlySpan<ComplexLanes> twist, in ComplexLanes size)
        where TBranch : IBranch
    {
        ComplexLanes k1 = size;
        ComplexLanes k2 = k1 * k1 * Vector512.Create(1f / 2);
        ComplexLanes k3 = k2 * k1 * Vector512.Create(1f / 3);
        ComplexLanes k4 = k2 * k2 * Vector512.Create(1f / 6);
        ComplexLanes c1 = default, c2 = default, c3 = default, c4 = default;
        from = from[..twist.Length];
        to = to[..twist.Length];
        for (int n = twist.Length - 1; n >= 0; n--)
        {
            ComplexLanes here = TBranch.Of(ref Unsafe.AsRef(in from[n])) * twist[n];
            TBranch.Of(ref to[n]) = here.Plus(c1);
            c1 = c2.Plus(here, k1);
            if (n >= 2)
            {
                c2 = c3.Plus(here, k2);
                if (n >= 3)
                {
                    c3 = c4.Plus(here, k3);
                    c4 = here * k4;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Raise<TBranch>(Span<Level> state, ReadOnlySpan<ComplexLanes> twist, in ComplexLanes size, in ComplexLanes factor)
        where TBranch : IBranch
    {
        ComplexLanes k0 = factor;
        ComplexLanes square = size * size * Vector512.Create(1f / 2);
        ComplexLanes k1 = k0 * size;
        ComplexLanes k2 = k0 * square;
        ComplexLanes k3 = k1 * square * Vector512.Create(1f / 3);
        ComplexLanes k4 = k2 * square * Vector512.Create(1f / 6);
        ComplexLanes c1 = default, c2 = default, c3 = default, c4 = default;
        ReadOnlySpan<float> rescale = _rescale.AsSpan(0, twist.Length);
        state = state[..twist.Length];
        for (int n = 0; n < twist.Length; n++)
        {
            ref ComplexLanes amplitude = ref TBranch.Of(ref state[n]);
            ComplexLanes here = amplitude * Vector512.Create(rescale[n]);
            amplitude = c1.Plus(here, k0) * twist[n];
            c1 = c2.Plus(here, k1);
            if (n + 2 < twist.Length)
            {
                c2 = c3.Plus(here, k2);
                if (n + 3 < twist.Length)
                {
                    c3 = c4.Plus(here, k3);
                    c4 = here * k4;
                }
            }
        }
    }
}
