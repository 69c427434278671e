using Qcds.Lab.Core;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator;

/// <summary>Plays programs straight into a virtual device.</summary>
internal sealed class SimulatorDriver(SimulatorSettings settings, TimeProvider time) : IDriver
{
    private readonly VirtualDevice _device = new(settings, time);
    private volatile bool _outputsOn;

    public DriverStatus Status => new("simulator", IsSimulated: true, _outputsOn ? OutputState.On : OutputState.Off);

    /// <summary>The limits only bound the memory of a batch.</summary>
    public BatchLimits Check(PulseProgram program)
    {
        _ = program.ShotAt(0).TriggerSample();
        return new BatchLimits(MaxPoints: 256, MaxShots: 1 << 20);
    }

    public async Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation)
    {
        _outputsOn = true;
        try
        {
            Task instrumentTime = settings.RealTime
                ? Task.Delay(TimeSpan.FromSeconds(program.DurationSeconds(request.Points, request.ShotsPerPoint)), time, cancellation)
                : Task.CompletedTask;
            IqShot[] shots = await Task.Run(() => _device.Play([.. request.Points.Select(RepetitionsOf)], cancellation), cancellation);
            await instrumentTime;
            return new ShotBatch(request, shots);
        }
        catch
        {
            _outputsOn = false;
            throw;
        }

        Repetitions RepetitionsOf(int point) =>
            new(program.ShotAt(point), SeededRandom.Derive(request.Seed, point), request.FirstShot, request.ShotsPerPoint);
    }

    public Task MakeSafeAsync()
    {
        _outputsOn = false;
        return Task.CompletedTask;
    }

    public ValueTask DisposeAsync() => new(MakeSafeAsync());
}
