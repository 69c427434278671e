using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Kerr;
using Qcds.Lab.Calibration.Ramsey;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// χ, the displacement scale s and the Kerr terms χ′ and K, which no one experiment separates. First come Ramsey fringes beside a
/// displaced oscillator. An even survey finds them, and further shots go to their slopes, which fix χs², and to the crests and troughs
/// whose height separates χ from s. That is played in rounds, and the fit gives each round a qubit frequency of its own.
/// Then a short and a long out-and-back scan give the rates at which the field turns, and <see cref="JointEstimate"/> joins the two.
/// </summary>
public sealed class CrossKerrRoutine : Routine
{
    public const string Id = "cross-kerr";

    /// <summary>Well inside the bandwidth of a 100 ns pulse, even if the true shift is twice the believed one.</summary>
    private const double LargestShiftHz = 2e6;

    private const string SurveyStage = "survey", SlopesStage = "slopes", ExtremaStage = "extrema";
    private const string ShortBackStage = "short out and back", BackStage = "out and back";
    private const int BackFringeShots = 64;
    private const int AmplitudesWithExtrema = 3;
    private const int ExtremaPerAmplitude = 4;
    private const int Slopes = 6;

    private static readonly Parameter Photons = new("most_photons", 200, 1, 2000, "The largest displacement's believed photon number.");
    private static readonly Parameter Amplitudes = Parameter.Count("amplitudes", 6, 4, 20, "Amplitudes in the survey, from 0.");
    private static readonly Parameter Delays = Parameter.Count("delays", 50, 16, 250, "Delays in the survey. More reach further.");
    private static readonly Parameter SurveyShots = Parameter.Shots("survey_shots", 192, "Shots at each point of the survey.");
    private static readonly Parameter Rounds = Parameter.Count("rounds", 4, 1, RamseyPoint.MostRounds, "Rounds after the survey.");
    private static readonly Parameter SlopeShots = Parameter.Shots("slope_shots", 384, "Shots on each slope, twice in a round.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 1536, "Shots on each crest and trough in a round.");
    private static readonly Parameter BackPhotons =
        new("back_photons", OutAndBackScan.UsualPhotons, 50, 2000, "The photons of the strong out-and-back scan, up to full scale.");
    private static readonly Parameter BackShots = Parameter.Shots("back_shots", 2048, "Shots on each slope of the out-and-back scans.");

    /// <summary>The delays of the spot checks, as shares of the time to the collapse.</summary>
    private static readonly double[] CheckedShares = [0.15, 0.7];

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [T1Routine.Id, OscillatorFrequencyRoutine.Id];

    public override IReadOnlyList<string> Measures =>
        [Keys.CrossKerr, Keys.DisplacementScale, Keys.SecondOrderCrossKerr, Keys.OscillatorKerr];

    /// <summary>The Kerr terms pull the frequency that a few photons show, and only here are they known.</summary>
    public override IReadOnlyList<string> Refines => [Keys.OscillatorFrequency];

    public override IReadOnlyList<Parameter> Parameters =>
        [Photons, Amplitudes, Delays, SurveyShots, Rounds, SlopeShots, Shots, BackPhotons, BackShots];

    public override SignalPaths Paths => SignalPaths.Oscillator;

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    internal override Assumption Assumes { get; } = new(MixerRoutine.OscillatorId, [Keys.DisplacementScale], IsSpotCheckEnough: true);

    internal override double OscillatorShare => 0.8;

    public override long UsualShots(Arguments arguments) => (long)(
        (arguments[Amplitudes] * arguments[Delays] * arguments[SurveyShots])
        + (arguments[Rounds] * 2 * 3 * Slopes * arguments[SlopeShots])
        + (arguments[Rounds] * (AmplitudesWithExtrema + 1) * ExtremaPerAmplitude * arguments[Shots])
        + (OutAndBackScan.Curves * 2 * OutAndBackScan.FringePoints * BackFringeShots)
        + (OutAndBackScan.Curves * OutAndBackScan.SlopePoints * arguments[BackShots]));

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        Task ScanAsync(string stage, RamseyPoint[] points, int round, Parameter shots) => bench.ScanAsync(
            stage,
            belief,
            [.. points.Select(point => point with { Round = round })],
            bench.Arguments.Count(shots),
            point => point.Sequence(belief));

        RamseyPoint[] survey = Survey(belief, bench.Arguments);
        await ScanAsync(SurveyStage, survey, 0, SurveyShots);
        Scan<RamseyPoint> surveyed = bench.Data.Counts<RamseyPoint>(SurveyStage);
        if (CrossKerrFit.Fit(surveyed, belief, cancellation: bench.Cancellation).Model is not { } model)
        {
            return;
        }

        // With half of the slopes on either side of the extrema, both see the same mean frequency under a steady drift.
        (RamseyPoint[] extrema, RamseyPoint[] slopes) = Focus(survey, model);
        for (int round = 1; round <= bench.Arguments[Rounds]; round++)
        {
            await ScanAsync(SlopesStage, slopes, round, SlopeShots);
            await ScanAsync(ExtremaStage, extrema, round, Shots);
            await ScanAsync(SlopesStage, slopes, round, SlopeShots);
        }

        await OutAndBackAsync(bench, belief.WithModel(device => device with
        {
            CrossKerrHz = model.CrossKerrHz,
            DisplacementScale = model.DisplacementScale,
            SecondOrderCrossKerrHz = model.SecondOrderCrossKerrHz,
        }));
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        OutAndBackFit[] back =
            [.. new[] { ShortBackStage, BackStage }.Where(stage => data.Named(stage).Length > 0).Select(stage => FitBack(data, stage))];
        Scan<RamseyPoint> fringes = data.Counts<RamseyPoint>(SurveyStage, SlopesStage, ExtremaStage);
        RoutineResult ramsey = CrossKerrFit.Fit(fringes, data.Belief, measuresSecondOrder: back.Length > 0, cancellation).Result;
        if (back.Length == 0 || !ramsey.IsAccepted())
        {
            return ramsey;
        }

        return back[^1].Result.Reason is { } reason
            ? (ramsey with { Plots = [.. ramsey.Plots, .. back.SelectMany(fit => fit.Result.Plots)] }).Rejected(reason)
            : JointEstimate.Of(ramsey, back[^1]);
    }

