using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Physics.Probe;

namespace Qcds.Lab.Training.Tuning;

/// <summary>The pulse model's accuracy at any setting of the knobs, on training's solvers, which take sixteen points at once.</summary>
internal static class BelievedAccuracy
{
    /// <summary>The second half spreads the state about as far again as the probe reaches.</summary>
    private const int SpareLevels = 8;

    public static Func<double[], double> Of(Circuit circuit, WeightedPoint[] points, DeviceParameters calibration, CancellationToken stop)
    {
        if (circuit.Drives is { } drives)
        {
            ShapedGradient solver = SolverFor(circuit, drives, points, calibration, stop);
            return setting => solver.Evaluate(DriveNodes.Of(Knobs.Bend(circuit, setting, calibration).Drives!), gradient: null).Accuracy;
        }

        if (circuit.Depth == 0 || circuit.UndoneLayers.Count == 0)
        {
            // Training's solvers need a layer in each half.
            PointSet alphas = new(circuit.Source, [.. points.Select(point => point.Alpha)]);
            return setting => Prediction
                .ExcitedProbability(Knobs.Bend(circuit, setting, calibration), alphas, calibration, PhysicsModel.Pulse, cancellation: stop)
                .Zip(points, (excited, point) => (excited * point.WeightOfE) + ((1 - excited) * point.WeightOfG))
                .Sum();
        }

        // They also take θ only within ±π. Wrapping a bent θ would put a step into the accuracy, so it is held there instead.
        PulseScorer scorer = new(points, calibration, stop);
        Circuit wrapped = WithThetas(circuit, theta => Math.IEEERemainder(theta, Math.Tau));
        return setting =>
            scorer.Evaluate(WithThetas(Knobs.Bend(wrapped, setting, calibration), theta => Math.Clamp(theta, -Math.PI, Math.PI))).Accuracy;
    }

    private static ShapedGradient SolverFor(
        Circuit circuit, ShapedDrives drives, WeightedPoint[] points, DeviceParameters calibration, CancellationToken stop)
    {
        DriveReach reach = DriveReach.Of(drives);

        // The band is the one that holds nearly all of the energy, and most of it lies within a quarter of that.
        double pace = Math.Tau * reach.BandwidthHz / 4;
        DriveScales bounds = new(reach.RabiOverPiPulse * Math.PI / DeviceModel.ReferenceAreaSeconds, reach.Displacement, pace, pace);
        int levels = (2 * ProbeState.Of(circuit, calibration, stop).HighestPhotonNumber(tail: 1e-3)) + SpareLevels;
        ShapedModel model = new(calibration, [calibration.Model], points, Resolution.Medium, WithDecoherence: false);
        return new ShapedGradient(model, drives.Before.PushPerNs.Length, drives.After.PushPerNs.Length, bounds, levels, threads: 0, stop);
    }

    private static Circuit WithThetas(Circuit circuit, Func<double, double> change)
    {
        Rotation Changed(Rotation rotation) => rotation with { Theta = change(rotation.Theta) };
        Layer[] Half(IEnumerable<Layer> layers) => [.. layers.Select(layer => layer with { Rotation = Changed(layer.Rotation) })];
        return new Circuit(circuit.Source, Half(circuit.Layers), Changed(circuit.FinalRotation), Half(circuit.UndoneLayers));
    }
}
