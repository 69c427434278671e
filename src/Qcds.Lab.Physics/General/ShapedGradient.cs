using System.Numerics;
using System.Runtime.CompilerServices;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.General;

/// <summary>
/// Both drives at the nodes before sensing and then at those after it, or a gradient by them. The units are those of the file.
/// </summary>
public sealed record DriveNodes(Complex[] Rabi, Complex[] Push)
{
    public DriveNodes(int count)
        : this(new Complex[count], new Complex[count])
    {
    }

    public static DriveNodes Of(ShapedDrives drives) => new(
        [.. drives.Before.RabiRadiansPerNs, .. drives.After.RabiRadiansPerNs], [.. drives.Before.PushPerNs, .. drives.After.PushPerNs]);
}

/// <summary>What a shaped protocol is scored on.</summary>
/// <param name="Variants">What the device may really be. The points take them in turn.</param>
/// <param name="WithDecoherence">
/// Follows only the shots in which the qubit does not relax, and lets the displacement decay. What is lost from the norm scores nothing.
/// </param>
public sealed record ShapedModel(
    DeviceParameters Calibration, IReadOnlyList<DeviceModel> Variants, WeightedPoint[] Points, Resolution Resolution, bool WithDecoherence);

/// <summary>Scores shaped drives on the general solver, with the gradient by every node. For one caller at a time.</summary>
public sealed class ShapedGradient
{
    private const double NodeSeconds = DrivePair.NodeNs * 1e-9;

    private readonly Variant[] _variants;
    private readonly DriveArea[] _areas;
    private readonly DriveArea[] _byArea;

    /// <param name="bounds">What the drives will not exceed, which sets the steps.</param>
    /// <param name="threads">0 for one a core.</param>
    public ShapedGradient(
        ShapedModel model, int nodesBefore, int nodesAfter, DriveScales bounds, int levels, int threads = 0,
        CancellationToken cancellation = default)
    {
        DeviceModel believed = model.Calibration.Model;
        Envelope gaussian = Envelope.Of(model.Calibration.Controls.Gaussian);
        DriveIntegrals sensing = new(null, [.. gaussian.Samples.Select(sample => sample / gaussian.AreaSeconds)]);
        double farthestAlpha = model.Points.Max(point => point.Alpha.Magnitude);
        Slice[] Divide(double seconds, DriveScales scales, double frame)
        {
            (Slice slice, int count) = model.Resolution.Divide(seconds, Hamiltonian.Lossless(believed), scales, frame, detuning: 0, levels);
            return [.. Enumerable.Repeat(slice, count)];
        }

        // The sensed displacement adds to a push in quadrature on average, and the steps' errors are averages too.
        Slice[] before = Divide((nodesBefore - 1) * NodeSeconds, bounds, bounds.FarthestPush);
        Slice[] during = Divide(gaussian.LengthSamples * SampleClock.PeriodSeconds, sensing.Scales, farthestAlpha);
        Slice[] after = Divide((nodesAfter - 1) * NodeSeconds, bounds, double.Hypot(bounds.FarthestPush, farthestAlpha));
        ProtocolGrid grid = new(before, [.. during, .. after]);
        (_areas, _byArea) = (new DriveArea[grid.Substeps], new DriveArea[grid.Substeps]);
        Window[] Windows(double delayNs) =>
        [
            .. Window.Over(before, 0, nodesBefore, delayNs),
            .. Window.Edges(during, SampleClock.PeriodSeconds, gaussian.LengthSamples, delayNs)
                .Select(edges => new Window(0, [], 1, (sensing.UpTo(edges.To).Push - sensing.UpTo(edges.From).Push).Real)),
            .. Window.Over(after, nodesBefore, nodesAfter, delayNs),
        ];

        Window[] onTime = Windows(0);
        WeightedPoint[] outward =
            [.. model.Points.OrderBy(point => point.WeightOfE > point.WeightOfG).ThenBy(point => point.Alpha.Magnitude)];
        _variants =
        [
            .. model.Variants.Select((device, index) => new Variant(
                new DriveGradient(
                    HamiltonianOf(device, believed, model.WithDecoherence),
                    Math.Tau * (believed.QubitFrequencyHz - device.QubitFrequencyHz),
                    grid,
                    outward.Where((_, point) => point % model.Variants.Count == index),
                    levels,
                    model.Resolution.SeriesTolerance,
                    threads,
                    cancellation),
                onTime,
                device.OscillatorDelayNs == believed.OscillatorDelayNs
                    ? onTime
                    : Windows(device.OscillatorDelayNs - believed.OscillatorDelayNs),
                device.FullScaleRabiRadiansPerSecond / believed.FullScaleRabiRadiansPerSecond,
                device.FullScalePushPerSecond / believed.FullScalePushPerSecond)),
        ];
    }

