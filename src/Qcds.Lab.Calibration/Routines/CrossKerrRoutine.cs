using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Ramsey;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// χ and the displacement scale s, from Ramsey fringes beside a displaced oscillator. An even survey finds the fringes.
/// Most shots then go to the few crests and troughs whose height best separates χ from s, and some to the slopes, which fix χs².
/// </summary>
internal sealed class CrossKerrRoutine : Routine
{
    public const string Id = "cross-kerr";

    /// <summary>Well inside the bandwidth of a 100 ns pulse, even if the true shift is twice the believed one.</summary>
    private const double LargestShiftHz = 2e6;

    /// <summary>Beyond this a real oscillator's higher-order terms, which the model leaves out, start to count.</summary>
    private const double MostPhotons = 200;

    private const int Amplitudes = 6;
    private const int Delays = 50;
    private const int SurveyShots = 192;
    private const int AmplitudesWithExtrema = 3;
    private const int ExtremaPerAmplitude = 4;
    private const int ShotsPerExtremum = 18_432;
    private const int Slopes = 12;
    private const int ShotsPerSlope = 3072;

    /// <summary>The delays of the spot checks, as shares of the time to the collapse.</summary>
    private static readonly double[] CheckedShares = [0.15, 0.7];

    public override string Name => Id;

    public override int UsualShots =>
        (Amplitudes * Delays * SurveyShots)
        + (Slopes * 3 / 2 * ShotsPerSlope)
        + ((AmplitudesWithExtrema + 1) * ExtremaPerAmplitude * ShotsPerExtremum);

    public override IReadOnlyList<string> Needs => [DragRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.CrossKerr, Keys.DisplacementScale];

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    public override bool IsSpoiledBy(string key) => base.IsSpoiledBy(key) || key.StartsWith("oscillator_mixer", StringComparison.Ordinal);

    public override async Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief)
    {
        Task<Scan<RamseyPoint>> ScanAsync(RamseyPoint[] points, int shots) =>
            bench.ScanAsync(belief, points, shots, point => point.Sequence(belief));

        Scan<RamseyPoint> survey = await ScanAsync(Survey(belief), SurveyShots);
        (RoutineResult rough, RamseyModel? model) = CrossKerrFit.Fit(survey, belief);
        if (model is null)
        {
            return rough;
        }

        (RamseyPoint[] extrema, RamseyPoint[] slopes) = Focus(survey.Points, model);
        Scan<RamseyPoint> all = survey.Concat(await ScanAsync(slopes, ShotsPerSlope)).Concat(await ScanAsync(extrema, ShotsPerExtremum));
        return CrossKerrFit.Fit(all, belief).Result;
    }

    /// <summary>Both quadratures, so that no shift of the phase goes unseen, early and at the collapse.</summary>
    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        RamseyModel model = new(belief);
        double amplitude = Strongest(belief);
        return
            from share in CheckedShares
            from quadrature in new[] { 0, Math.PI / 2 }
            select model.Check(
                $"{(share < 0.5 ? "early" : "late")}, {(quadrature == 0 ? "in phase" : "quadrature")}",
                new RamseyPoint(amplitude, share * 1e6 * model.CollapseSeconds(amplitude), 0, quadrature));
    }

    private static double Strongest(DeviceParameters belief) => Math.Min(
        Math.Sqrt(Math.Min(LargestShiftHz / belief.Model.CrossKerrHz, MostPhotons)) / belief.Model.DisplacementScale,
        0.999 * belief.Model.OscillatorMixer.ReachableAmplitude);

    /// <summary>The delays resolve fringes of 3.1 times the believed shift, of which f0 takes 0.5.</summary>
    private static RamseyPoint[] Survey(DeviceParameters belief)
    {
        const double LongestStepUs = 2;
        double strongest = Strongest(belief);
        double stepUs = QubitSequences.OnSampleGridUs(Math.Min(0.16e6 / new RamseyModel(belief).ShiftHz(strongest), LongestStepUs));
        return
        [
            .. from amplitude in Generate.LinearSpaced(Amplitudes, 0, strongest)
               from step in Enumerable.Range(0, Delays)
               select new RamseyPoint(amplitude, QubitSequences.OnSampleGridUs((step + 0.5) * stepUs), Math.Round(0.08e6 / stepUs)),
        ];
    }

    private static (RamseyPoint[] Extrema, RamseyPoint[] Slopes) Focus(IReadOnlyList<RamseyPoint> survey, RamseyModel model)
    {
        double[] amplitudes = [.. survey.Select(point => point.Amplitude).Distinct()];
        double[] delaysUs = Generate.LinearSpacedMap(16 * Delays, 0, survey.Max(point => point.DelayUs), QubitSequences.OnSampleGridUs);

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
            [.. MostTelling(Slopes / 2, 0, otherPhase), .. MostTelling(Slopes, amplitudes[^1], otherPhase)]);
    }
}
