using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>A <see cref="ReducedPulse"/> for each lane.</summary>
public struct ReducedPulseLanes
{
    public Vector512<float> Even;
    public Vector512<float> Flip;
    public Vector512<float> Turn;
}

/// <summary>
/// Applies a reduced pulse as a polynomial in Y = n + |α| (a + a†), the photon number less |α|². Each lane's phase space is turned
/// to make its α real, so Y is a real tridiagonal matrix.
/// </summary>
internal static class ReducedPulseOperator
{
    /// <param name="to">Must not overlap <paramref name="from"/>.</param>
    /// <param name="powers">The coefficients, from the constant up; at least two.</param>
    /// <param name="sign">−1 for the adjoint.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(
        ReadOnlySpan<Level> from, Span<Level> to, ReadOnlySpan<ReducedPulseLanes> powers, Vector512<float> alpha, float sign)
    {
        to = to[..from.Length];
        ReadOnlySpan<float> roots = LevelOperator.Roots.AsSpan(1, from.Length);
        (Vector512<float> even, Vector512<float> flip, Vector512<float> turn) =
            (powers[^1].Even, powers[^1].Flip * sign, powers[^1].Turn * sign);
        for (int n = 0; n < from.Length; n++)
        {
            ComplexLanes g = from[n].G, e = from[n].E;
            to[n].G = Mixed(g * even, g, e, turn, flip);
            to[n].E = Mixed(e * even, e, g, -turn, flip);
        }

        for (int power = powers.Length - 2; power >= 0; power--)
        {
            (even, flip, turn) = (powers[power].Even, powers[power].Flip * sign, powers[power].Turn * sign);
            Vector512<float> photons = default, minusTurn = -turn;
            ComplexLanes fromBelowG = default, fromBelowE = default, hereG = to[0].G, hereE = to[0].E;
            for (int n = 0; n < from.Length; n++)
            {
                ComplexLanes g = from[n].G, e = from[n].E;
                ComplexLanes nextG = Mixed(fromBelowG.Plus(g, even), g, e, turn, flip).Plus(hereG, photons);
                ComplexLanes nextE = Mixed(fromBelowE.Plus(e, even), e, g, minusTurn, flip).Plus(hereE, photons);
                if (n + 1 < from.Length)
                {
                    Vector512<float> hop = alpha * roots[n];
                    fromBelowG = hereG * hop;
                    fromBelowE = hereE * hop;
                    hereG = to[n + 1].G;
                    hereE = to[n + 1].E;
                    nextG = nextG.Plus(hereG, hop);
                    nextE = nextE.Plus(hereE, hop);
                }

                to[n].G = nextG;
                to[n].E = nextE;
                photons += Vector512<float>.One;
            }
        }
    }

    /// <summary>sum − i (turn × same + flip × other).</summary>
    [MethodImpl(Inline)]
    private static ComplexLanes Mixed(
        ComplexLanes sum, ComplexLanes same, ComplexLanes other, Vector512<float> turn, Vector512<float> flip) =>
        new(Fma(other.Im, flip, Fma(same.Im, turn, sum.Re)), Fma(-other.Re, flip, Fma(-same.Re, turn, sum.Im)));
}
