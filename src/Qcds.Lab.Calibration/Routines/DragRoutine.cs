using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// Pairs of R(π, 0) and R(−π, 0). An error in amplitude cancels within a pair, but a wrong DRAG coefficient tilts the two axes
/// apart, so only at the right one does the qubit stay in g.
/// </summary>
internal sealed class DragRoutine : Routine
{
    public const string Id = "drag";

    /// <summary>How far a pair turns the qubit for a unit error: 2σ ∫ Ω² sin θ dt over our π pulse. The fit refines it.</summary>
    private const double RadiansPerPair = 5.3;

    private const int ShortTrain = 2;
    private const int LongTrain = 8;
    private const int Points = 21;
    private const int RoughShots = 128;
    private const int FineShots = 384;

    public override string Name => Id;

    public override int UsualShots => Points * (RoughShots + FineShots);

    public override IReadOnlyList<string> Needs => [PiAmplitudeRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.Drag];

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    public static RoutineResult Fit(Scan<PulseTrain> scan)
    {
        (double lowest, double highest) = (scan.Points.Min(point => point.Setting), scan.Points.Max(point => point.Setting));
        double[] Excited(double drag, double slope, double decay) =>
            scan.Map(point => point.Excited(slope * (point.Setting - drag), decay));
        double margin = (highest - lowest) / 10;
        double start = SignalFit.BestStart(
            scan.Data, Generate.LinearSpaced(100, lowest - margin, highest + margin), drag => Excited(drag, RadiansPerPair, 0));
        FitResult fit = SignalFit.Fit(
            scan.Data,
            values => Excited(values[0], values[1], values[2]),
            new(start, 0.01),
            new(RadiansPerPair, 0.5, HasPrior: true),
            PulseTrain.Decay);
        Plot plot =
            Plot.OfCounts("DRAG", new Axis("DRAG coefficient"), scan, fit.Fitted, point => ($"{point.Repeats} pairs", point.Setting));
        return RoutineResult.Of(fit, plot)
            .Require(
                fit.Values[0] >= lowest && fit.Values[0] <= highest,
                $"the best coefficient, about {fit.Values[0]:G3}, is outside the scanned range, {lowest:G3} to {highest:G3}.")
            .WithValue(Keys.Drag, fit[0]);
    }

    public override async Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief)
    {
        Task<Scan<PulseTrain>> ScanAsync(int pairs, double centre, double halfWidth, int shots) => bench.ScanAsync(
            belief,
            Generate.LinearSpacedMap(Points, centre - halfWidth, centre + halfWidth, drag => new PulseTrain(pairs, drag)),
            shots,
            point => Train(belief, point));

        Scan<PulseTrain> wide = await ScanAsync(ShortTrain, belief.Model.OptimalDrag, 0.2, RoughShots);
        RoutineResult rough = Fit(wide);
        return rough.IsAccepted() ? Fit(wide.Concat(await ScanAsync(LongTrain, rough.Values[Keys.Drag].Value, 0.06, FineShots))) : rough;
    }

    /// <summary>The two slopes of the dip are level only if it is centred on the belief.</summary>
    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief) => new[] { ShortTrain, LongTrain }.Select(pairs =>
    {
        PulseSequence Slope(int side) =>
            Train(belief, new PulseTrain(pairs, belief.Model.OptimalDrag + (side * Math.PI / 2 / (pairs * RadiansPerPair))));
        return new SpotCheck($"{pairs} pairs", Slope(1), Slope(-1), 0);
    });

    private static PulseSequence Train(DeviceParameters belief, PulseTrain point)
    {
        Pulse pulse = belief.WithModel(model => model with { OptimalDrag = point.Setting }).Rotation(Math.PI);
        return new PulseSequence().Repeat(point.Repeats, pulse, pulse.Negated());
    }
}
