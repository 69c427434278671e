using System.Threading.Channels;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.Service.Tests;

/// <summary>A simulator that plays a batch only when the test lets it, so that tests of the queue need no sleeps.</summary>
internal sealed class SteppedDriver : IDriver
{
    private readonly SimulatorDriver _inner = new(new SimulatorSettings(new DeviceModel()), TimeProvider.System);
    private readonly Channel<Exception?> _steps = Channel.CreateUnbounded<Exception?>();
    private readonly Channel<BatchRequest> _asked = Channel.CreateUnbounded<BatchRequest>();
    private volatile bool _outputsOn;

    public string? Fault { get; set; }

    public DriverStatus Status => _inner.Status with { Outputs = _outputsOn ? OutputState.On : OutputState.Off, Fault = Fault };

    public LineSetup Lines => _inner.Lines;

    public void Install(IServiceCollection services) => services.AddSingleton<IDriver>(this);

    public void Allow(int batches)
    {
        for (int batch = 0; batch < batches; batch++)
        {
            _steps.Writer.TryWrite(null);
        }
    }

    public void FailNext(Exception error) => _steps.Writer.TryWrite(error);

    /// <summary>The next batch that the service has asked for, whether or not it has been allowed yet.</summary>
    public Task<BatchRequest> AskedAsync() => _asked.Reader.ReadAsync().AsTask().WaitAsync(Expect.Patience);

    public BatchLimits Check(PulseProgram program) => new(MaxPoints: 2, MaxShots: 64);

    public async Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation)
    {
        _outputsOn = true;
        _asked.Writer.TryWrite(request);
        return await _steps.Reader.ReadAsync(cancellation) is { } error
            ? throw error
            : await _inner.AcquireAsync(program, request, cancellation);
    }

    public Task MakeSafeAsync()
    {
        _outputsOn = false;
        return Task.CompletedTask;
    }

    public ValueTask DisposeAsync() => _inner.DisposeAsync();
}
