using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging.Abstractions;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.VirtualRack.Sources;
using Qcds.Lab.Zurich;
using Qcds.Lab.Zurich.Settings;
using Qcds.Lab.Zurich.Tests.Support;

namespace Qcds.Lab.Benchmarks;

/// <summary>What one job cost, from its first batch until the rack was off again.</summary>
internal sealed class HostCosts
{
    public int Batches { get; set; }

    public double PlayingSeconds { get; set; }

    /// <summary>How often the sources had to settle before a batch.</summary>
    public int Settlings { get; set; }

    /// <summary>Everything that waited for an answer.</summary>
    public long Calls { get; set; }

    /// <summary>Of calls made side by side, only those on the busiest connection count. Nor do those while a source settles.</summary>
    public long RoundTrips { get; set; }

    public long UploadedBytes { get; set; }

    public int Compilations { get; set; }

    /// <summary>Of all threads, without the emulated instruments' and without what was done while a batch played.</summary>
    public double CpuSeconds { get; set; }

    /// <summary>The part of that which the job spent outside the driver: compiling pulses, storing and fitting.</summary>
    public double JobCpuSeconds { get; set; }
}

/// <summary>The virtual rack with a meter on every connection. It counts, and reads CPU clocks, so load hardly moves its figures.</summary>
internal sealed class TimedRack : IDriver
{
    /// <summary>The default of zurich.settle_seconds, which the rack's configs set to 0 only to be quick.</summary>
    public const double SettleSeconds = 0.1;

    public const double RoundTripSeconds = 1e-3;

    private const int LinuxThreadCpuClock = 3;

    [ThreadStatic]
    private static double _tapCpuSeconds;

    private readonly Lock _counting = new();
    private readonly ConcurrentDictionary<string, ScpiServer> _taps = [];
    private readonly Interceptor _interceptor;
    private readonly VirtualRackDriver _driver;
    private readonly ActivityListener _listener;
    private HostCosts _costs = new();
    private TaskCompletionSource<HostCosts> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Dictionary<object, int>? _sideBySide;
    private double _leftCpuSeconds;
    private long? _roundTripsAtRetuning;

