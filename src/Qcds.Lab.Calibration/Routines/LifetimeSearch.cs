using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>Lifetimes are the least known of a device's numbers, so a scan that missed the decay is made again over other delays.</summary>
/// <param name="LifetimesPerScan">The longest delay that suits the experiment, in lifetimes.</param>
/// <param name="LongestSpanUs">The default keeps a shot's length near that of the wait after it.</param>
internal sealed record LifetimeSearch(double LifetimesPerScan, double LongestSpanUs = 2000)
{
    private const double LongestFirstShare = 0.15;
    private const double ShortestSpanUs = 0.3;
    private const int MostScans = 3;

    public static Parameter Span { get; } = new("span_us", 0, 0, 100_000, "The longest delay; 0 to suit it to the lifetime.");

    /// <param name="scan">
    /// Acquires and fits delays up to the given one, and gives the lifetime that they suggest: NaN if nothing was fitted.
    /// </param>
    public async Task RunAsync(Arguments arguments, double believedUs, Func<double, Task<double>> scan)
    {
        if (arguments[Span] > 0)
        {
            await scan(Require.InRange(arguments[Span], ShortestSpanUs, Span.Maximum, Span.Name));
            return;
        }

        double spanUs = Math.Min(LifetimesPerScan * believedUs, LongestFirstShare * LongestSpanUs);
        for (int attempt = 0; attempt < MostScans; attempt++)
        {
            double stretch = Math.Clamp(LifetimesPerScan * await scan(spanUs) / spanUs, 0.1, 5);
            double nextUs = Math.Clamp(stretch * spanUs, ShortestSpanUs, LongestSpanUs);
            if (double.IsNaN(stretch) || nextUs / spanUs is > 0.5 and < 1.7)
            {
                break;
            }

            spanUs = nextUs;
        }
    }
}
