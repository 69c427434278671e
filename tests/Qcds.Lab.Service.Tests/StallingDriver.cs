using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Service.Tests;

/// <summary>Holds a batch until it is cancelled, so that a test can stop a job at a known place however slow the test is.</summary>
internal sealed class StallingDriver(IDriver inner, Func<bool> stalls) : IDriver
{
    public DriverStatus Status => inner.Status;

    public LineSetup Lines => inner.Lines;

    public BatchLimits Check(PulseProgram program) => inner.Check(program);

    public async Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation)
    {
        if (stalls())
        {
            await Task.Delay(Timeout.Infinite, cancellation);
        }

        return await inner.AcquireAsync(program, request, cancellation);
    }

    public Task MakeSafeAsync() => inner.MakeSafeAsync();

    public ValueTask DisposeAsync() => inner.DisposeAsync();
}
