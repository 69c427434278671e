using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>What the dispersive kernels work out once for a <see cref="PulseModel"/>. Safe from any thread.</summary>
public sealed class DispersiveModel
{
    private readonly PulseModel _model;
    private readonly Lock _tabulating = new();
    private readonly Dictionary<int, TruncatedModel> _truncations = [];

    public DispersiveModel(PulseModel model)
    {
        _model = model;
        DeviceResponse[] responses = [.. model.Variants.Select(device => new DeviceResponse(model.Calibration, device))];
        QubitPulse[][] rotations = [.. responses.Select(response => ReducedPulseTable.ThetaNodes.Select(response.Rotation).ToArray())];
        Devices = [.. Enumerable.Range(0, PulseModel.Lanes).Select(lane => responses[lane % responses.Length])];
        Rotations = [.. Enumerable.Range(0, PulseModel.Lanes).Select(lane => rotations[lane % responses.Length])];
    }

    /// <summary>By lane.</summary>
    public IReadOnlyList<DeviceResponse> Devices { get; }

    /// <summary>By lane, at <see cref="ReducedPulseTable.ThetaNodes"/>.</summary>
    public IReadOnlyList<QubitPulse[]> Rotations { get; }

    public TruncatedModel At(int levels, CancellationToken cancellation = default)
    {
        lock (_tabulating)
        {
            return _truncations.GetValueOrDefault(levels) ?? (_truncations[levels] = new TruncatedModel(_model, levels, cancellation));
        }
    }
}
