using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Probe;

namespace Qcds.Lab.Training.Tuning;

/// <summary>One way to bend a whole protocol, which undoes one way in which a device can differ from its calibration.</summary>
/// <param name="Name">Stored and shown. It ends in the knob's unit, unless that is a share.</param>
/// <param name="TypicalMiss">How far it has to turn on a freshly calibrated device. Settings are counted in this.</param>
public sealed record Knob(string Name, double TypicalMiss);

/// <summary>The few numbers that tuning varies. A setting of all zeros leaves a protocol as it is.</summary>
public static class Knobs
{
    /// <summary>A bent drive stops this far below full scale, so that the next calibration does not put it out of reach.</summary>
    internal const double MostOfFullScale = 0.99;

    public static IReadOnlyList<Knob> Of(Circuit circuit) => circuit.Drives is null ? GateKnobs.All : ShapedKnobs.All;

    /// <summary>The result is within full scale at this calibration if the circuit is. It has no training record.</summary>
    /// <param name="setting">For each knob, in typical misses.</param>
    public static Circuit Bend(Circuit circuit, IReadOnlyList<double> setting, DeviceParameters calibration)
    {
        double[] turns = [.. Of(circuit).Zip(setting, (knob, misses) => knob.TypicalMiss * misses)];
        return turns.All(turn => turn == 0) ? circuit with { Training = null }
            : circuit.Drives is { } drives ? Circuit.Shaped(circuit.Source, ShapedKnobs.Bend(drives, turns, calibration))
            : GateKnobs.Bend(circuit, turns, calibration);
    }

    /// <summary>What to tell the user if full scale keeps gates from this setting; null otherwise.</summary>
    public static string? Obstacle(Circuit circuit, IReadOnlyList<double> setting, DeviceParameters calibration) =>
        circuit.Drives is null && GateKnobs.PassesFullScale(circuit, setting, calibration)
            ? "The device needs stronger pushes than full scale allows, so tuning could not take back all that is lost. " +
              "Lengthen device.ecd_gap_ns, and train the circuit for that gap."
            : null;

    /// <summary>The bent protocol as it is handed to the user, with a record that says that the device has tuned it.</summary>
    /// <param name="accuracy">As measured.</param>
    public static Circuit Tuned(
        Circuit circuit, IReadOnlyList<double> setting, DeviceParameters calibration, double accuracy, ulong seed, CancellationToken stop)
    {
        Circuit bent = Bend(circuit, setting, calibration);
        return bent with
        {
            Drives = bent.Drives is { } drives ? drives with { Limits = LimitsCovering(drives, calibration.Model) } : null,
            Training = new TrainingRecord(
                calibration,
                ReportedFigures.TimingAt(calibration),
                ProbeState.Of(bent, calibration, stop).MeanPhotons,
                PulseAccuracy: double.NaN,
                accuracy,
                circuit.TunedRecipe,
                circuit.Training?.Seed ?? seed),
        };
    }

    /// <summary>To make up for a weak line, the drives may have to ask for more than the limits that training kept.</summary>
    private static DriveLimits LimitsCovering(ShapedDrives drives, DeviceModel model)
    {
        double peak = drives.Before.PushPerNs.Concat(drives.After.PushPerNs).Max(push => push.Magnitude);
        double share = Math.Min(Math.Ceiling((100 * peak * 1e9 / model.FullScalePushPerSecond) - 1e-6) / 100, 1);
        return DriveReach.Of(drives).Widen(drives.Limits) with { PushOverFullScale = Math.Max(drives.Limits.PushOverFullScale, share) };
    }
}
