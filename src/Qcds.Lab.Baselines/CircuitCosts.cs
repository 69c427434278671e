using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Physics.Probe;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Training;

namespace Qcds.Lab.Baselines;

public static class CircuitCosts
{
    /// <summary>What the paper's durations allow for the readout. It is kept so that the two can be compared.</summary>
    private const double ReadoutUs = 0.7;

    /// <summary>The resources of a circuit as it is played: every ECD counts, and the photons are those of the real pulses.</summary>
    public static Resources Of(Circuit circuit, int? parameters, DeviceParameters device, CancellationToken cancellation = default)
    {
        CompiledCircuit compiled = CircuitCompiler.Compile(circuit, new PointSet(circuit.Source, [0]), device, new PulseSettings());
        double durationUs = Math.Round((compiled.ProtocolNanoseconds / 1000) + ReadoutUs, 6);
        if (circuit.Drives is not null)
        {
            return new Resources(ProbeState.Of(circuit, device, cancellation).MeanPhotons, durationUs, EntanglingGates: null, parameters);
        }

        double photons = circuit.Depth == 0
            ? 0
            : new PulseScorer([new WeightedPoint(0, 0, 1, 0)], device, cancellation).Evaluate(Playable(circuit)).PhotonNumber;
        return new Resources(photons, durationUs, circuit.Depth + circuit.UndoneLayers.Count, parameters);
    }

    /// <summary>The depth of gates, or the lengths of a shaped protocol's halves.</summary>
    public static Dictionary<string, double> SizeOf(Circuit circuit) => circuit.Drives is { } drives
        ? new() { ["before_ns"] = drives.Before.DurationNs, ["after_ns"] = drives.After.DurationNs }
        : new() { ["depth"] = circuit.Depth };

    public static double LosslessAccuracy(
        Circuit circuit, Dataset dataset, DeviceParameters device, CancellationToken cancellation = default) =>
        dataset.Accuracy(Prediction.ExcitedProbability(circuit, dataset.Points, device, PhysicsModel.Pulse, cancellation: cancellation));

    /// <summary>U alone, with each θ within the ±π that the training engine takes.</summary>
    private static Circuit Playable(Circuit circuit) => new(
        circuit.Source,
        [.. circuit.Layers.Select(layer =>
            layer with { Rotation = layer.Rotation with { Theta = Math.IEEERemainder(layer.Rotation.Theta, Math.Tau) } })],
        default);
}
