namespace Qcds.Lab.Calibration.Fitting;

/// <summary>Fits probabilities to counts.</summary>
internal static class BinomialFit
{
    /// <param name="model">From the parameters to the probability at each point.</param>
    public static FitResult Fit(IReadOnlyList<Observation> data, Func<double[], double[]> model, params FitParameter[] parameters) =>
        LeastSquares.Fit(Samples.OfCounts(data), model, parameters);

    /// <summary>Whether shot noise around one constant explains the data.</summary>
    public static bool IsFlat(IReadOnlyList<Observation> data)
    {
        double mean = data.Sum(point => point.Fraction * point.Shots) / data.Sum(point => (double)point.Shots);
        return data.Count < 2
            || !LeastSquares.IsSignificant(
                data.Sum(point => Math.Pow((point.Fraction - mean) / point.ErrorAt(mean), 2)), data.Count - 1);
    }
}