    public TimedRack(VirtualRackSettings settings)
    {
        _interceptor = new Interceptor { Handle = Meter, Open = Connect, AddressOf = Tap };
        _driver = new VirtualRackDriver(settings, TimeProvider.System, NullLogger.Instance, intercept: _interceptor.Before);
        _listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Qcds.Lab.Zurich",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStarted = _ => _sideBySide = [],
            ActivityStopped = _ => (_costs.RoundTrips, _sideBySide) =
                (_costs.RoundTrips + _sideBySide!.Values.DefaultIfEmpty().Max(), null),
        };
        ActivitySource.AddActivityListener(_listener);
    }

    /// <summary>Ends with the next job that plays something.</summary>
    public Task<HostCosts> NextJob => _ended.Task;

    public DriverStatus Status => _driver.Status;

    public LineSetup Lines => _driver.Lines;

    private static double ProcessCpuSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    private static double ThreadCpuSeconds => clock_gettime(LinuxThreadCpuClock, out Timespec time) == 0
        ? time.Seconds + (time.Nanoseconds / 1e9)
        : throw new PlatformNotSupportedException("The study reads Linux's CPU clock of a thread.");

    public BatchLimits Check(PulseProgram program) => _driver.Check(program);

    public void Prepare(PulseProgram program, IReadOnlyList<int> points, CancellationToken cancellation) =>
        _driver.Prepare(program, points, cancellation);

    public Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation) =>
        AcquireWhileAsync(program, request, () => { }, cancellation);

    /// <summary>The other work is done afterwards, so that it can be timed alone. What the batch would not have covered counts.</summary>
    public async Task<ShotBatch> AcquireWhileAsync(
        PulseProgram program, BatchRequest request, Action meanwhile, CancellationToken cancellation)
    {
        ShotBatch batch = await InDriverAsync(() => _driver.AcquireAsync(program, request, cancellation));
        double seconds = program.DurationSeconds(request.Points, request.ShotsPerPoint);
        meanwhile();
        _interceptor.Calls.Clear();
        _costs.CpuSeconds += Math.Max(ProcessCpuSeconds - _leftCpuSeconds - seconds, 0);
        (_costs.Batches, _costs.PlayingSeconds, _leftCpuSeconds) = (_costs.Batches + 1, _costs.PlayingSeconds + seconds, ProcessCpuSeconds);
        return batch;
    }

    public async Task MakeSafeAsync()
    {
        await InDriverAsync(async () =>
        {
            await _driver.MakeSafeAsync();
            return true;
        });
        (HostCosts costs, TaskCompletionSource<HostCosts> ended) = (_costs, _ended);
        _costs = new HostCosts();
        if (costs.Batches > 0)
        {
            _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
            ended.SetResult(costs);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _driver.DisposeAsync();
        _listener.Dispose();
        _taps.Values.ToList().ForEach(tap => tap.Dispose());
    }

    [DllImport("libc")]
    private static extern int clock_gettime(int clock, out Timespec time);

    private async Task<T> InDriverAsync<T>(Func<Task<T>> work)
    {
        double entered = ProcessCpuSeconds;
        double inJob = _costs.Batches > 0 ? entered - _leftCpuSeconds : 0;
        T result = await work();
        _leftCpuSeconds = ProcessCpuSeconds;
        _costs.JobCpuSeconds += inJob;
        _costs.CpuSeconds += inJob + _leftCpuSeconds - entered;
        return result;
    }

    private Zurich.LabOne.ILabOneLink Connect(IRackConnector rack)
    {
        Zurich.LabOne.ILabOneLink link = rack.OpenLabOne();
        Count(link);
        return link;
    }

    private object? Meter(LinkCall call, Func<object?> proceed)
    {
        double start = ThreadCpuSeconds;
        object? result = proceed();
        if (call is { Method: "SetIntegerAndConfirm", Path: "/dev8000/awgs/0/enable" } && _roundTripsAtRetuning is { } retuned)
        {
            _costs.RoundTrips -= Math.Clamp(_costs.RoundTrips - retuned, 0, (long)(SettleSeconds / RoundTripSeconds));
            (_costs.Settlings, _roundTripsAtRetuning) = (_costs.Settlings + 1, null);
        }

        int bytes = call.Arguments.ElementAtOrDefault(1) switch
        {
            Array vector => Buffer.ByteLength(vector),
            string text => text.Length,
            _ => 0,
        };
        _costs.Compilations += call.Method == "LoadProgram" ? 1 : 0;
        Count(call.Link!, bytes);
        _roundTripsAtRetuning = call.Path.EndsWith("/offset", StringComparison.Ordinal) ? _costs.RoundTrips : _roundTripsAtRetuning;
        LeaveOut(ThreadCpuSeconds - start);
        return result;
    }

    /// <summary>A source answers only questions, so a command costs no round trip of its own.</summary>
    private IPEndPoint Tap(IRackConnector rack, SourceSettings source)
    {
        Count(source.Line);
        return _taps.GetOrAdd(source.Line, _ => new ScpiServer(line =>
        {
            string? answer = _driver.Rack.SourceOf(source).Execute(line);
            if (answer is not null)
            {
                Count(source.Line);
            }
            else
            {
                // The settling starts once the setting has been checked and read back.
                _roundTripsAtRetuning = _costs.RoundTrips + 2;
            }

            // The whole of this thread belongs to the emulated source.
            double now = ThreadCpuSeconds;
            LeaveOut(now - _tapCpuSeconds);
            _tapCpuSeconds = now;
            return answer;
        })).Address;
    }

    private void LeaveOut(double emulationSeconds)
    {
        lock (_counting)
        {
            _costs.CpuSeconds -= emulationSeconds;
        }
    }

    private void Count(object connection, int bytes = 0)
    {
        lock (_counting)
        {
            _costs.Calls++;
            _costs.UploadedBytes += bytes;
            _costs.RoundTrips += _sideBySide is null ? 1 : 0;
            _sideBySide?[connection] = _sideBySide.GetValueOrDefault(connection) + 1;
        }
    }

    private readonly record struct Timespec(long Seconds, long Nanoseconds);
}
