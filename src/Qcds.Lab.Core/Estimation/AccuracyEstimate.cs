using MathNet.Numerics.Distributions;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Core.Estimation;

/// <summary>The accuracy on the classes that a dataset was drawn from. Errors are one standard deviation.</summary>
/// <param name="PA">Class A's fraction of ones, with no readout correction.</param>
/// <param name="IntervalLow">The lower end of the 95% interval.</param>
public sealed record AccuracyEstimate(
    double Accuracy, double Error, double PA, double PAError, double PB, double PBError, double IntervalLow, double IntervalHigh)
{
    /// <summary>The error from shot noise alone: the right one if the points are the whole task, not a sample of it.</summary>
    public double ShotNoiseError { get; init; }

    /// <summary>The error that endless shots would leave: that from the scatter of the points.</summary>
    public double ErrorFloor() => Math.Sqrt(Math.Max((Error * Error) - (ShotNoiseError * ShotNoiseError), 0));

    /// <inheritdoc cref="From(PointTally, IReadOnlyList{ClassLabel}, IReadOnlyList{double})"/>
    public static AccuracyEstimate? From(PointTally tally, Dataset dataset) => From(tally, dataset.Labels, dataset.RelativeWeights);

    /// <summary>
    /// The points are the independent draws, not the shots: the scatter of the points' fractions holds both the shot noise and
    /// the spread of the class, so the standard error of their mean covers both.
    /// </summary>
    /// <param name="weights">Null for equal ones. A heavy point is still one draw, so uneven weights widen the errors.</param>
    /// <returns>Null until each class has shots of a point that has weight.</returns>
    public static AccuracyEstimate? From(PointTally tally, IReadOnlyList<ClassLabel> labels, IReadOnlyList<double>? weights = null)
    {
        if (ClassMean.Of(tally, labels, weights, ClassLabel.A) is not { } a
            || ClassMean.Of(tally, labels, weights, ClassLabel.B) is not { } b)
        {
            return null;
        }

        double accuracy = 0.5 + (0.5 * (b.Mean - a.Mean));
        double error = 0.5 * Math.Sqrt(a.Variance + b.Variance);

        // Welch's degrees of freedom: with few points the error is itself uncertain.
        double freedom =
            Math.Pow(a.Variance + b.Variance, 2) / ((a.Variance * a.Variance / a.Freedom) + (b.Variance * b.Variance / b.Freedom));
        double halfWidth = error * StudentT.InvCDF(0, 1, freedom, 0.975);
        return new AccuracyEstimate(
            accuracy,
            error,
            a.Mean,
            Math.Sqrt(a.Variance),
            b.Mean,
            Math.Sqrt(b.Variance),
            Math.Max(0, accuracy - halfWidth),
            Math.Min(1, accuracy + halfWidth))
        {
            ShotNoiseError = 0.5 * Math.Sqrt(a.ShotVariance + b.ShotVariance),
        };
    }

    /// <param name="Variance">Of the mean.</param>
    private sealed record ClassMean(double Mean, double Variance, double ShotVariance, double Freedom)
    {
        /// <summary>
        /// Points that all agree do not prove that the class has no spread. The sum of squares is held to at least
        /// what one point half the range away would add, so the error is never zero.
        /// </summary>
        private const double LeastSumOfSquares = 0.25;

        public static ClassMean? Of(PointTally tally, IReadOnlyList<ClassLabel> labels, IReadOnlyList<double>? weights, ClassLabel label)
        {
            // Σw, Σwf, Σw², Σw²f and Σw²f², for the weights w and the fractions f.
            (double total, double sum, double squares, double squaresSum, double sumOfSquares, double shotVariances) = (0, 0, 0, 0, 0, 0);
            for (int point = 0; point < tally.PointCount; point++)
            {
                if (labels[point] == label && tally.Shots[point] > 0)
                {
                    (double weight, double fraction) = (weights?[point] ?? 1, tally.FractionOnes(point));
                    (total, sum, squares) = (total + weight, sum + (weight * fraction), squares + (weight * weight));
                    squaresSum += weight * weight * fraction;
                    sumOfSquares += weight * weight * fraction * fraction;

                    // Half a count on each side keeps a point of all zeros or all ones from claiming no noise.
                    double smoothed = (tally.Ones[point] + 0.5) / (tally.Shots[point] + 1);
                    shotVariances += weight * weight * smoothed * (1 - smoothed) / tally.Shots[point];
                }
            }

            if (!double.IsNormal(squares))
            {
                return null;
            }

            // The variance of a weighted mean is Σw²(f − mean)² / (Σw)², with Bessel's correction for the effective count of points.
            (double mean, double count) = (sum / total, total * total / squares);
            double scatter = sumOfSquares - (squaresSum * squaresSum / squares) + (squares * Math.Pow((squaresSum / squares) - mean, 2));
            double freedom = Math.Max(count - 1, 1);
            return new ClassMean(
                mean, Math.Max(scatter * (count / squares), LeastSumOfSquares) / freedom / count, shotVariances / total / total, freedom);
        }
    }
}
