using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>A fit of a decay, and its rate even where the fit is rejected, as a guide to the next scan.</summary>
/// <param name="RatePerUs">NaN if nothing was fitted.</param>
internal sealed record DecayFit(RoutineResult Result, double RatePerUs);

/// <summary>Lifetimes are the least known of a device's numbers, so a scan that missed the decay is made again over other delays.</summary>
internal static class LifetimeSearch
{
    /// <summary>Keeps a shot's length near that of the wait after it.</summary>
    private const double LongestSpanUs = 2000;

    private const double LongestFirstSpanUs = 300;
    private const double ShortestSpanUs = 0.3;
    private const int MostScans = 3;

    /// <param name="lifetimesPerScan">The longest delay that suits the experiment, in lifetimes.</param>
    /// <param name="scan">Acquires and fits delays up to the given one, in µs.</param>
    public static async Task<RoutineResult> RunAsync(double believedUs, double lifetimesPerScan, Func<double, Task<DecayFit>> scan)
    {
        RoutineResult result = new();
        double spanUs = Math.Min(lifetimesPerScan * believedUs, LongestFirstSpanUs);
        for (int attempt = 0; attempt < MostScans; attempt++)
        {
            DecayFit fit = await scan(spanUs);
            result = fit.Result with { Plots = [.. result.Plots, .. fit.Result.Plots] };
            double stretch = Math.Clamp(lifetimesPerScan / (Math.Max(fit.RatePerUs, 0) * spanUs), 0.1, 5);
            double nextUs = Math.Clamp(stretch * spanUs, ShortestSpanUs, LongestSpanUs);
            if (double.IsNaN(stretch) || nextUs / spanUs is > 0.5 and < 1.7)
            {
                break;
            }

            spanUs = nextUs;
        }

        return result;
    }

    /// <summary>Why a lifetime cannot be taken from these delays, or null if it can.</summary>
    public static string? OutOfRange(Measured ratePerUs, IEnumerable<double> delaysUs)
    {
        double[] delays = [.. delaysUs.Distinct().Order()];
        (double shortest, double longest) = (delays[1] - delays[0], delays[^1]);
        return ratePerUs.Value >= 1 / longest && ratePerUs.Value <= 1 / shortest
            ? null
            : $"the lifetime is outside the scanned range, {shortest:G3} to {longest:G4} µs.";
    }
}
