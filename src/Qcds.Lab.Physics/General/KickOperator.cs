using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.General;

/// <summary>
/// Applies a <see cref="Kick"/> as a power series in the tridiagonal X, so its cost is in proportion to the cutoff. Every state has one
/// more level above those in use, which is zero and stays so. One for each thread.
/// </summary>
internal sealed class KickOperator(int mostLevels)
{
    private const int MostOrder = 24;

    private readonly AlignedBuffer<Level> _coefficients = new(MostOrder + 1);
    private readonly AlignedBuffer<Level> _power = new(mostLevels + 1);
    private int _order;

    /// <summary>Applies the qubit's turn, or with a sign of −1 its inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Turn(ReadOnlySpan<Level> from, Span<Level> to, in Kick kick, float sign)
    {
        ComplexLanes a = new(kick.A.Re, kick.A.Im * sign), b = kick.B * Vector512.Create(sign);
        to = to[..from.Length];
        for (int n = 0; n < from.Length - 1; n++)
        {
            ComplexLanes g = from[n].G, e = from[n].E;
            to[n].G = (a * g).MinusOverlap(b, e);
            to[n].E = (b * g).PlusOverlap(a, e);
        }
    }

    /// <summary>The turn and the kick. The two states may be the same.</summary>
    [MethodImpl(Inline)]
    public void Apply(ReadOnlySpan<Level> from, Span<Level> to, in Kick kick, KickTime time, in Expansion terms, float tolerance)
    {
        if (time.Turns)
        {
            Turn(from, to, kick, 1);
            from = to;
        }

        Begin(from, to, kick, time, terms, tolerance, 1);
        Finish(to, kick);
    }

    /// <summary>Sums the series up to the first power; with a sign of −1, that of the adjoint.</summary>
    /// <returns>X applied to <paramref name="from"/>, until <see cref="Finish"/>.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Level> Begin(
        ReadOnlySpan<Level> from, Span<Level> to, in Kick kick, KickTime time, in Expansion terms, float tolerance, float sign)
    {
        Expand(kick, time, terms, from.Length - 1, tolerance, sign);
        Span<Level> power = _power.Span[..from.Length];
        power[^1] = default;
        Raise<FirstPower>(from, power, to[..from.Length], kick.Frame, _coefficients.Span[1], time.Survival);
        return power;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(Span<Level> sum, in Kick kick)
    {
        Span<Level> power = _power.Span[..sum.Length];
        ReadOnlySpan<Level> coefficients = _coefficients.Span;
        for (int order = 2; order < _order; order++)
        {
            Raise<MiddlePower>(power, power, sum, kick.Frame, coefficients[order], 1);
        }

        Raise<LastPower>(power, power, sum, kick.Frame, coefficients[_order], 1);
    }

    /// <summary>to = X from, and sum += coefficient × to. For the first power, the sum starts from the state itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Raise<TPower>(
        ReadOnlySpan<Level> from, Span<Level> to, Span<Level> sum, in ComplexLanes frame, in Level coefficient, float survival)
        where TPower : struct
    {
        ComplexLanes c = frame, onG = coefficient.G, onE = coefficient.E;
        ComplexLanes hereG = from[0].G, hereE = from[0].E, fromBelowG = default, fromBelowE = default;
        Vector512<float> photons = default, kept = Vector512.Create(survival);
        ref Level above = ref MemoryMarshal.GetReference(from);
        ref Level raised = ref MemoryMarshal.GetReference(to[..from.Length]);
        ref Level total = ref MemoryMarshal.GetReference(sum[..from.Length]);
        foreach (float root in LevelOperator.Roots.AsSpan(1, from.Length - 1))
        {
            above = ref Unsafe.Add(ref above, 1);
            ComplexLanes hop = c * Vector512.Create(root), aboveG = above.G, aboveE = above.E;
            ComplexLanes g = fromBelowG.Plus(hereG, photons).PlusOverlap(hop, aboveG);
            ComplexLanes e = fromBelowE.Plus(hereE, photons).PlusOverlap(hop, aboveE);
            if (typeof(TPower) == typeof(FirstPower))
            {
                // The first power's coefficient is imaginary.
                total.G = hereG.PlusImaginary(g, onG.Im);
                total.E = (hereE * kept).PlusImaginary(e, onE.Im);
            }
            else
            {
                total.G = total.G.Plus(g, onG);
                total.E = total.E.Plus(e, onE);
            }

            if (typeof(TPower) != typeof(LastPower))
            {
                raised.G = g;
                raised.E = e;
            }

            fromBelowG = hop * hereG;
            fromBelowE = hop * hereE;
            hereG = aboveG;
            hereE = aboveE;
            photons += Vector512<float>.One;
            raised = ref Unsafe.Add(ref raised, 1);
            total = ref Unsafe.Add(ref total, 1);
        }
    }

    /// <summary>
    /// The Taylor coefficients of f(x) = exp(−i (Λx + κx²)), from f′ = −i (Λ + 2κx) f: (j + 1) p(j + 1) = −i (Λ p(j) + 2κ p(j − 1)).
    /// </summary>
    [MethodImpl(Inline)]
    private void Expand(in Kick kick, KickTime time, in Expansion terms, int levels, float tolerance, float sign)
    {
        // The series is sized for the levels that are occupied. A cutoff has about 16 thinly filled levels at its top, and the state
        // lies around the middle of the rest.
        float typicalLevel = levels * levels / (2f * (levels + 16));
        Vector512<float> spread =
            Fma(Vector512.Sqrt(kick.Frame.SquaredMagnitude * typicalLevel), Vector512.Create(2f), Vector512.Create(typicalLevel));
        Vector512<float> angle = kick.Angle * sign;
        Vector512<float> kerrOnG = Vector512.Create(2 * terms.KerrOnG * time.Ns * sign);
        Vector512<float> kerrOnE = Vector512.Create(2 * terms.KerrOnE * time.Ns * sign);

        // The same recurrence without signs bounds each term, and cannot vanish by accident.
        Vector512<float> linear = Vector512.Abs(angle) * spread;
        Vector512<float> quadratic = Vector512.MaxNative(Vector512.Abs(kerrOnG), Vector512.Abs(kerrOnE)) * spread * spread;
        Vector512<float> lastBound = linear, bound = Fma(linear, linear, quadratic) * 0.5f;
        Span<Level> p = _coefficients.Span;
        p[0].G = new ComplexLanes(Vector512<float>.One, default);
        p[0].E = new ComplexLanes(Vector512.Create(time.Survival), default);
        p[1].G = new ComplexLanes(default, -angle);
        p[1].E = new ComplexLanes(default, angle * time.Survival);
        int order = 1;
        do
        {
            order++;
            Vector512<float> share = Vector512.Create(1f / order);
            ComplexLanes g = (p[order - 1].G * angle).Plus(p[order - 2].G, kerrOnG) * share;
            ComplexLanes e = (p[order - 1].E * -angle).Plus(p[order - 2].E, kerrOnE) * share;
            p[order].G = new ComplexLanes(g.Im, -g.Re);
            p[order].E = new ComplexLanes(e.Im, -e.Re);
            Vector512<float> nextBound = Fma(linear, bound, quadratic * lastBound) * (1f / (order + 1));
            lastBound = bound;
            bound = nextBound;
        }
        while (order < MostOrder && Vector512.GreaterThanAny(bound, Vector512.Create(tolerance)));
        _order = order;
    }

    // Each makes the compiler write a loop of its own, without branches.
    private struct FirstPower;

    private struct MiddlePower;

    private struct LastPower;
}
