using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Kerr;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The qubit's thermal population p. It shrinks every signal of the qubit alone by 1 − 2p, just as readout errors would, so the oscillator
/// serves as a memory. An out-and-back that closes for g leaves photons for e, and those turn a Ramsey fringe by half a turn. The shots
/// that began in e then add to the fringe that they would have taken from, and it grows by about 2p, whatever the readout's errors are.
/// </summary>
internal sealed class ThermalPopulationRoutine : Routine
{
    public const string Id = "thermal-population";

    private const string Fringes = "fringes", Extrema = "extrema";
    private const int Population = 0, Phase = 1, Gain = 2, Relaxation = 3;
    private const int FringePoints = 8, FringeShots = 192;

    /// <summary>A population this many errors below zero is no accident.</summary>
    private const double MostErrorsBelowZero = 5;

    private static readonly Parameter Shots = Parameter.Shots("shots", 14_336, "Shots on the crest and in the trough of both fringes.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [CrossKerrRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.ThermalPopulation];

    public override IReadOnlyList<string> Brings => [FidelityRoutine.Id];

    public override IReadOnlyList<Parameter> Parameters => [Shots];

    public override SignalPaths Paths => SignalPaths.None;

    public override TimeSpan FreshFor => TimeSpan.FromDays(7);

    internal override double OscillatorShare => 0.5;

    public override long UsualShots(Arguments arguments) => (3 * FringePoints * FringeShots) + (4L * arguments.Count(Shots));

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        Task ScanAsync(string stage, OutAndBackPoint[] curves, int phases, int shots)
        {
            OutAndBackPoint[] points =
            [
                .. from curve in curves
                   from phase in Enumerable.Range(0, phases)
                   select curve with { MeterRadians = Math.Tau * phase / phases },
            ];
            return bench.ScanAsync(stage, belief, points, shots, point => point.Sequence(belief));
        }

        // The curve with a π pulse shows what the memory does to a qubit in e.
        OutAndBackPoint closed = Closed(belief);
        OutAndBackPoint empty = closed with { Amplitude = 0 };
        await ScanAsync(Fringes, [empty, closed, closed with { Excited = 1 }], FringePoints, FringeShots);
        if (Fit(bench.Data, bench.Cancellation).IsAccepted())
        {
            await ScanAsync(Extrema, [empty, closed], 2, bench.Arguments.Count(Shots));
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation)
    {
        Scan<OutAndBackPoint> scan = data.Counts<OutAndBackPoint>(Fringes, Extrema);
        OutAndBackModel believed = new(data.Belief);
        OutAndBackModel ModelAt(double[] values) => believed with
        {
            Device = believed.Device with { QubitThermalPopulation = values[Population], T1Us = believed.Device.T1Us / values[Relaxation] },
            PhaseRadians = values[Phase],
            Gain = values[Gain],
        };
        FitResult fit = SignalFit.Fit(
            scan.Data,
            values => scan.Map(ModelAt(values).Excited),
            new(believed.Device.QubitThermalPopulation, 0.02),
            new(0, 0.3, HasPrior: true),
            new(1, 0.05, HasPrior: true),
            new(1, 0.1, HasPrior: true));
        Plot plot = Plot.OfCounts(
            "Ramsey with a memory",
            new Axis("phase of the second π/2 pulse", "rad"),
            scan,
            fit.Fitted,
            point => (
                point.Amplitude == 0 ? "no displacement" : point.Excited == 0 ? "out and back" : "π pulse, out and back",
                point.MeterRadians),
            (point, radians) => fit.Ones(ModelAt(fit.Values).Excited(point with { MeterRadians = radians })));
        Measured found = fit[Population];
        return RoutineResult.Of(fit, plot)
            .Require(
                found.Value > -MostErrorsBelowZero * found.Error,
                $"the displacements weaken the fringe, as if the population were {found.Value:F3} ± {found.Error:F3}. " +
                "Calibrate cross-kerr, and check whether a strong drive of the oscillator disturbs the qubit.")
            .WithValueOrZero(Keys.ThermalPopulation, found, mayBeNegative: false);
    }

    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief)
    {
        OutAndBackModel model = new(belief);
        OutAndBackPoint closed = Closed(belief);
        OutAndBackPoint empty = closed with { Amplitude = 0 };
        double difference = (model.Excited(closed) - model.Excited(empty)) / (1 - (2 * belief.Model.QubitThermalPopulation));
        return [new("out and back against none", closed.Sequence(belief), empty.Sequence(belief), difference)];
    }

    private static OutAndBackPoint Closed(DeviceParameters belief)
    {
        OutAndBackScan scans = new(belief, new OutAndBackModel(belief));
        return scans.Closed(OutAndBackScan.UsualPhotons, scans.MissFor(Math.PI));
    }
}
