using Microsoft.Extensions.Logging;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;
using Qcds.Lab.VirtualRack.Signals;
using Qcds.Lab.Zurich;

namespace Qcds.Lab.VirtualRack;

/// <summary>
/// The Zurich driver, unchanged, on a rack of its own. All that this adds is to hand the rack each batch's seed, and the means to
/// cancel its simulation.
/// </summary>
public sealed class VirtualRackDriver : IRackDriver
{
    private readonly ZurichDriver _zurich;
    private CancellationToken _batchCancellation;

    /// <param name="device">Null for the virtual device of the settings.</param>
    /// <param name="intercept">Puts something between the driver and the rack.</param>
    public VirtualRackDriver(
        VirtualRackSettings settings,
        TimeProvider time,
        ILogger logger,
        DevicePlay? device = null,
        Func<IRackConnector, IRackConnector>? intercept = null)
    {
        DevicePlay play = device ?? new VirtualDevice(settings.Simulator, time).Play;
        Rack = new EmulatedRack(settings, (shots, _) => play(shots, _batchCancellation), time);
        _zurich = new ZurichDriver(settings.Zurich, intercept?.Invoke(Rack) ?? Rack, logger);
    }

    public EmulatedRack Rack { get; }

    public DriverStatus Status => _zurich.Status;

    public LineSetup Lines => _zurich.Lines;

    public BatchLimits Check(PulseProgram program) => _zurich.Check(program);

    public Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation)
    {
        (Rack.Fridge.Noise, _batchCancellation) = (request, cancellation);
        return _zurich.AcquireAsync(program, request, cancellation);
    }

    public void Prepare(PulseProgram program, IReadOnlyList<int> points, CancellationToken cancellation) =>
        _zurich.Prepare(program, points, cancellation);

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