    /// <param name="gradient">Receives the gradient of the accuracy; null to skip it.</param>
    /// <param name="excited">Receives Pe for each point, if given.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Evaluation Evaluate(DriveNodes drives, DriveNodes? gradient, double[]? excited = null)
    {
        gradient?.Rabi.AsSpan().Clear();
        gradient?.Push.AsSpan().Clear();
        Evaluation sum = default;
        foreach (Variant variant in _variants)
        {
            for (int step = 0; step < _areas.Length; step++)
            {
                Window window = variant.OnQubit[step];
                Complex rabi = window.Integrate(drives.Rabi) * variant.RabiGain;

                // Never quite zero where the qubit may be driven, since a silent drive still has a gradient.
                double squared = window.Weights.Length == 0
                    ? 0
                    : (((rabi.Real * rabi.Real) + (rabi.Imaginary * rabi.Imaginary)) / window.Seconds) + 1e-30;
                _areas[step] = new DriveArea(
                    rabi, squared, variant.OnOscillator[step].Integrate(drives.Push) * variant.PushGain,
                    variant.OnOscillator[step].Sensing * variant.PushGain);
            }

            Evaluation part = variant.Solver.Evaluate(_areas, gradient is null ? [] : _byArea, excited: excited);
            sum = new Evaluation(
                sum.Accuracy + part.Accuracy, sum.PhotonNumber + (part.PhotonNumber / _variants.Length), sum.Leakage + part.Leakage);
            for (int step = 0; gradient is not null && step < _areas.Length; step++)
            {
                Window window = variant.OnQubit[step];
                Complex byRabi = _byArea[step].Rabi + (_areas[step].Rabi * (2 * _byArea[step].RabiSquared / window.Seconds));
                window.Spread(byRabi * variant.RabiGain, gradient.Rabi);
                variant.OnOscillator[step].Spread(_byArea[step].Push * variant.PushGain, gradient.Push);
            }
        }

        return sum;
    }

    /// <summary>In the frame of the believed frequency, an oscillator that lies elsewhere gives every photon an energy.</summary>
    private static Hamiltonian HamiltonianOf(DeviceModel device, DeviceModel believed, bool withDecoherence)
    {
        double detuning = Math.Tau * (device.OscillatorFrequencyHz - believed.OscillatorFrequencyHz);
        PhotonEnergy Detuned(PhotonEnergy energy) => energy with { PerPhoton = energy.PerPhoton + detuning };
        return (withDecoherence ? Hamiltonian.ForTrajectories(device) : Hamiltonian.Lossless(device)) with
        {
            Levels = new EnergyLevels(Detuned(device.Levels.OnG), Detuned(device.Levels.OnE)),
        };
    }

    private sealed record Variant(DriveGradient Solver, Window[] OnQubit, Window[] OnOscillator, double RabiGain, double PushGain);

    /// <summary>A substep, as the weights in nanoseconds with which it integrates the nodes that it touches.</summary>
    private readonly record struct Window(int FirstNode, double[] Weights, double Seconds, double Sensing = 0)
    {
        /// <summary>
        /// The part of a delayed drive that each substep gets, in units of <paramref name="unitSeconds"/>. What a delay would carry past
        /// either end goes to the substep there, so that no area is lost.
        /// </summary>
        public static IEnumerable<(double From, double To)> Edges(Slice[] slices, double unitSeconds, double length, double delayNs)
        {
            int count = slices.Sum(slice => slice.Substeps);
            double Edge(int step) => step == 0 || step == count
                ? length * step / count
                : Math.Clamp((length * step / count) - (delayNs * 1e-9 / unitSeconds), 0, length);
            return Enumerable.Range(0, count).Select(step => (Edge(step), Edge(step + 1)));
        }

        public static IEnumerable<Window> Over(Slice[] slices, int firstNode, int nodes, double delayNs) =>
            Edges(slices, NodeSeconds, nodes - 1, delayNs).Select(edges =>
            {
                // A node's share is the triangle around it, whose integral up to x is this.
                static double Triangle(double x) => x <= -1 ? 0 : x >= 1 ? 1 : 0.5 + x - (x * Math.Abs(x) / 2);
                (int first, int last) = ((int)Math.Floor(edges.From), Math.Min((int)Math.Ceiling(edges.To), nodes - 1));
                IEnumerable<double> weights = Enumerable.Range(first, last - first + 1)
                    .Select(node => DrivePair.NodeNs * (Triangle(edges.To - node) - Triangle(edges.From - node)));
                return new Window(firstNode + first, [.. weights], slices[0].SubstepSeconds);
            });

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Complex Integrate(Complex[] nodes)
        {
            Complex sum = default;
            for (int node = 0; node < Weights.Length; node++)
            {
                sum += nodes[FirstNode + node] * Weights[node];
            }

            return sum;
        }

        /// <summary>The transpose of <see cref="Integrate"/>.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Spread(Complex value, Complex[] nodes)
        {
            for (int node = 0; node < Weights.Length; node++)
            {
                nodes[FirstNode + node] += value * Weights[node];
            }
        }
    }
}
