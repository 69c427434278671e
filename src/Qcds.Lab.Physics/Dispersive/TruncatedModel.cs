using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>The tables of a <see cref="PulseModel"/> at one cutoff.</summary>
public sealed class TruncatedModel
{
    /// <summary>Beyond this the rescaling in <see cref="FreeEvolutionOperator"/> would leave the range of floats.</summary>
    public const int MaxLevels = 160;

    public static readonly ThetaWeights EchoWeights = WeightsAt(Math.PI);

    private readonly FreeEvolutionOperator _halfEcd;
    private readonly FreeEvolutionOperator _idle;
    private readonly double _tolerance;
    private readonly double _distancePerAlpha;
    private readonly double _distancePerBeta;

    /// <summary>Series are sized for this photon number. The levels above it are nearly empty, or the cutoff would be too low.</summary>
    private readonly double _photons;

    public TruncatedModel(PulseModel model, int levels, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(levels, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(levels, MaxLevels);
        IReadOnlyList<DeviceResponse> devices = model.Dispersive.Devices;

        // A state lies around the middle of a high cutoff. In a low one, about eight levels go to its thin tail, which pulls the middle
        // down by the factor levels / (levels + 8). The rule is empirical; the tests hold the result to the general solver.
        (_tolerance, _photons) = (model.Tolerance, levels * levels / (2.0 * (levels + 8)));
        _halfEcd = new FreeEvolutionOperator([.. devices.Select(device => device.HalfEcd)], levels);
        _idle = new FreeEvolutionOperator([.. devices.Select(device => device.Idle)], levels);
        _distancePerAlpha = devices.Max(device => device.HalfEcd.PerAlpha.Magnitude * device.SensingGain);
        _distancePerBeta = devices.Max(device => device.HalfEcd.PerBeta.Magnitude);
        ReducedPulseTable Tabulate(Vector512<float> alpha)
        {
            cancellation.ThrowIfCancellationRequested();
            return new(devices, model.Dispersive.Rotations, alpha, _photons + 1, _tolerance);
        }

        Probe = new PointBlock(WeightedPoint.Filled([]), devices, Tabulate);
        Blocks = [.. model.Blocks.Select(points => new PointBlock(points, devices, Tabulate))];
    }

    /// <summary>Before sensing all points are alike, so one block at α = 0 serves them all.</summary>
    public PointBlock Probe { get; }

    public PointBlock[] Blocks { get; }

    public FreeEvolutionOperator Free(StepKind kind) => kind == StepKind.Idle ? _idle : _halfEcd;

    /// <remarks>A block's first point is its largest.</remarks>
    public int DisplacementSteps(PointBlock block, double largestBeta) =>
        FreeEvolutionOperator.StepsFor(
            (_distancePerAlpha * block.Points[0].Alpha.Magnitude) + (_distancePerBeta * largestBeta), _photons, _tolerance);

    private static ThetaWeights WeightsAt(double theta)
    {
        (ThetaWeights value, ThetaWeights derivative) = (default, default);
        ReducedPulseTable.Weigh(theta, ref value, ref derivative);
        return value;
    }
}
