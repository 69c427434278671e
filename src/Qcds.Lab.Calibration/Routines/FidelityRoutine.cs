using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The readout's fidelities at the threshold in force. Relaxation during the readout counts against them, as it does in a run.
/// Decoherence during the π pulse does not, since the models already have it.
/// </summary>
internal sealed class FidelityRoutine : Routine
{
    private const int Shots = 8192;

    public override string Name => "fidelity";

    public override int UsualShots => 2 * Shots;

    public override IReadOnlyList<string> Needs => [DragRoutine.Id];

    public override IReadOnlyList<string> Measures => [Keys.FidelityG, Keys.FidelityE];

    public static PulseSequence[] Preparations(DeviceParameters belief) => [new(), new PulseSequence().Play(belief.Rotation(Math.PI))];

    public static SpotCheck Contrast(DeviceParameters belief) =>
        new("π pulse against none", Preparations(belief)[1], new PulseSequence(), ExcitedByPiPulse(belief));

    public static RoutineResult Fit(Observation ground, Observation excited, DeviceParameters belief)
    {
        double prepared = ExcitedByPiPulse(belief);
        Measured fidelityG = new(1 - ground.Fraction, ground.Error);
        double fidelityE = ground.Fraction + ((excited.Fraction - ground.Fraction) / prepared);
        Scan<double> scan = new([0, prepared], [ground, excited]);
        RoutineResult result =
            new RoutineResult { Plots = [Plot.OfCounts("Readout", new Axis("prepared Pe"), scan, [], pe => ("counts", pe))] }
            .Require(!BinomialFit.IsFlat(scan.Data), SignalFit.FlatReason)
            .Require(
                Math.Min(fidelityG.Value, fidelityE) > 0.5,
                $"g reads right in {fidelityG.Value:0%} of shots and e in {fidelityE:0%}, but each must pass 50%. " +
                "Check the π pulse and the threshold.")
            .WithValue(Keys.FidelityG, fidelityG)
            .WithValue(Keys.FidelityE, new Measured(Math.Min(fidelityE, 1), excited.Error / prepared));
        return fidelityE > 1 ? result.WithNote($"{Keys.FidelityE} came out as {fidelityE:F4}, and is taken as 1.") : result;
    }

    public override bool IsSpoiledBy(string key) =>
        base.IsSpoiledBy(key) || key is Keys.ReadoutAngle or Keys.ReadoutThreshold or Keys.PiAmplitude;

    public override async Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief)
    {
        Scan<PulseSequence> scan = await bench.ScanAsync(belief, Preparations(belief), Shots, sequence => sequence);
        return Fit(scan.Data[0], scan.Data[1], belief);
    }

    public override IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief) => [Contrast(belief)];

    private static double ExcitedByPiPulse(DeviceParameters belief) =>
        ProgramModel.Noisy(SequenceCompiler.Compile(Preparations(belief), belief, new PulseSettings()), belief.Model)[1];
}
