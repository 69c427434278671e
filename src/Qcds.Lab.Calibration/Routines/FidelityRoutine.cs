using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The readout's fidelities at the threshold in force. Relaxation during the readout counts against them, as it does in a run.
/// Decoherence during the π pulse and the believed thermal population do not, since the models already have them.
/// </summary>
internal sealed class FidelityRoutine : Routine
{
    public const string Id = "fidelity";

    private const string Prepared = "g and e";

    private static readonly Parameter Shots = Parameter.Shots("shots", 8192, "Shots with the π pulse, and without it.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => [DragRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.FidelityG, Keys.FidelityE];

    public override IReadOnlyList<Parameter> Parameters => [Shots];

    public override SignalPaths Paths => SignalPaths.Readout;

    /// <summary>A shot that began in the wrong state looks like one that was misread.</summary>
    public static Assumption KnownPopulation { get; } =
        new(ThermalPopulationRoutine.Id, [Keys.FidelityG, Keys.FidelityE], IsSpotCheckEnough: false);

    internal override Assumption Assumes => KnownPopulation;

    public static SpotCheck Contrast(DeviceParameters belief) => new(
        "π pulse against none",
        Preparation(belief, 1),
        Preparation(belief, 0),
        Excited(belief.WithModel(model => model with { QubitThermalPopulation = 0 }))[1]);

    /// <param name="seen">Without the π pulse, and with it.</param>
    public static RoutineResult Fit(IReadOnlyList<Observation> seen, DeviceParameters belief)
    {
        // The fraction of ones is linear in Pe, and the fidelities are that line's two ends.
        double[] prepared = Excited(belief);
        Measured OnesAt(double excited)
        {
            double share = (excited - prepared[0]) / (prepared[1] - prepared[0]);
            return new(
                double.Lerp(seen[0].Fraction, seen[1].Fraction, share), double.Hypot((1 - share) * seen[0].Error, share * seen[1].Error));
        }

        (Measured ground, Measured excited) = (OnesAt(0).Times(-1).Plus(1), OnesAt(1));
        Plot plot = Plot.OfCounts("Readout", new Axis("prepared Pe"), new Scan<double>(prepared, seen), [], pe => ("counts", pe));
        RoutineResult result = new RoutineResult { Plots = [plot] }
            .Require(!BinomialFit.IsFlat(seen), SignalFit.FlatReason)
            .Require(
                Math.Min(ground.Value, excited.Value) > 0.5,
                $"g reads right in {ground.Value:0%} of shots and e in {excited.Value:0%}, but each must pass 50%. " +
                "Check the π pulse and the threshold.");
        RoutineResult With(RoutineResult so, string key, Measured found) => found.Value > 1
            ? so.WithValue(key, found with { Value = 1 }).WithNote($"{key} came out as {found.Value:F4}, and is taken as 1.")
            : so.WithValue(key, found);
        return With(With(result, Keys.FidelityG, ground), Keys.FidelityE, excited);
    }

    public override long UsualShots(Arguments arguments) => 2L * arguments.Count(Shots);

    public override Task AcquireAsync(Bench bench, DeviceParameters belief) => bench.ScanAsync(
        Prepared, belief, [new Preparing(0), new Preparing(1)], bench.Arguments.Count(Shots), point => Preparation(belief, point.PiPulses));

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation) =>
        Fit(data.Counts<Preparing>(Prepared).Data, data.Belief);

    public override double InheritedError(CalibrationState state) => state.Errors.GetValueOrDefault(Keys.ThermalPopulation)
        * (state.Device.Model.ProbabilityOfOne(1) - state.Device.Model.ProbabilityOfOne(0))
        / (1 - (2 * state.Device.Model.QubitThermalPopulation));

    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief) => [Contrast(belief)];

    public override bool IsSpoiledBy(string key) =>
        base.IsSpoiledBy(key) || Keys.MovesBlobs(key)
        || key is Keys.ReadoutAngle or Keys.ReadoutThreshold or Keys.PiAmplitude or Keys.ThermalPopulation;

    private static PulseSequence Preparation(DeviceParameters belief, int piPulses) =>
        new PulseSequence().Repeat(piPulses, belief.Rotation(Math.PI));

    private static double[] Excited(DeviceParameters belief) => ProgramModel.Noisy(
        SequenceCompiler.Compile([Preparation(belief, 0), Preparation(belief, 1)], belief, new PulseSettings()), belief.Model);

    private readonly record struct Preparing(int PiPulses);
}