    public override bool IsSpoiledBy(string key) => base.IsSpoiledBy(key) || key.StartsWith("oscillator_mixer", StringComparison.Ordinal);

    /// <summary>Both quadratures, so that no shift of the phase goes unseen, early and at the collapse. Then the Kerr terms.</summary>
    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        RamseyModel model = new(belief);
        double amplitude = Strongest(belief, Photons.Default);
        IEnumerable<SpotCheck> fringes =
            from share in CheckedShares
            from quadrature in new[] { 0, Math.PI / 2 }
            select model.Check(
                $"{(share < 0.5 ? "early" : "late")}, {(quadrature == 0 ? "in phase" : "quadrature")}",
                new RamseyPoint(amplitude, share * 1e6 * model.CollapseSeconds(amplitude), 0, quadrature));
        return fringes.Concat(new OutAndBackScan(belief, new OutAndBackModel(belief)).SpotChecks());
    }

    private static async Task OutAndBackAsync(Bench bench, DeviceParameters belief)
    {
        Task<Acquisition> ScanAsync(string stage, DeviceParameters tuned, OutAndBackPoint[] points, int shots) =>
            bench.ScanAsync(stage, tuned, points, shots, point => point.Sequence(tuned));

        double photons = bench.Arguments[BackPhotons];
        OutAndBackScan scans = new(belief, new OutAndBackModel(belief));
        await ScanAsync(ShortBackStage, belief, scans.Fringes(photons, OutAndBackScan.RoughSeparation), BackFringeShots);
        OutAndBackFit rough = FitBack(bench.Data, ShortBackStage);
        if (!rough.Result.IsAccepted())
        {
            return;
        }

        DeviceParameters found = belief.WithModel(device => device with
        {
            SecondOrderCrossKerrHz = rough.Model.Device.SecondOrderCrossKerrHz,
            OscillatorKerrHz = rough.Model.Device.OscillatorKerrHz,
        });
        scans = new(found, rough.Model);
        await ScanAsync(BackStage, found, scans.Fringes(photons, OutAndBackScan.Separation), BackFringeShots);
        await ScanAsync(BackStage, found, scans.Slopes(photons), bench.Arguments.Count(BackShots));
    }

    private static OutAndBackFit FitBack(RoutineData data, string stage) =>
        OutAndBackFit.Of(data.Counts<OutAndBackPoint>(stage), data.Named(stage)[0].Belief);

    private static double Strongest(DeviceParameters belief, double mostPhotons) => Math.Min(
        Math.Sqrt(Math.Min(LargestShiftHz / belief.Model.CrossKerrHz, mostPhotons)) / belief.Model.DisplacementScale,
        0.999 * belief.Model.OscillatorMixer.ReachableAmplitude);

    /// <summary>The delays resolve fringes of 3.1 times the believed shift, of which f0 takes 0.5.</summary>
    private static RamseyPoint[] Survey(DeviceParameters belief, Arguments arguments)
    {
        const double LongestStepUs = 2;
        double strongest = Strongest(belief, arguments[Photons]);
        double stepUs = QubitSequences.OnSampleGridUs(Math.Min(0.16e6 / new RamseyModel(belief).ShiftHz(strongest), LongestStepUs));
        return
        [
            .. from amplitude in Generate.LinearSpaced(arguments.Count(Amplitudes), 0, strongest)
               from step in Enumerable.Range(0, arguments.Count(Delays))
               select new RamseyPoint(amplitude, QubitSequences.OnSampleGridUs((step + 0.5) * stepUs), Math.Round(0.08e6 / stepUs)),
        ];
    }

    private static (RamseyPoint[] Extrema, RamseyPoint[] Slopes) Focus(RamseyPoint[] survey, RamseyModel model)
    {
        double[] amplitudes = [.. survey.Select(point => point.Amplitude).Distinct()];
        int places = 16 * survey.Length / amplitudes.Length;
        double[] delaysUs = Generate.LinearSpacedMap(places, 0, survey.Max(point => point.DelayUs), QubitSequences.OnSampleGridUs);

        // The delays at which the signal best tells the survey's model from another.
        IEnumerable<RamseyPoint> MostTelling(int count, double amplitude, RamseyModel other)
        {
            RamseyPoint[] line = [.. delaysUs.Select(delayUs => new RamseyPoint(amplitude, delayUs, survey[0].DetuningHz))];
            double[] change = [.. model.Excited(line).Zip(other.Excited(line), (before, after) => Math.Abs(after - before))];
            return Enumerable.Range(0, line.Length)
                .Where(i => change[i] >= change[Math.Max(i - 1, 0)] && change[i] >= change[Math.Min(i + 1, line.Length - 1)])
                .OrderByDescending(i => change[i])
                .Take(count)
                .Select(i => line[i]);
        }

        const double Nudge = 1.02;
        RamseyModel otherSplit =
            model with { CrossKerrHz = model.CrossKerrHz * Nudge, DisplacementScale = model.DisplacementScale / Math.Sqrt(Nudge) };
        RamseyModel otherPhase = model with { PhaseRadians = model.PhaseRadians + 0.01 };

        // The heights mean nothing without the contrast that they fell from, which the first extrema of the empty oscillator give.
        RamseyModel noFringes = model with { DephasingPerSecond = 1e12 };
        return (
            [
                .. MostTelling(ExtremaPerAmplitude, 0, noFringes),
                .. amplitudes.TakeLast(AmplitudesWithExtrema)
                .SelectMany(amplitude => MostTelling(ExtremaPerAmplitude, amplitude, otherSplit)),
            ],
            [.. new[] { 0, amplitudes[^2], amplitudes[^1] }.SelectMany(amplitude => MostTelling(Slopes, amplitude, otherPhase))]);
    }
}
