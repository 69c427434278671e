using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Ramsey;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// A short Ramsey scan finds the qubit within several MHz, and a long one at that frequency refines it and gives T2.
/// Both quadratures are played, so the detuning has a sign.
/// </summary>
internal sealed class QubitFrequencyRoutine : Routine
{
    public const string Id = "qubit-frequency";

    private const int Delays = 32;
    private const int RoughShots = 96;
    private const int FineShots = 384;
    private const double ShortSpanUs = 1.55;
    private const double LifetimesPerScan = 2;
    private const double FringesPerScan = 4;
    private const int Detuning = 0, Rate = 1, GaussianShare = 2, Angle = 3, Phase = 4;

    /// <summary>Fringes faster than this share of the Nyquist frequency are too close to their aliases.</summary>
    private const double FastestFringe = 0.8;

    public override string Name => Id;

    public override int UsualShots => 2 * Delays * (RoughShots + FineShots);

    public override IReadOnlyList<string> Needs => [ReadoutRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.QubitFrequency, Keys.T2Ramsey];

    /// <summary>
    /// T2 is where the envelope reaches 1/e. Slow noise makes that envelope part Gaussian, and the fit finds how much.
    /// If the decay lies outside the delays, the result has the frequency alone.
    /// </summary>
    /// <param name="belief">What the scan was played with.</param>
    /// <param name="searchHz">How far from the drive to look for the qubit.</param>
    public static DecayFit Fit(Scan<RamseyPoint> scan, DeviceParameters belief, double searchHz)
    {
        double[] delaysUs = [.. scan.Map(point => point.DelayUs).Distinct().Order()];
        (double spanUs, double nyquistHz) = (delaysUs[^1], 0.5e6 * (delaysUs.Length - 1) / (delaysUs[^1] - delaysUs[0]));
        RamseyModel model = new(belief);
        double[] Excited(double[] values) => (model with
        {
            QubitBelowDriveHz = values[Detuning],
            DephasingPerSecond = 1e6 * values[Rate] * (1 - values[GaussianShare]),
            GaussianDephasingPerSecondSquared = 1e12 * values[Rate] * Math.Abs(values[Rate]) * values[GaussianShare],
            PulseRadians = values[Angle],
            PhaseRadians = values[Phase],
        }).Excited(scan.Points);

        double stepHz = 0.2e6 / spanUs;
        double startHz = SignalFit.BestStart(
            scan.Data, Generate.LinearRange(-searchHz, stepHz, searchHz), hz => Excited([hz, 1 / spanUs, 0, Math.PI / 2, 0]));
        double startRate = SignalFit.BestStart(
            scan.Data,
            Generate.LogSpacedMap(10, -1, 1.5, lifetimes => lifetimes / spanUs),
            rate => Excited([startHz, rate, 0, Math.PI / 2, 0]));
        FitResult fit = SignalFit.Fit(
            scan.Data,
            Excited,
            new(startHz, stepHz),
            new(startRate, startRate),
            new(0.3, 0.4, HasPrior: true),
            new(Math.PI / 2, 0.3, HasPrior: true),
            new(0, 0.1, HasPrior: true));
        double fringeHz = Math.Abs(fit.Values[Detuning] + scan.Points[0].DetuningHz);
        Plot plot = Plot.OfCounts(
            "Ramsey", Axis.Delay, scan, fit.Fitted, point => (point.QuadratureRadians == 0 ? "in phase" : "quadrature", point.DelayUs));
        RoutineResult result = RoutineResult.Of(fit, plot)
            .Require(
                fringeHz <= FastestFringe * nyquistHz,
                $"the fringes are aliased: they turn at about {fringeHz / 1e6:G3} MHz, " +
                $"and the delays resolve {FastestFringe * nyquistHz / 1e6:G3} MHz. Set device.qubit_frequency_hz closer to the qubit.")
            .WithValue(Keys.QubitFrequency, fit[Detuning].Times(-1).Plus(belief.Model.QubitFrequencyHz));
        return new DecayFit(
            LifetimeSearch.OutOfRange(fit[Rate], delaysUs) is { } problem && result.IsAccepted()
                ? result.WithNote($"{Keys.T2Ramsey} stays as it was: {problem}")
                : result.WithValue(Keys.T2Ramsey, fit[Rate].Reciprocal()),
            fit.Values[Rate]);
    }

    public override async Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief)
    {
        const double WidestSearchHz = 15e6;
        RoutineResult result = Fit(await ScanAsync(bench, belief, ShortSpanUs, 0, RoughShots), belief, WidestSearchHz).Result;
        if (!result.IsAccepted())
        {
            return result;
        }

        RoutineResult rough = result with { Notes = [] };
        RoutineResult fine = await LifetimeSearch.RunAsync(belief.Model.T2RamseyUs, LifetimesPerScan, async spanUs =>
        {
            // Each scan plays at the frequency that the last one found, and looks no further from it than that one's error allows.
            Measured frequency = result.Values[Keys.QubitFrequency];
            DeviceParameters tuned = belief.WithModel(model => model with { QubitFrequencyHz = frequency.Value });
            Scan<RamseyPoint> scan = await ScanAsync(bench, tuned, spanUs, FringesPerScan * 1e6 / spanUs, FineShots);
            DecayFit fit = Fit(scan, tuned, Math.Max(5 * frequency.Error, 2e6 / spanUs));
            result = fit.Result.IsAccepted() ? fit.Result : result;
            return fit;
        });
        return fine.After(rough);
    }

    /// <summary>The short delay catches a jump that wraps the long one round.</summary>
    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        const double LongestUs = 100;
        RamseyModel model = new(belief);
        double lifetimeUs = Math.Min(belief.Model.T2RamseyUs, LongestUs);
        return
        [
            model.Check("phase, short delay", new RamseyPoint(0, lifetimeUs / 60, 0, Math.PI / 2)),
            model.Check("phase, long delay", new RamseyPoint(0, lifetimeUs / 4, 0, Math.PI / 2)),
            model.Check("one lifetime", new RamseyPoint(0, lifetimeUs, 0)),
        ];
    }

    private static Task<Scan<RamseyPoint>> ScanAsync(Bench bench, DeviceParameters belief, double spanUs, double detuningHz, int shots)
    {
        RamseyPoint[] points =
        [
            .. Generate.LinearSpacedMap(Delays, 0, spanUs, QubitSequences.OnSampleGridUs)
                .SelectMany(delayUs => new RamseyPoint[] { new(0, delayUs, detuningHz), new(0, delayUs, detuningHz, Math.PI / 2) }),
        ];
        return bench.ScanAsync(belief, points, shots, point => point.Sequence(belief));
    }
}
