using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>A <see cref="BranchMap"/> on each branch of the qubit. The displacements are Taylor series in a† − a.</summary>
internal sealed class BranchOperator : LevelOperator
{
    /// <summary>On the highest level, which is itself all but empty; the occupied ones do far better.</summary>
    private const double SeriesTolerance = 1e-5;

    private Level _factor;
    private (Complex G, Complex E) _turnIn;
    private (Complex G, Complex E) _turnOut;
    private (float G, float E) _distance;
    private int _terms;

    /// <summary>The norm of the exponent of a displacement by this distance.</summary>
    public static double Exponent(double distance, int levels) => 2 * distance * Roots[levels];

    /// <param name="factorOnE">A further factor on e, which may differ between lanes.</param>
    public BranchOperator Set(BranchMap onG, BranchMap onE, ComplexLanes factorOnE, int levels)
    {
        (double distanceOnG, double distanceOnE) = (onG.Displacement.Magnitude, onE.Displacement.Magnitude);
        _distance = ((float)distanceOnG, (float)distanceOnE);
        _turnOut = (DirectionOf(onG.Displacement, distanceOnG), DirectionOf(onE.Displacement, distanceOnE));
        _turnIn = (
            Complex.Conjugate(_turnOut.G * Complex.FromPolarCoordinates(1, onG.AngleRadians)),
            Complex.Conjugate(_turnOut.E * Complex.FromPolarCoordinates(1, onE.AngleRadians)));
        _factor.G = ComplexLanes.All(1);
        _factor.E = factorOnE * ComplexLanes.All(Complex.FromPolarCoordinates(1, onE.PhaseRadians - onG.PhaseRadians));

        double exponent = Exponent(Math.Max(distanceOnG, distanceOnE), levels);
        _terms = 0;
        for (double next = exponent; next > SeriesTolerance; next *= exponent / (_terms + 1))
        {
            _terms++;
        }

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<Level> state, Span<Level> scratch)
    {
        Span<Level> start = scratch[..state.Length];
        Twist(state, start, _factor, _turnIn.G, _turnIn.E);
        Span<Level> sum = start;
        for (int term = _terms; term > 0; term--)
        {
            HornerStep(start, sum, state, _distance.G / term, _distance.E / term);
            sum = state;
        }

        Twist(sum, state, _turnOut.G, _turnOut.E);
    }

    /// <summary>next = start + distance × (a† − a) sum. The next may be the sum itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void HornerStep(ReadOnlySpan<Level> start, ReadOnlySpan<Level> sum, Span<Level> next, float onG, float onE)
    {
        ReadOnlySpan<float> roots = Roots.AsSpan(0, start.Length);
        (ComplexLanes belowG, ComplexLanes belowE) = (default, default);
        (ComplexLanes hereG, ComplexLanes hereE) = (sum[0].G, sum[0].E);
        (Vector512<float> upG, Vector512<float> upE) = (default, default);
        for (int n = 1; n < start.Length; n++)
        {
            Vector512<float> root = Vector512.Create(roots[n]);
            (Vector512<float> downG, Vector512<float> downE) = (root * -onG, root * -onE);
            (ComplexLanes aboveG, ComplexLanes aboveE) = (sum[n].G, sum[n].E);
            next[n - 1].G = start[n - 1].G.Plus(belowG, upG).Plus(aboveG, downG);
            next[n - 1].E = start[n - 1].E.Plus(belowE, upE).Plus(aboveE, downE);
            (belowG, belowE, hereG, hereE, upG, upE) = (hereG, hereE, aboveG, aboveE, -downG, -downE);
        }
    }
}
