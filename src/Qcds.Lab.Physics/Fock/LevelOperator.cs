using System.Numerics;
using System.Runtime.CompilerServices;

namespace Qcds.Lab.Physics.Fock;

/// <summary>
/// An operator on the qubit and the oscillator, applied as a polynomial in a real tridiagonal matrix between two diagonal phases.
/// That costs time in proportion to the cutoff and needs no matrix to be built, so the cutoff can change at every step.
/// </summary>
internal abstract class LevelOperator
{
    /// <summary>The polynomials are sized for an exponent of at most this norm; a larger step is split.</summary>
    public const double LargestExponent = 1;

    /// <summary>√n, the ladder operators' elements.</summary>
    public static readonly float[] Roots = [.. Enumerable.Range(0, JointState.MaxLevels + 2).Select(n => MathF.Sqrt(n))];

    /// <param name="state">The levels in use, and above them one more that is zero and stays so.</param>
    /// <param name="scratch">At least as long as <paramref name="state"/>.</param>
    public abstract void Apply(Span<Level> state, Span<Level> scratch);

    protected static Complex DirectionOf(Complex value, double magnitude) => magnitude > 1e-30 ? value / magnitude : 1;

    /// <summary>Multiplies level n of each branch by its factor and by the n-th power of its turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void Twist(ReadOnlySpan<Level> from, Span<Level> to, in Level factor, Complex turnOnG, Complex turnOnE)
    {
        (ComplexLanes onG, ComplexLanes onE) = (factor.G, factor.E);
        (ComplexLanes stepOnG, ComplexLanes stepOnE) = (ComplexLanes.All(turnOnG), ComplexLanes.All(turnOnE));
        for (int n = 0; n < from.Length; n++)
        {
            to[n].G = from[n].G * onG;
            to[n].E = from[n].E * onE;
            (onG, onE) = (onG * stepOnG, onE * stepOnE);
        }
    }

    protected static void Twist(ReadOnlySpan<Level> from, Span<Level> to, Complex turnOnG, Complex turnOnE) =>
        Twist(from, to, new Level { G = ComplexLanes.All(1), E = ComplexLanes.All(1) }, turnOnG, turnOnE);
}
