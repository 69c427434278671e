using MathNet.Numerics;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// Rabi fringes against a pulse's amplitude. It needs no guess: it tries every period that the steps resolve.
/// A point's setting is the number of pulses in its train, where 0 also means one.
/// </summary>
internal static class RabiFit
{
    private const int Pi = 0, DecayPerPulse = 1, Phase = 2, Damping = 3;
    private const int MostStarts = 4000;

    /// <summary>In errors: how plain a shift or a fading of the fringes must be before it is fitted.</summary>
    private const double LeastDistortion = 4;

    /// <summary>Gives <see cref="FitKeys.PiAmplitude"/>, in the unit of the swept amplitude.</summary>
    public static FitOutcome Fit(Sweep sweep, string amplitudeUnit = "") => SweepFit.Run(sweep, kept => FitAll(kept, amplitudeUnit));

    private static FitOutcome FitAll(Sweep sweep, string amplitudeUnit)
    {
        double highest = sweep.Points.Max(point => Math.Abs(point.X));
        double step = sweep.Step * Math.Max(sweep.Points[0].Setting, 1);
        double Excited(double[] values, double amplitude, double setting, double phase, double damping)
        {
            double pulses = Math.Max(setting, 1);
            double left = Math.Exp((-values[DecayPerPulse] * (pulses - 1)) - (damping * Math.Abs(amplitude) / highest));
            return 0.5 - (0.5 * left * Math.Cos((Math.PI * pulses * amplitude / values[Pi]) + phase));
        }

        double Plain(double[] values, double amplitude, double setting) => Excited(values, amplitude, setting, 0, 0);

        // From one start to the next, the last point turns by an eighth of π. Amplitudes below the step are aliases of those above it.
        double farthest = sweep.Points.Max(point => Math.Abs(point.X) * Math.Max(point.Setting, 1));
        int starts = (int)Math.Clamp(8 * farthest / step, 2, MostStarts);
        double start = SweepFit.BestStart(
            sweep, Plain, Generate.LinearSpacedMap(starts, 0.25 / highest, 1 / step, turns => new[] { 1 / turns, 0 }), sweep.IsUpright)[Pi];
        FitParameter decay = new(0, 0.05, HasPrior: true);
        SweepFit fit = new(sweep, Plain, new FitParameter(start, start / 10), decay);

        // A line that compresses or leaks shifts the fringes, and an unsteady one makes them fade.
        bool isDistorted = false;
        if (!sweep.HasSeveralCurves && fit.Result.Values[Pi] < highest)
        {
            SweepFit free = new(
                sweep,
                (values, amplitude, setting) => Excited(values, amplitude, setting, values[Phase], values[Damping]),
                new(fit.Result.Values[Pi], start / 10),
                decay,
                new(0, 0.3),
                new(0, 0.5));
            isDistorted = free.Result.Rejection is null && Math.Abs(free.Result.Values[Phase]) < Math.PI / 4
                && Math.Min(free.Result[Phase].RelativeError(), free.Result[Damping].RelativeError()) < 1 / LeastDistortion;
            fit = isDistorted ? free : fit;
        }

        // With both signs of amplitude, the π pulses on either side average to half a period.
        double side = !isDistorted ? 0 : sweep.Lowest > -start / 2 ? 1 : sweep.Highest < start / 2 ? -1 : 0;
        double PiAmplitude(double[] values) => Math.Abs(values[Pi]) * (side == 0 ? 1 : 1 - (side * values[Phase] / Math.PI));
        FitOutcome outcome = fit.Outcome(
            "Rabi",
            new Axis("amplitude", amplitudeUnit),
            sweep.IsUpright ? SignalFit.FlatReason : "the data is flat: no fringes stand out from the noise.",
            pulses => pulses > 1 ? $"{pulses} pulses" : "one pulse");
        if (!outcome.IsAccepted)
        {
            return outcome;
        }

        double found = PiAmplitude(fit.Result.Values);
        outcome = (outcome with { Candidates = [found] })
            .Require(
                found <= highest,
                FitProblem.OutOfRange,
                $"a π pulse needs an amplitude of about {found:G3}, outside the scanned range, {sweep.Lowest:G3} to {sweep.Highest:G3}.")
            .Require(
                found >= 2 * step,
                FitProblem.Unresolved,
                $"the fringes may be aliased: a π pulse takes under two steps of {step:G3}. Scan smaller amplitudes in finer steps.");
        outcome = fit.Judged(outcome, sweep.IsUpright)
            .WithValues(fit.Result, (FitKeys.PiAmplitude, PiAmplitude))
            .WithLandmark("π pulse", sweep.Highest >= found ? found : -found);
        return isDistorted && outcome.IsAccepted
            ? outcome.WithNote(
                $"The fringes are shifted or fade, so both were fitted. Half their period is {Math.Abs(fit.Result.Values[Pi]):G4}.")
            : outcome;
    }
}
