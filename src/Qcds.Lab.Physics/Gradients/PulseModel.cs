using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;

namespace Qcds.Lab.Physics.Gradients;

/// <summary>The pulse model of some points at one calibration, for any circuit. Safe from any thread.</summary>
internal sealed class PulseModel
{
    public const int Lanes = ComplexLanes.Count;

    private readonly Lock _tabulating = new();
    private readonly Dictionary<int, TruncatedModel> _truncations = [];

    /// <param name="tolerance">The error allowed in each step's series, in amplitude.</param>
    /// <param name="devices">
    /// What the device may really be, if not as calibrated: a number of variants that divides 16. Each point is played on one of them,
    /// so the accuracy averages over them at no extra cost.
    /// </param>
    public PulseModel(
        IEnumerable<WeightedPoint> points, DeviceParameters calibration, double tolerance, IReadOnlyList<DeviceModel>? devices = null)
    {
        DeviceResponse[] responses = [.. (devices ?? [calibration.Model]).Select(device => new DeviceResponse(calibration, device))];
        ArgumentOutOfRangeException.ThrowIfNotEqual(Lanes % responses.Length, 0, nameof(devices));
        QubitPulse[][] rotations = [.. responses.Select(response => CoreTable.ThetaNodes.Select(response.Rotation).ToArray())];
        Devices = [.. Enumerable.Range(0, Lanes).Select(lane => responses[lane % responses.Length])];
        Rotations = [.. Enumerable.Range(0, Lanes).Select(lane => rotations[lane % responses.Length])];
        Tolerance = tolerance;

        // Neighbours in |α| share a block, so that the inner blocks get by with shorter series.
        Blocks = [.. points.OrderByDescending(point => point.Alpha.Magnitude).Chunk(Lanes).Select(Filled)];
    }

    /// <summary>Lets the sensed displacement shrink, which is the smooth part of photon loss. The pulse model proper has 0.</summary>
    public double AlphaDecayPerSecond { get; init; }

    public double Tolerance { get; }

    /// <summary>By lane.</summary>
    public IReadOnlyList<DeviceResponse> Devices { get; }

    /// <summary>By lane, at <see cref="CoreTable.ThetaNodes"/>.</summary>
    public IReadOnlyList<QubitPulse[]> Rotations { get; }

    public IReadOnlyList<WeightedPoint[]> Blocks { get; }

    public static WeightedPoint[] Filled(WeightedPoint[] points) =>
        [.. points, .. Enumerable.Repeat(new WeightedPoint(-1, 0, 0, 0), Lanes - points.Length)];

    public TruncatedModel At(int levels, CancellationToken cancellation = default)
    {
        lock (_tabulating)
        {
            return _truncations.GetValueOrDefault(levels) ?? (_truncations[levels] = new TruncatedModel(this, levels, cancellation));
        }
    }
}
