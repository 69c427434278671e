using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// Rabi fringes against a pulse's amplitude. It needs no guess: it tries every period that the steps resolve, up to 250 fringes.
/// A point's setting is the number of pulses in its train, where 0 also means one.
/// </summary>
internal static class RabiFit
{
    private const int Pi = 0, DecayPerPulse = 1, Phase = 2, Damping = 3, Compression = 4;
    private const int MostStarts = 4000;

    /// <summary>The χ² of the three distortions against none, above which they are fitted. Chance gives it once in 60,000 scans.</summary>
    private const double LeastDistortion = 25;

    /// <summary>At the highest amplitude. From a third on, the angle would no longer rise with the amplitude.</summary>
    private const double WorstCompression = 0.3;

    /// <summary>Gives <see cref="FitKeys.PiAmplitude"/>, in the unit of the swept amplitude.</summary>
    public static FitOutcome Fit(Sweep sweep, string amplitudeUnit = "") =>
        SweepFit.Run(sweep, amplitudeUnit, kept => FitAll(kept, amplitudeUnit));

    private static FitOutcome FitAll(Sweep sweep, string amplitudeUnit)
    {
        double highest = sweep.Points.Max(point => Math.Abs(point.X));
        double step = sweep.Step * Math.Max(sweep.Points[0].Setting, 1);
        double Gain(double[] values, double amplitude) => 1 - (values[Compression] * amplitude * amplitude / (highest * highest));
        static double Fringe(double[] values, double amplitude, double setting, double phase, double fading)
        {
            double pulses = Math.Max(setting, 1);
            double left = Math.Exp((-values[DecayPerPulse] * (pulses - 1)) - fading);
            return 0.5 - (0.5 * left * Math.Cos((Math.PI * pulses * amplitude / values[Pi]) + phase));
        }

        static double Plain(double[] values, double amplitude, double setting) => Fringe(values, amplitude, setting, 0, 0);
        double Excited(double[] values, double amplitude, double setting) =>
            Fringe(values, amplitude * Gain(values, amplitude), setting, values[Phase], values[Damping] * Math.Abs(amplitude) / highest);

        // From one start to the next, the last point turns by an eighth of π. Amplitudes below the step are aliases of those above it.
        double farthest = sweep.Points.Max(point => Math.Abs(point.X) * Math.Max(point.Setting, 1));
        IEnumerable<double[]> starts = Enumerable.Range(2, MostStarts)
            .Select(eighths => new[] { 8 * farthest / eighths, 0 })
            .TakeWhile((values, index) => index == 0 || values[Pi] >= step);
        double start = SweepFit.BestStart(sweep, Plain, starts, sweep.IsUpright)[Pi];
        FitParameter decay = new(0, 0.05, HasPrior: true);
        SweepFit fit = new(sweep, Plain, new FitParameter(start, start / 10), decay);

        // A drive line that leaks shifts the fringes, one that compresses stretches the later ones, and an unsteady one makes them fade.
        bool isDistorted = false;
        if (!sweep.HasSeveralCurves && fit.Result.Values[Pi] < highest / 2)
        {
            SweepFit free = new(sweep, Excited, new(fit.Result.Values[Pi], start / 10), decay, new(0, 0.3), new(0, 0.5), new(0, 0.05));
            Vector<double> distortion = Vector<double>.Build.Dense(free.Result.Values[Phase..(Compression + 1)]);
            isDistorted = free.Result.Rejection is null
                && Math.Abs(free.Result.Values[Phase]) < Math.PI / 4 && Math.Abs(free.Result.Values[Compression]) < WorstCompression
                && distortion * free.Result.Covariance.SubMatrix(Phase, 3, Phase, 3).Solve(distortion) > LeastDistortion;
            fit = isDistorted ? free : fit;
        }

        // With both signs of amplitude, the shift cancels between the π pulses on either side.
        double side = sweep.Lowest > -start / 2 ? 1 : sweep.Highest < start / 2 ? -1 : 0;
        double PiAmplitude(double[] values)
        {
            double linear = Math.Abs(values[Pi]) * (isDistorted ? 1 - (side * values[Phase] / Math.PI) : 1);
            return !isDistorted ? linear : Enumerable.Range(0, 20).Aggregate(linear, (amplitude, _) => linear / Gain(values, amplitude));
        }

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
                $"The fringes depart from a cosine. They are shifted by {fit.Result.Values[Phase]:F2} rad. " +
                $"At the highest amplitude the drive is compressed by {fit.Result.Values[Compression]:0.0%}, " +
                $"and {Math.Exp(-fit.Result.Values[Damping]):0%} of the contrast is left.")
            : outcome;
    }
}
