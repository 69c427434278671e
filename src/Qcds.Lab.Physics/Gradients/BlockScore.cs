using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.Gradients;

/// <summary>What the outcomes of sixteen points add to the accuracy, which is where every adjoint sweep starts.</summary>
public sealed class BlockScore(WeightedPoint[] points)
{
    private readonly Vector512<float> _weightOfG = Gather(lane => points[lane].WeightOfG);
    private readonly Vector512<float> _weightOfE = Gather(lane => points[lane].WeightOfE);

    /// <summary>An outcome may also count against the score.</summary>
    public Vector512<float> Weight => Vector512.Abs(_weightOfG) + Vector512.Abs(_weightOfE);

    /// <summary>
    /// The photon number of a probe whose lanes are averaged. The adjoint receives half the gradient of −penalty times it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double PhotonsWithPenalty(ReadOnlySpan<Level> probe, Span<Level> adjoint, double penalty)
    {
        Vector512<float> photons = default;
        for (int n = 0; n < probe.Length; n++)
        {
            photons += (probe[n].G.SquaredMagnitude + probe[n].E.SquaredMagnitude) * n;
            Vector512<float> cost = Vector512.Create((float)(-penalty * n / ComplexLanes.Count));
            (adjoint[n].G, adjoint[n].E) = (probe[n].G * cost, probe[n].E * cost);
        }

        return Vector512.Sum(photons) / ComplexLanes.Count;
    }

    /// <param name="adjoint">Receives half the gradient of the accuracy by <paramref name="end"/>.</param>
    /// <param name="excited">Receives Pe at each point's index, if given.</param>
    /// <returns>The block's part of the accuracy, and the norm that it has lost, weighted alike.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Accuracy, double Lost) Measure(ReadOnlySpan<Level> end, Span<Level> adjoint, double[]? excited)
    {
        Vector512<float> inG = default, inE = default;
        for (int n = 0; n < end.Length; n++)
        {
            inG += end[n].G.SquaredMagnitude;
            inE += end[n].E.SquaredMagnitude;
            adjoint[n].G = end[n].G * _weightOfG;
            adjoint[n].E = end[n].E * _weightOfE;
        }

        for (int lane = 0; excited is not null && lane < ComplexLanes.Count && points[lane].Index >= 0; lane++)
        {
            excited[points[lane].Index] = inE[lane] / (inG[lane] + inE[lane]);
        }

        return (Vector512.Sum(Fma(inG, _weightOfG, inE * _weightOfE)), Vector512.Dot(Vector512<float>.One - inG - inE, Weight));
    }
}
