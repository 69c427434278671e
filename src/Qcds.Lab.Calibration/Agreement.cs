using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration;

/// <summary>How well measured fractions of ones follow their prediction.</summary>
internal static class Agreement
{
    /// <summary>
    /// The slope of the measured fractions against the predicted ones: 1 on a device that is as believed, and 0 on one that ignores
    /// the prediction. Its error is the shot noise's, and is infinite if the prediction is flat.
    /// </summary>
    public static Measured Slope<TPoint>(Scan<TPoint> scan, Func<TPoint, double> predicted)
    {
        double[] expected = scan.Map(predicted);
        double mean = expected.Average();
        double spread = expected.Sum(ones => (ones - mean) * (ones - mean));
        return spread < 1e-12 ? new(1, double.PositiveInfinity) : new(
            expected.Zip(scan.Data, (ones, seen) => (ones - mean) * seen.Fraction).Sum() / spread,
            Math.Sqrt(expected.Zip(scan.Data, (ones, seen) => Math.Pow((ones - mean) * seen.ErrorAt(ones), 2)).Sum()) / spread);
    }

    /// <summary>
    /// The mean square of the misses, less the part that shot noise gives. Its error is that on a device that is as believed.
    /// </summary>
    public static Measured SquareMiss<TPoint>(Scan<TPoint> scan, Func<TPoint, double> predicted)
    {
        (double Miss, double Variance)[] points =
            [.. scan.Map(predicted).Zip(scan.Data, (ones, seen) => (seen.Fraction - ones, Math.Pow(seen.ErrorAt(ones), 2)))];
        return new(
            points.Average(point => (point.Miss * point.Miss) - point.Variance),
            Math.Sqrt(points.Sum(point => 2 * point.Variance * point.Variance)) / points.Length);
    }
}
