using MathNet.Numerics;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// An exponential decay against a delay in µs. A point's setting is 1 if its sequence ends by swapping g and e, and otherwise 0.
/// Playing both pins the level that the curves tend to.
/// </summary>
internal static class LifetimeFit
{
    /// <summary>Gives <see cref="FitKeys.T1"/>.</summary>
    public static FitOutcome T1(Sweep sweep) => SweepFit.Run(sweep, "µs", kept => Fit(kept, "T1", FitKeys.T1, finalPe: 0));

    /// <summary>Gives <see cref="FitKeys.T2"/>. The delay is the whole time between the two π/2 pulses.</summary>
    public static FitOutcome Echo(Sweep sweep) => SweepFit.Run(sweep, "µs", kept => Fit(kept, "Echo", FitKeys.T2, finalPe: 0.5));

    /// <summary>Why a lifetime cannot be taken from these delays, or null if it can.</summary>
    public static string? OutOfRange(Measured ratePerUs, IEnumerable<double> delaysUs)
    {
        double[] delays = [.. delaysUs.Distinct().Order()];
        (double shortest, double longest) = (delays[1] - delays[0], delays[^1] - delays[0]);
        return ratePerUs.Value < 1 / longest || ratePerUs.Value > 1 / shortest
            ? $"the lifetime is outside the scanned range, {shortest:G3} to {longest:G4} µs."
            : ratePerUs.RelativeError() < 1.0 / 3 ? null : "the noise leaves the lifetime uncertain by more than a third.";
    }

    private static FitOutcome Fit(Sweep sweep, string title, string key, double finalPe)
    {
        const int Rate = 0, Prepared = 1;
        bool isPaired = sweep.HasSeveralCurves;

        // A single curve fits its own height, so its time may count from the first delay, which keeps that height finite.
        double originUs = isPaired ? 0 : sweep.Lowest;
        double Excited(double[] values, double delayUs, double swapped)
        {
            double excited = finalPe + ((1 - finalPe) * values[Prepared] * Math.Exp(-values[Rate] * (delayUs - originUs)));
            return swapped == 0 ? excited : 1 - excited;
        }

        double spanUs = sweep.Span;
        bool mustRise = sweep.IsUpright && (isPaired || finalPe == 0);
        double start = SweepFit.BestStart(
            sweep, Excited, Generate.LogSpacedMap(24, -1, 2, lifetimes => new[] { lifetimes / spanUs, 1 }), mustRise)[Rate];
        SweepFit fit = new(sweep, Excited, new FitParameter(start, start), new FitParameter(1, 0.005, HasPrior: true));
        FitOutcome outcome = fit.Outcome(
            title,
            Axis.Delay,
            sweep.IsUpright ? SignalFit.FlatReason : "the data is flat: no decay stands out from the noise.",
            swapped => !isPaired ? "data" : swapped == 0 ? "starting from e" : "with g and e swapped");
        if (!outcome.IsAccepted)
        {
            return outcome;
        }

        Measured rate = fit.Result[Rate];
        string? outOfRange = OutOfRange(rate, sweep.Map(point => point.X));
        return fit.Judged(outcome with { Candidates = [1 / Math.Max(rate.Value, 0)] }, mustRise)
            .Require(outOfRange is null, rate.Value * sweep.Step > 1 ? FitProblem.Unresolved : FitProblem.OutOfRange, outOfRange!)
            .WithValues(fit.Result, (key, values => 1 / values[Rate]));
    }
}
