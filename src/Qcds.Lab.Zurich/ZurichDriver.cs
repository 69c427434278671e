using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Polly;
using Polly.Retry;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.Settings;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich;

/// <summary>
/// Plays programs on an HDAWG, a UHFQA and four SGS100As. It connects at the first batch of a job. Any fault switches everything off
/// and ends the session; after a transient one the next attempt connects, configures and plays the whole batch again.
/// </summary>
public sealed class ZurichDriver : IRackDriver
{
    private static readonly TimeSpan LongestBackoff = TimeSpan.FromMinutes(1);

    private readonly ZurichSettings _settings;
    private readonly IRackConnector _connector;
    private readonly ILogger _logger;
    private readonly Notices _notices;
    private readonly RackConnections _rack;
    private readonly ResiliencePipeline _retries;
    private readonly ConditionalWeakTable<PulseProgram, RackProgram> _checked = [];

    /// <summary>A LabOne connection is not safe from two threads.</summary>
    private readonly Lock _instruments = new();

    private RackSession? _session;
    private volatile DriverStatus _status;
    private string? _lastUnsafe;
    private bool _disposed;

    /// <summary>From switching an output on until all are confirmed off. A driver that never did so contacts nothing as it ends.</summary>
    private bool _mustSwitchOff;

    /// <summary>From a job's first batch until the rack is made safe.</summary>
    private volatile bool _inJob;

    /// <summary>Cancelled and replaced to end a batch or a probe that would hold up something more urgent.</summary>
    private volatile CancellationTokenSource _interruption = new();

    public ZurichDriver(ZurichSettings settings, IRackConnector connector, ILogger logger)
    {
        (_settings, _connector, _logger) = (settings, connector, logger);
        _notices = new Notices(logger);
        _rack = new RackConnections(settings, connector, _notices);
        _status = new DriverStatus(connector.IsSimulated ? "virtual-rack" : "zurich", connector.IsSimulated, OutputState.Unknown);
        _retries = settings.Attempts == 1 ? ResiliencePipeline.Empty : new ResiliencePipelineBuilder().AddRetry(RetryOptions()).Build();
    }

    public DriverStatus Status => _status;

    public LineSetup Lines => _settings.Lines;

    public BatchLimits Check(PulseProgram program) => Checked(program).Limits;

