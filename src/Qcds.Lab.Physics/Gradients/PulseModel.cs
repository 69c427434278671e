using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.General;

namespace Qcds.Lab.Physics.Gradients;

/// <summary>The pulse model of some points at one calibration, for any circuit. Safe from any thread.</summary>
public sealed class PulseModel
{
    public const int Lanes = ComplexLanes.Count;

    private readonly Lazy<DispersiveModel> _dispersive;

    /// <param name="tolerance">The error allowed in each gate, in amplitude.</param>
    /// <param name="devices">
    /// What the device may really be, if not as calibrated: a number of variants that divides 16. Each point is played on one of them,
    /// so the accuracy averages over them at little extra cost.
    /// </param>
    public PulseModel(
        IEnumerable<WeightedPoint> points, DeviceParameters calibration, double tolerance, IReadOnlyList<DeviceModel>? devices = null)
    {
        (Calibration, Variants, Tolerance) = (calibration, devices ?? [calibration.Model], tolerance);
        ArgumentOutOfRangeException.ThrowIfNotEqual(Lanes % Variants.Count, 0, nameof(devices));
        Blocks = [.. WeightedPoint.InBlocks(points)];
        _dispersive = new Lazy<DispersiveModel>(() => new DispersiveModel(this));
    }

    public DeviceParameters Calibration { get; }

    /// <summary>The lanes of each block take them in turn.</summary>
    public IReadOnlyList<DeviceModel> Variants { get; }

    /// <summary>Lets the sensed displacement shrink, which is the smooth part of photon loss. The pulse model proper has 0.</summary>
    public double AlphaDecayPerSecond { get; init; }

    public double Tolerance { get; }

    internal Resolution Resolution => Tolerance >= 1e-4 ? Resolution.Rough : Tolerance >= 5e-6 ? Resolution.Medium : Resolution.Fine;

    public IReadOnlyList<WeightedPoint[]> Blocks { get; }

    /// <summary>Whether the dispersive kernels can take it.</summary>
    public bool IsDispersive => Variants.Append(Calibration.Model).All(device => device.Levels.IsDispersive);

    /// <summary>The dispersive kernels' tables, for a model that they can take.</summary>
    public DispersiveModel Dispersive =>
        IsDispersive ? _dispersive.Value : throw new InvalidOperationException("The dispersive kernels cannot take Kerr terms.");

    /// <summary>On the dispersive kernels where they can take the model, and on the general solver otherwise.</summary>
    /// <param name="threads">0 for one a core.</param>
    /// <param name="cancellation">Makes an evaluation throw, within one block of points.</param>
    public IEvaluator Evaluator(GateLayout layout, int levels, int threads = 0, CancellationToken cancellation = default) => IsDispersive
        ? new DispersiveGradient(this, layout, levels, threads, cancellation)
        : new GateGradient(this, layout, levels, threads, cancellation);
}
