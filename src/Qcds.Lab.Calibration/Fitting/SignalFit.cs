namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// Fits offset + contrast × Pe, so that no routine relies on the readout's fidelities. The offset and the contrast
/// come last among the result's parameters.
/// </summary>
internal static class SignalFit
{
    public const string FlatReason =
        "the data is flat: the readout does not respond to the pulses. Check that the qubit drive is connected, " +
        "and that qubit_frequency_hz and the readout's angle and threshold are roughly right.";

    /// <summary>A contrast is at most 1. A start that needs far more is a faint alias of the signal.</summary>
    private const double HighestStartingContrast = 2;

    /// <param name="excited">From <paramref name="parameters"/> to Pe at each point.</param>
    public static FitResult Fit(IReadOnlyList<Observation> data, Func<double[], double[]> excited, params FitParameter[] parameters)
    {
        if (BinomialFit.IsFlat(data))
        {
            return FitResult.NotFitted(parameters.Length + 2, FlatReason);
        }

        (double offset, double contrast, _) = Regress(data, excited([.. parameters.Select(parameter => parameter.Start)]));
        FitResult fit = BinomialFit.Fit(
            data,
            values => [.. excited(values).Select(probability => values[^2] + (values[^1] * probability))],
            [.. parameters, new(offset, 0.1), new(contrast, 0.1)]);
        return fit.Rejection is null && fit.Values[^1] <= 0
            ? fit with { Rejection = "the signal is upside down. Calibrate the readout first." }
            : fit;
    }

    /// <summary>The fraction of ones that a result of <see cref="Fit"/> gives for this Pe.</summary>
    public static double Ones(this FitResult fit, double excited) => fit.Values[^2] + (fit.Values[^1] * excited);

    /// <summary>The candidate whose curve best matches the data. A fit to fringes finds only the minimum that it starts in.</summary>
    public static T BestStart<T>(IReadOnlyList<Observation> data, IEnumerable<T> candidates, Func<T, double[]> excited) =>
        candidates.MaxBy(candidate =>
            Regress(data, excited(candidate)) is (_, > 0 and < HighestStartingContrast, var explained) ? explained : 0)!;

    private static (double Offset, double Contrast, double ExplainedSquares) Regress(IReadOnlyList<Observation> data, double[] curve)
    {
        Regression line = Regression.Of(curve, point => data[point].Fraction);
        return (line.Offset.Real, line.Contrast.Real, line.ExplainedSquares);
    }
}
