using MathNet.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// Pairs of R(π, 0) and R(−π, 0). An error in amplitude cancels within a pair, but a wrong DRAG coefficient tilts the two axes
/// apart, so only at the right one does the qubit stay in g.
/// </summary>
internal sealed class DragRoutine : Routine
{
    public const string Id = "drag";

    private const string Rough = "rough", Fine = "fine";

    /// <summary>How far a pair turns the qubit for a unit error: 2σ ∫ Ω² sin θ dt over our π pulse. The fit refines it.</summary>
    private const double RadiansPerPair = 5.3;

    private const int ShortTrain = 2;
    private const int LongTrain = 8;

    private static readonly Parameter Points = Parameter.Points("points", 21, "Coefficients in each scan.");
    private static readonly Parameter HalfWidth = new("half_width", 0.2, 0.02, 0.28, "How far the first scan goes from the belief.");
    private static readonly Parameter RoughShots = Parameter.Shots("rough_shots", 128, "Shots at each point of the short train.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 384, "Shots at each point of the long train.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [PiAmplitudeRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.Drag];

    public override IReadOnlyList<Parameter> Parameters => [Points, HalfWidth, RoughShots, Shots];

    public override SignalPaths Paths => SignalPaths.Qubit;

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    public override long UsualShots(Arguments arguments) =>
        (long)arguments.Count(Points) * (arguments.Count(RoughShots) + arguments.Count(Shots));

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        Task ScanAsync(string stage, int pairs, double centre, double halfWidth, Parameter shots) => bench.ScanAsync(
            stage,
            belief,
            Generate.LinearSpacedMap(
                bench.Arguments.Count(Points), centre - halfWidth, centre + halfWidth, drag => new PulseTrain(pairs, drag)),
            bench.Arguments.Count(shots),
            point => Train(belief, point));

        await ScanAsync(Rough, ShortTrain, belief.Model.OptimalDrag, bench.Arguments[HalfWidth], RoughShots);
        if (Fit(bench.Data, bench.Cancellation).Values.TryGetValue(Keys.Drag, out Measured rough))
        {
            await ScanAsync(Fine, LongTrain, rough.Value, 0.06, Shots);
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        Scan<PulseTrain> scan = data.Counts<PulseTrain>(Rough, Fine);
        (double lowest, double highest) = (scan.Points.Min(point => point.Setting), scan.Points.Max(point => point.Setting));
        static double Excited(double[] values, PulseTrain point) => point.Excited(values[1] * (point.Setting - values[0]), values[2]);
        double margin = (highest - lowest) / 10;
        double start = SignalFit.BestStart(
            scan.Data,
            Generate.LinearSpaced(100, lowest - margin, highest + margin),
            drag => scan.Map(point => Excited([drag, RadiansPerPair, 0], point)));
        FitResult fit = SignalFit.Fit(
            scan.Data,
            values => scan.Map(point => Excited(values, point)),
            new(start, 0.01),
            new(RadiansPerPair, 0.5, HasPrior: true),
            PulseTrain.Decay);
        Plot plot = Plot.OfCounts(
            "DRAG",
            new Axis("DRAG coefficient"),
            scan,
            fit.Fitted,
            point => ($"{point.Repeats} pairs", point.Setting),
            (point, drag) => fit.Ones(Excited(fit.Values, point with { Setting = drag })));
        return RoutineResult.Of(fit, plot)
            .Require(
                fit.Values[0] >= lowest && fit.Values[0] <= highest,
                $"the best coefficient, about {fit.Values[0]:G3}, is outside the scanned range, {lowest:G3} to {highest:G3}.")
            .WithValue(Keys.Drag, fit[0]);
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
