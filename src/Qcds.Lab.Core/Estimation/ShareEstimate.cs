namespace Qcds.Lab.Core.Estimation;

/// <summary>How often a protocol reads 1 for a signal of each class, readout included. Errors are one standard deviation.</summary>
public sealed record Confusion(double PA, double PAError, double PB, double PBError)
{
    /// <summary>Student's t over the normal quantile. It is above 1 where the errors come from the scatter of few points.</summary>
    public double IntervalFactor { get; init; } = 1;

    public static Confusion Of(AccuracyEstimate run) => new(run.PA, run.PAError, run.PB, run.PBError)
    {
        // One end of the accuracy's interval may have been cut at 0 or 1.
        IntervalFactor = Math.Max(
            Math.Max(run.IntervalHigh - run.Accuracy, run.Accuracy - run.IntervalLow) / run.Error / ShareEstimate.Errors95, 1),
    };

    /// <summary>
    /// By how many standard deviations the fraction of ones lies beyond that of the nearer class alone: negative below both classes,
    /// positive above both, and 0 where some mixture gives it.
    /// </summary>
    public double ErrorsOutside(long ones, long shots)
    {
        double fraction = (double)ones / shots;
        if (fraction >= Math.Min(PA, PB) && fraction <= Math.Max(PA, PB))
        {
            return 0;
        }

        (double edge, double error) = Math.Abs(fraction - PA) < Math.Abs(fraction - PB) ? (PA, PAError) : (PB, PBError);

        // The larger of the two binomial variances, since a few shots near 0 or 1 are far from normal.
        double shotVariance = Math.Max(edge * (1 - edge), fraction * (1 - fraction)) / shots;
        return (fraction - edge) / Math.Sqrt(shotVariance + Math.Pow(error * IntervalFactor, 2));
    }
}

/// <summary>
/// The share of class B among signals of both classes. Neither it nor its interval is cut at 0 or 1: an estimate that was would be
/// biased, and a mean of several would find signals where there are none.
/// </summary>
/// <param name="Error">One standard deviation, from the shots and from the confusion.</param>
/// <param name="ShotNoiseError">From the shots alone: the right one for a change between two times, which share their confusion.</param>
/// <param name="IntervalLow">The lower end of the 95% interval.</param>
public sealed record ShareEstimate(double ShareB, double Error, double ShotNoiseError, double IntervalLow, double IntervalHigh)
{
    internal const double Errors95 = 1.959964;

    /// <summary>
    /// A share s gives ones at the rate m = pA + s (pB − pA). The interval is Fieller's: every s for which the fraction f lies within
    /// 1.96 standard deviations of m, where the variance of f − m is m (1 − m) / shots + (1 − s)² σA² + s² σB².
    /// </summary>
    /// <returns>Null without shots, or if the confusion does not tell the classes apart, so that the interval has no ends.</returns>
    public static ShareEstimate? From(long ones, long shots, Confusion confusion)
    {
        (double pA, double contrast) = (confusion.PA, confusion.PB - confusion.PA);
        (double varianceA, double varianceB) = (Math.Pow(confusion.PAError, 2), Math.Pow(confusion.PBError, 2));
        double ofConfusion = Math.Pow(Errors95 * confusion.IntervalFactor, 2);
        if (shots == 0 || contrast * contrast <= ofConfusion * (varianceA + varianceB))
        {
            return null;
        }

        // (f − m)² − 1.96² × that variance = a s² − 2 b s + c.
        (double excess, double ofShots) = (((double)ones / shots) - pA, Errors95 * Errors95 / shots);
        double a = (contrast * contrast * (1 + ofShots)) - (ofConfusion * (varianceA + varianceB));
        double b = (excess * contrast) + (ofShots * contrast * (0.5 - pA)) - (ofConfusion * varianceA);
        double c = (excess * excess) - (ofShots * pA * (1 - pA)) - (ofConfusion * varianceA);
        double halfWidth = Math.Sqrt(Math.Max((b * b) - (a * c), 0)) / a;

        // Half a count on each side keeps shots that all agree from claiming no noise.
        (double share, double smoothed) = (excess / contrast, (ones + 0.5) / (shots + 1));
        double shotVariance = smoothed * (1 - smoothed) / shots;
        double variance = shotVariance + (Math.Pow(1 - share, 2) * varianceA) + (share * share * varianceB);
        return new ShareEstimate(
            share,
            Math.Sqrt(variance) / Math.Abs(contrast),
            Math.Sqrt(shotVariance) / Math.Abs(contrast),
            (b / a) - halfWidth,
            (b / a) + halfWidth);
    }
}
