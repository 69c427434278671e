using Microsoft.Extensions.Logging;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;
using Qcds.Lab.VirtualRack.Signals;
using Qcds.Lab.Zurich;

namespace Qcds.Lab.VirtualRack;

/// <summary>The Zurich driver, unchanged, on a rack of its own. All that this adds is to hand each batch's seed to the rack.</summary>
public sealed class VirtualRackDriver : IRackDriver
{
    private readonly ZurichDriver _zurich;

    /// <param name="device">Null for the virtual device of the settings.</param>
    /// <param name="intercept">Puts something between the driver and the rack.</param>
    public VirtualRackDriver(
        VirtualRackSettings settings,
        TimeProvider time,
        ILogger logger,
        DevicePlay? device = null,
        Func<IRackConnector, IRackConnector>? intercept = null)
    {
        Rack = new EmulatedRack(settings, device ?? new VirtualDevice(settings.Simulator, time).Play, time);
        _zurich = new ZurichDriver(settings.Zurich, intercept?.Invoke(Rack) ?? Rack, logger);
    }

    public EmulatedRack Rack { get; }

    public DriverStatus Status => _zurich.Status;

    public LineSetup Lines => _zurich.Lines;

    public BatchLimits Check(PulseProgram program) => _zurich.Check(program);

    public Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation)
    {
        Rack.Fridge.Noise = request;
        return _zurich.AcquireAsync(program, request, cancellation);
    }

    public Task MakeSafeAsync() => _zurich.MakeSafeAsync();

    public Task<IReadOnlyList<Finding>?> ExamineAsync(PulseProgram sample, CancellationToken cancellation) =>
        _zurich.ExamineAsync(sample, cancellation);

    public Task ProbeAsync(CancellationToken cancellation) => _zurich.ProbeAsync(cancellation);

    public async ValueTask DisposeAsync()
    {
        await _zurich.DisposeAsync();
        Rack.Dispose();
    }
}
