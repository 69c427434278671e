using System.Runtime.Intrinsics;

namespace Qcds.Lab.Physics.Gradients;

/// <summary>The tables of a <see cref="PulseModel"/> at one cutoff.</summary>
internal sealed class TruncatedModel
{
    /// <summary>Beyond this the rescaling in <see cref="DriftOperator"/> would leave the range of floats.</summary>
    public const int MaxLevels = 160;

    public static readonly ThetaWeights EchoWeights = WeightsAt(Math.PI);

    private readonly DriftOperator _halfEcd;
    private readonly DriftOperator _idle;
    private readonly double _tolerance;
    private readonly double _distancePerAlpha;
    private readonly double _distancePerBeta;

    /// <summary>Series are sized for this photon number. The levels above it are nearly empty, or the cutoff would be too low.</summary>
    private readonly double _photons;

    public TruncatedModel(PulseModel model, int levels, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(levels, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levels, MaxLevels);
        (_tolerance, _photons) = (model.Tolerance, levels * levels / (2.0 * (levels + 8)));
        _halfEcd = new DriftOperator([.. model.Devices.Select(device => device.HalfEcd)], levels);
        _idle = new DriftOperator([.. model.Devices.Select(device => device.Idle)], levels);
        _distancePerAlpha = model.Devices.Max(device => device.HalfEcd.PerAlpha.Magnitude * device.SensingGain);
        _distancePerBeta = model.Devices.Max(device => device.HalfEcd.PerBeta.Magnitude);
        CoreTable Tabulate(Vector512<float> alpha)
        {
            cancellation.ThrowIfCancellationRequested();
            return new(model.Devices, model.Rotations, alpha, _photons + 1, _tolerance);
        }

        Probe = new PointBlock(PulseModel.Filled([]), model.Devices, Tabulate);
        Blocks = [.. model.Blocks.Select(points => new PointBlock(points, model.Devices, Tabulate))];
    }

    /// <summary>Before sensing all points are alike, so one block at α = 0 serves them all.</summary>
    public PointBlock Probe { get; }

    public PointBlock[] Blocks { get; }

    public DriftOperator Drift(StepKind kind) => kind == StepKind.Idle ? _idle : _halfEcd;

    /// <remarks>A block's first point is its largest.</remarks>
    public int DriftSteps(PointBlock block, double largestBeta) =>
        DriftOperator.StepsFor(
            (_distancePerAlpha * block.Points[0].Alpha.Magnitude) + (_distancePerBeta * largestBeta), _photons, _tolerance);

    private static ThetaWeights WeightsAt(double theta)
    {
        (ThetaWeights value, ThetaWeights slope) = (default, default);
        CoreTable.Weigh(theta, ref value, ref slope);
        return value;
    }
}
