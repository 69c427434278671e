using System.Numerics;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Baselines;

/// <param name="Error">One standard deviation, from the finite set of points.</param>
public readonly record struct Score(double Accuracy, double Error)
{
    /// <summary>As for a run: points that all agree do not prove that their class has no spread.</summary>
    private const double LeastSumOfSquares = 0.25;

    /// <param name="probabilityOfB">For each point, the probability that one shot gives the answer B.</param>
    public static Score Of(Dataset dataset, IReadOnlyList<double> probabilityOfB)
    {
        double VarianceOfMean(ClassLabel label)
        {
            (double mean, double count) = (dataset.MeanOf(label, probabilityOfB), dataset.EffectiveCount(label));
            double sumOfSquares = dataset.MembersOf(label)
                .Select(point => dataset.RelativeWeights[point] * (probabilityOfB[point] - mean))
                .Sum(departure => departure * departure);
            double scatter = sumOfSquares * Math.Pow(count / dataset.WeightOf(label), 2);
            return Math.Max(scatter, LeastSumOfSquares) / Math.Max(count - 1, 1) / count;
        }

        return new Score(dataset.Accuracy(probabilityOfB), 0.5 * Math.Sqrt(VarianceOfMean(ClassLabel.A) + VarianceOfMean(ClassLabel.B)));
    }

    public static Score Of(Dataset dataset, Func<Complex, double> probabilityOfB) =>
        Of(dataset, [.. dataset.Points.Alphas.Select(probabilityOfB)]);

    /// <summary>Takes the two errors as independent. Shared points correlate them, so this errs on the large side.</summary>
    public Score Minus(Score other) => new(Accuracy - other.Accuracy, double.Hypot(Error, other.Error));
}
