namespace Qcds.Lab.Calibration.Fitting;

/// <summary>Real numbers to fit, and what is known of their noise.</summary>
/// <param name="Errors">Standard deviations. Unless <paramref name="IsNoiseKnown"/>, only their ratios count.</param>
public sealed record Samples(double[] Values, double[] Errors, bool IsNoiseKnown)
{
    /// <summary>As a share of the values' range. It keeps the weights finite for data without noise.</summary>
    private const double LeastNoise = 1e-6;

    /// <summary>The shots behind each value, where the values are fractions of them.</summary>
    public int[]? Shots { get; init; }

    public int Count => Values.Length;

    public static Samples OfCounts(IReadOnlyList<Observation> data) =>
        new([.. data.Select(point => point.Fraction)], [.. data.Select(point => point.Error)], IsNoiseKnown: true)
        {
            Shots = [.. data.Select(point => point.Shots)],
        };

    /// <summary>The errors if <paramref name="model"/> is the truth. The counts' own would favour points near 0 or 1.</summary>
    public double[] ErrorsAround(double[] model, int freedom)
    {
        if (IsNoiseKnown)
        {
            return Shots is null ? Errors : [.. Shots.Select((shots, i) => new Observation(Values[i], shots).ErrorAt(model[i]))];
        }

        double noise = Math.Sqrt(Values.Select((value, i) => Math.Pow((value - model[i]) / Errors[i], 2)).Sum() / freedom);
        double least = LeastNoise * (Values.Max() - Values.Min());
        return [.. Errors.Select(error => Math.Max(error * noise, least))];
    }
}
