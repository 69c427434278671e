using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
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

    private const string Rough = "rough", Fine = "fine";
    private const double LifetimesPerScan = 2;
    private const double FringesPerScan = 4;

    private static readonly Parameter Delays = Parameter.Count("delays", 32, 16, 250, "Delays in each scan.");
    private static readonly Parameter RoughSpan = new("rough_span_us", 1.55, 0.05, 100, "The longest delay of the short scan.");
    private static readonly Parameter RoughShots = Parameter.Shots("rough_shots", 96, "Shots at each point of the short scan.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 384, "Shots at each point of the long scan.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [ReadoutRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.QubitFrequency, Keys.T2Ramsey];

    public override IReadOnlyList<Parameter> Parameters => [Delays, RoughSpan, RoughShots, LifetimeSearch.Span, Shots];

    public override SignalPaths Paths => SignalPaths.Qubit;

    public override long UsualShots(Arguments arguments) =>
        2L * arguments.Count(Delays) * (arguments.Count(RoughShots) + arguments.Count(Shots));

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        // Each scan plays at the frequency that the last one found.
        async Task<(RoutineResult Result, double LifetimeUs)> ScanAsync(string stage, double spanUs, double detuningHz, Parameter shots)
        {
            DeviceParameters tuned = belief;
            RamseyPoint[] points =
            [
                .. Generate.LinearSpacedMap(bench.Arguments.Count(Delays), 0, spanUs, QubitSequences.OnSampleGridUs)
                    .SelectMany(delayUs => new RamseyPoint[] { new(0, delayUs, detuningHz), new(0, delayUs, detuningHz, Math.PI / 2) }),
            ];
            var fit = FitScan(await bench.ScanAsync(stage, tuned, points, bench.Arguments.Count(shots), point => point.Sequence(tuned)));
            belief = fit.Result.Values.TryGetValue(Keys.QubitFrequency, out Measured found)
                ? tuned.WithModel(model => model with { QubitFrequencyHz = found.Value })
                : tuned;
            return fit;
        }

        if ((await ScanAsync(Rough, bench.Arguments[RoughSpan], 0, RoughShots)).Result.IsAccepted())
        {
            await new LifetimeSearch(LifetimesPerScan).RunAsync(
                bench.Arguments,
                belief.Model.T2RamseyUs,
                async spanUs => (await ScanAsync(Fine, spanUs, FringesPerScan * 1e6 / spanUs, Shots)).LifetimeUs);
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        RoutineResult[] stages = [.. data.Named(Rough, Fine).Select(played => FitScan(played).Result)];
        RoutineResult result = RoutineResult.LastOf(stages);
        if (!result.IsAccepted())
        {
            return result;
        }

        // Fringes that are aliased in the short scan lead the long one to a frequency where the two disagree.
        const double MostErrors = 6, LeastHz = 50e3;
        Measured rough = stages[0].Values[Keys.QubitFrequency];
        return result.Require(
            Math.Abs(result.Values[Keys.QubitFrequency].Value - rough.Value) < LeastHz + (MostErrors * rough.Error),
            "the short and the long scan disagree, so the fringes are aliased. Set device.qubit_frequency_hz closer.");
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

    /// <summary>The fringes turn at the mimicked detuning, plus however far the qubit lies below the drive.</summary>
    private static (RoutineResult Result, double LifetimeUs) FitScan(Acquisition played)
    {
        Scan<RamseyPoint> scan = played.Counts<RamseyPoint>();
        FitOutcome fit = RamseyFit.Fit(Sweep.OfCounts(scan, point => point.DelayUs, point => point.QuadratureRadians));
        double driveHz = played.Belief.Model.QubitFrequencyHz + scan.Points[0].DetuningHz;
        RoutineResult result = fit.ToRoutineResult((FitKeys.T2, Keys.T2Ramsey))
            .WithValue(Keys.QubitFrequency, fit.Values.GetValueOrDefault(FitKeys.Fringe).Times(-1).Plus(driveHz));
        return (result, fit.Candidates.FirstOrDefault(double.NaN));
    }
}
