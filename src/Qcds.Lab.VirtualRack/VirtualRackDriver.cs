using Microsoft.Extensions.Logging;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;
using Qcds.Lab.VirtualRack.Signals;
using Qcds.Lab.Zurich;

namespace Qcds.Lab.VirtualRack;

/// <summary>The Zurich driver, unchanged, on a rack of its own. All that this adds is to hand each batch's seed to the rack.</summary>
internal sealed class VirtualRackDriver : IDriver
{
    /// <param name="device">Null for the virtual device of the settings.</param>
    /// <param name="intercept">Puts something between the driver and the rack.</param>
    public VirtualRackDriver(
        VirtualRackSettings settings, TimeProvider time, ILogger logger, DevicePlay? device = null, Func<IRackConnector, IRackConnector>? intercept = null)
    {
        Rack = new EmulatedRack(settings, device ?? new VirtualDevice(settings.Simulator, time).Play, time);
        Zurich = new ZurichDriver(settings.Zurich, intercept?.Invoke(Rack) ?? Rack, logger);
    }

    public EmulatedRack Rack { get; }

    public ZurichDriver Zurich { get; }

    public DriverStatus Status => Zurich.Status;

    public BatchLimits Check(PulseProgram program) => Zurich.Check(program);

    public Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation)
    {
        Rack.Fridge.Noise = request;
        return Zurich.AcquireAsync(program, request, cancellation);
    }

    public Task MakeSafeAsync() => Zurich.MakeSafeAsync();

    public async ValueTask DisposeAsync()
    {
        await Zurich.DisposeAsync();
        Rack.Dispose();
    }
}
