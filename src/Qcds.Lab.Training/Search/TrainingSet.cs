using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;

namespace Qcds.Lab.Training.Search;

/// <summary>The user's points, parted into those to fit and those held out to choose by, and the objectives made from them.</summary>
internal sealed class TrainingSet
{
    private const int HeldOutOneIn = 5;

    /// <summary>A smaller class cannot spare any points, so then all are used for both.</summary>
    private const int LeastToHoldOut = 20;

    private readonly IReadOnlyList<DeviceModel>? _corners;

    public TrainingSet(Dataset dataset, DeviceParameters calibration, CalibrationUncertainty? uncertainty, bool holdOut, ulong seed)
    {
        Given = dataset;
        dataset = dataset.ForLearning();
        (Calibration, _corners, All) = (calibration, uncertainty?.Corners(calibration), WeightedPoint.Of(dataset));
        WeightedPoint[][] classes =
            [
                .. All.GroupBy(point => dataset.Labels[point.Index])
                .Select(members => members.OrderBy(point => point.Alpha.Magnitude).ToArray()),
            ];
        if (!holdOut || classes.Any(members => members.Length < LeastToHoldOut))
        {
            (Fitted, HeldOut) = (All, All);
            return;
        }

        // One at random from each five that are neighbours in |α|, so that both parts cover the whole task.
        SeededRandom random = new(seed);
        HashSet<int> held =
            [.. classes.SelectMany(members => members.Chunk(HeldOutOneIn)).Select(five => five[random.Next(five.Length)].Index)];
        (Fitted, HeldOut) = (Part(point => !held.Contains(point)), Part(held.Contains));

        WeightedPoint[] Part(Func<int, bool> contains) =>
            WeightedPoint.Of(dataset.Subset(Enumerable.Range(0, dataset.Count).Where(contains)));
    }

    public Dataset Given { get; }

    public DeviceParameters Calibration { get; }

    public WeightedPoint[] All { get; }

    public WeightedPoint[] Fitted { get; }

    public WeightedPoint[] HeldOut { get; }

    /// <summary>Good to about 1e-3, for telling candidates apart.</summary>
    public Objective Rough(IEnumerable<WeightedPoint> points, GateLayout layout) => Rough(points, layout, Calibration, _corners);

    /// <summary>
    /// As <see cref="Rough"/>, but without any Kerr terms. The compiler makes up for most of those, and without them the dispersive kernels
    /// serve, which are ten times faster. So a search finds its optima here, and they are then refined on the whole model.
    /// </summary>
    public Objective ForSearch(IEnumerable<WeightedPoint> points, GateLayout layout)
    {
        if (Calibration.Model.Levels.IsDispersive)
        {
            return Rough(points, layout);
        }

        // χ′ may be what brings β within reach, so this device gets a stronger line; its gates are the same.
        DeviceModel Dispersive(DeviceModel device) =>
            device with { SecondOrderCrossKerrHz = 0, OscillatorKerrHz = 0, DisplacementScale = 10 * device.DisplacementScale };
        return Rough(points, layout, Calibration.WithModel(Dispersive), _corners?.Select(Dispersive).ToArray());
    }

    /// <summary>Good to about 1e-4, for the last descents.</summary>
    /// <param name="withDecay">Allows for the oscillator's loss shrinking α, which is the one effect of noise that a
    /// circuit can undo.</param>
    public Objective Fine(IReadOnlyList<WeightedPoint> points, GateLayout layout, bool withDecay = false)
    {
        IEnumerable<WeightedPoint> played = _corners is null ? points : OnCorners(Coreset.Of(points, 256, 256), _corners.Count);
        double decay = withDecay ? Decoherence.Of(Calibration.Model).PhotonLossPerSecond / 2 : 0;
        return new Objective(
            new PulseModel(played, Calibration, 2e-4 / Steps(layout), _corners) { AlphaDecayPerSecond = decay }, LeakageLimit: 3e-4);
    }

    /// <summary>Good to a few times 1e-5, and on the calibrated device alone, for the figures that are reported.</summary>
    public Objective Exact(GateLayout layout) =>
        new(new PulseModel(All, Calibration, 1e-5 / Steps(layout)), LeakageLimit: 2e-6 * Steps(layout));

    /// <summary>On a coreset of at most this many points.</summary>
    public ClassResponse Response(
        Circuit circuit, PhysicsModel model, IReadOnlyList<WeightedPoint> points, int most, CancellationToken cancellation)
    {
        // A deep circuit is dearer for each point, and so faint under noise that fewer will do.
        int count = Math.Clamp(most * 40 / Math.Max(circuit.Depth + circuit.UndoneLayers.Count, 1), most / 4, most);
        WeightedPoint[] few = Coreset.Of(points, count, count);
        PointSet alphas = new(circuit.Source, [.. few.Select(point => point.Alpha)]);
        return new ClassResponse(few, Prediction.ExcitedProbability(circuit, alphas, Calibration, model, cancellation: cancellation));
    }

    /// <summary>The errors of the steps add up, so a deeper circuit needs each to be smaller.</summary>
    private static int Steps(GateLayout layout) => Math.Max(layout.UndoneDepth, 12);

    private Objective Rough(
        IEnumerable<WeightedPoint> points, GateLayout layout, DeviceParameters calibration, IReadOnlyList<DeviceModel>? corners) =>
        new(new PulseModel(OnCorners(points, copies: 2), calibration, 2.4e-3 / Steps(layout), corners), LeakageLimit: 4e-3);

    /// <summary>Under an uncertain calibration, each point is played on this many of its corners.</summary>
    private IEnumerable<WeightedPoint> OnCorners(IEnumerable<WeightedPoint> points, int copies) => _corners is null
        ? points
        : points.SelectMany(point => point.Copies(copies));
}
