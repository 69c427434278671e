using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Qcds.Lab.Baselines;

internal sealed record Optimum(double[] At, double Value);

/// <summary>Maximises a function of a few numbers without its gradient.</summary>
internal static class Simplex
{
    private const double Tolerance = 1e-7;

    /// <summary>The best point that Nelder–Mead meets within about so many evaluations.</summary>
    /// <param name="steps">The size of the first step in each number.</param>
    public static Optimum Climb(Func<double[], double> value, double[] start, double[] steps, int evaluations = 200)
    {
        Optimum best = new(start, value(start));
        double Loss(Vector<double> point)
        {
            double[] at = point.ToArray();
            double found = value(at);
            best = found > best.Value ? new Optimum(at, found) : best;
            return -found;
        }

        try
        {
            NelderMeadSimplex.Minimum(
                ObjectiveFunction.Value(Loss), CreateVector.DenseOfArray(start), CreateVector.DenseOfArray(steps), Tolerance, evaluations);
        }
        catch (MaximumIterationsException)
        {
            // The limit is a budget, and the best point so far is the answer.
        }

        return best;
    }

    /// <summary>Tries every start, and climbs from the best few.</summary>
    public static Optimum Search(Func<double[], double> value, IEnumerable<double[]> starts, double[] steps, int climbs) =>
        starts.OrderByDescending(value).Take(climbs).Select(start => Climb(value, start, steps)).MaxBy(optimum => optimum.Value)!;
}
