namespace Qcds.Lab.Calibration.Fitting;

/// <summary>The fraction of a point's shots that read 1.</summary>
public readonly record struct Observation(double Fraction, int Shots)
{
    public double Error => ErrorAt(Fraction);

    /// <summary>The binomial error, with one count of each outcome added so that it is never zero.</summary>
    public double ErrorAt(double probability)
    {
        double moderated = ((Math.Clamp(probability, 0, 1) * Shots) + 1) / (Shots + 2.0);
        return Math.Sqrt(moderated * (1 - moderated) / Shots);
    }
}

/// <summary>The settings that a routine swept, and what was seen at each. It is all that a fit knows of an experiment.</summary>
public sealed record Scan<TPoint>(IReadOnlyList<TPoint> Points, IReadOnlyList<Observation> Data)
{
    public Scan<TPoint> Concat(Scan<TPoint> other) => new([.. Points, .. other.Points], [.. Data, .. other.Data]);

    public Scan<TPoint> Where(Func<TPoint, bool> keep) => new([.. Points.Where(keep)], [.. Data.Where((_, index) => keep(Points[index]))]);

    public double[] Map(Func<TPoint, double> function) => [.. Points.Select(function)];
}