    public async Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation)
    {
        if (!Interlocked.Exchange(ref _inJob, true))
        {
            Interrupt();
        }

        using CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _interruption.Token);
        return await WithInstruments(() => Acquire(program, request, stop.Token));
    }

    public void Prepare(PulseProgram program, IReadOnlyList<int> points, CancellationToken cancellation)
    {
        try
        {
            _ = Checked(program).CoresFor(points, cancellation);
        }
        catch (Exception error) when (error is BadInputException or OperationCanceledException)
        {
            // Acquiring the batch meets the same, and switches the rack off for it.
        }
    }

    public Task MakeSafeAsync()
    {
        Interrupt();
        return WithInstruments(() =>
        {
            _inJob = false;
            if (EndSession() is { } problem)
            {
                throw new InstrumentException(problem);
            }
        });
    }

    public async Task<IReadOnlyList<Finding>?> ExamineAsync(PulseProgram sample, CancellationToken cancellation) =>
        _inJob ? null : await WithInstruments(() => _inJob ? null : Examine(sample, cancellation));

    public async Task ProbeAsync(CancellationToken cancellation)
    {
        using CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _interruption.Token);
        if (_inJob)
        {
            return;
        }

        await WithInstruments(() =>
        {
            // A job may have begun while this waited for the instruments.
            if (!_inJob)
            {
                Probe(stop.Token);
            }
        });
    }

    public async ValueTask DisposeAsync()
    {
        _disposed = true;
        try
        {
            await MakeSafeAsync();
        }
        catch (InstrumentException)
        {
            // It is in the log and the status, and throwing here would hide the fault that led to the shutdown.
        }
    }

    private void Interrupt() => Interlocked.Exchange(ref _interruption, new CancellationTokenSource()).Cancel();

    private RackProgram Checked(PulseProgram program) => _checked.GetValue(program, _ => new RackProgram(program, _settings));

    private async Task WithInstruments(Action work) => await WithInstruments(() =>
    {
        work();
        return true;
    });

    private Task<T> WithInstruments<T>(Func<T> work) => Task.Factory.StartNew(
        () =>
        {
            lock (_instruments)
            {
                return work();
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private RetryStrategyOptions RetryOptions() => new()
    {
        ShouldHandle = new PredicateBuilder().Handle<TransientFaultException>(),
        MaxRetryAttempts = _settings.Attempts - 1,
        BackoffType = DelayBackoffType.Exponential,
        Delay = _settings.Backoff,
        MaxDelay = _settings.Backoff > LongestBackoff ? _settings.Backoff : LongestBackoff,
        OnRetry = retry =>
        {
            string? cause = retry.Outcome.Exception?.Message;
            _notices.Add($"A batch was discarded and played again. {cause}");
            _status = _status with { Fault = cause };
            _ = EndSession();
            return default;
        },
    };

    private ShotBatch Acquire(PulseProgram program, BatchRequest request, CancellationToken cancellation)
    {
        // Those of a batch that failed do not belong to this one.
        _ = _notices.Take();
        try
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            RackProgram prepared = Checked(program);
            LineSetup.RequirePlayable(program, request);
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(request.ShotsPerPoint);
            ArgumentOutOfRangeException.ThrowIfGreaterThan((long)request.Points.Count * request.ShotsPerPoint, prepared.Limits.MaxShots);
            _connector.RequireAddresses();
            ShotBatch batch = _retries.Execute(token => Attempt(prepared, request, token), cancellation);
            _status = _status with { Fault = null };
            return batch with { Notices = _notices.Take() };
        }
        catch (InstrumentException error)
        {
            string attempts = error is TransientFaultException ? $" Gave up after {_settings.Attempts} attempt(s)." : "";
            string message = $"{error.Message}{attempts} {EndSession()}".TrimEnd();
            _status = _status with { Fault = message };
            throw new InstrumentException(message, error);
        }
        catch
        {
            _ = EndSession();
            throw;
        }
    }

    private ShotBatch Attempt(RackProgram program, BatchRequest request, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_session is null)
        {
            _session = new RackSession(_settings, _rack, _logger, NoteOutputs);
            _session.SetUp(cancellation);
        }

        return _session.Play(program, request, cancellation);
    }

    private void NoteOutputs(OutputState state)
    {
        _mustSwitchOff = state == OutputState.On || (state == OutputState.Unknown && _mustSwitchOff);
        _status = _status with { Outputs = state };
    }

    private IReadOnlyList<Finding> Examine(PulseProgram sample, CancellationToken cancellation)
    {
        using RackConnections rack = new(_settings, _connector, new Notices(_logger));
        RackDoctor doctor = new(_settings, _connector, rack);
        IReadOnlyList<Finding> findings = doctor.Examine(Checked(sample), cancellation);
        NoteOutputs(doctor.Outputs);
        _status = _status with { Fault = findings.FirstOrDefault(finding => finding.Verdict == Verdict.Failed)?.Detail };
        return findings;
    }

    private void Probe(CancellationToken cancellation)
    {
        using RackConnections rack = new(_settings, _connector, new Notices(_logger));
        try
        {
            _connector.RequireAddresses();
            if (rack.SwitchOff(cancellation) is { Count: > 0 } failures)
            {
                NoteOutputs(OutputState.Unknown);
                throw new InstrumentException(string.Join(' ', failures.Select(failure => failure.Error.Message).Distinct()));
            }

            NoteOutputs(OutputState.Off);
            rack.LockClocks(cancellation);
            if (_status.Fault is not null)
            {
                // Before a fault counts as mended, the rack must take all of its settings.
                new RackSession(_settings, rack, _logger, NoteOutputs).SetUp(cancellation);
            }

            _status = _status with { Fault = null };
        }
        catch (Exception error) when (error is InstrumentException or BadInputException)
        {
            if (error.Message != _status.Fault)
            {
                Log.IdleFault(_logger, error.Message);
            }

            _status = _status with { Fault = error.Message };
        }
        catch (OperationCanceledException)
        {
            // A job or the shutdown has the instruments now, and finds their state itself.
        }
    }

    /// <summary>Switches off whatever may be on, and disconnects.</summary>
    /// <returns>Null, or a sentence on what may still be on.</returns>
    private string? EndSession()
    {
        List<(object Instrument, InstrumentException Error)> failures = [];
        if (_mustSwitchOff)
        {
            failures = _rack.SwitchOff(CancellationToken.None);
            NoteOutputs(failures.Count == 0 ? OutputState.Off : OutputState.Unknown);
        }

        _session = null;
        _rack.Dispose();
        if (failures.Count == 0)
        {
            _lastUnsafe = null;
            return null;
        }

        string problem =
            $"Outputs may still be on at {string.Join(", ", failures.Select(failure => failure.Instrument))}; switch them off by hand.";
        if (problem != _lastUnsafe)
        {
            Log.NotSafe(_logger, problem, failures[0].Error.Message);
        }

        _lastUnsafe = problem;
        _status = _status with { Fault = _status.Fault?.EndsWith(problem, StringComparison.Ordinal) == true ? _status.Fault : problem };
        return problem;
    }
}
