using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Instruments;
using Qcds.Lab.Zurich.Settings;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich;

/// <summary>
/// The rack from its set-up to the end of a job or the first fault. Nothing is carried over to the next session,
/// since anyone may have changed an instrument in between.
/// </summary>
/// <param name="noteOutputs">Hears whether the set-up could switch everything off, and of the first output before it comes on.</param>
internal sealed class RackSession(ZurichSettings settings, RackConnections rack, ILogger logger, Action<OutputState> noteOutputs)
{
    private bool _outputsOn;

    /// <summary>When the cores were last seen to have stopped, and when a source or an offset last changed.</summary>
    private long _stoppedTimestamp, _retunedTimestamp;

    /// <summary>Connects, and leaves everything configured and off.</summary>
    public void SetUp(CancellationToken cancellation)
    {
        // A process that crashed may have left anything on, so one instrument that fails must not keep us from the others.
        if (rack.SwitchOff(cancellation) is [var first, ..] failures)
        {
            noteOutputs(OutputState.Unknown);
            throw failures.Select(failure => failure.Error).FirstOrDefault(error => error is not TransientFaultException, first.Error);
        }

        noteOutputs(OutputState.Off);
        _stoppedTimestamp = Stopwatch.GetTimestamp();
        string release = rack.LabOneRelease();
        Log.Connected(logger, release);
        rack.LockClocks(cancellation);
        rack.Hdawg.SeparateCores();
        rack.SideBySide(
        [
            .. rack.Hdawg.Configuration(),
            .. rack.Uhfqa.Setup.Configuration(),
            .. settings.Sources.Select(source => (Action)(() => Configure(source, cancellation))),
        ]);
        rack.SideBySide(() => ErrorLog.Clear(rack.Hdawg.Nodes), () => ErrorLog.Clear(rack.Uhfqa.Nodes));
    }

    public ShotBatch Play(RackProgram program, BatchRequest request, CancellationToken cancellation)
    {
        Load(program, request, cancellation);

        // The shots of a batch may follow each other closely, after a reset. Its first has nothing before it but this rest.
        Wait.Since(_stoppedTimestamp, settings.RestTime, cancellation);
        Wait.Since(_retunedTimestamp, settings.SettleTime, cancellation);
        rack.Hdawg.Start();
        AwaitResults(TimeSpan.FromSeconds(program.Pulses.DurationSeconds(request.Points, request.ShotsPerPoint)), cancellation);
        bool stopped = Wait.Until(HasStopped, settings.ResultTimeout + WaitAfterLastShot(program), cancellation);
        _stoppedTimestamp = Stopwatch.GetTimestamp();

        // Causes are listed before their symptoms, so that the message names what to mend.
        ShotBatch? batch = null;
        rack.SideBySide(
        [
            .. rack.Hdawg.HealthChecks(cancellation),
            () => rack.Uhfqa.CheckHealth(cancellation),
            () => rack.Hdawg.Nodes.RequireOn(rack.Hdawg.WaveOutputs),
            () => rack.Uhfqa.Nodes.RequireOn([0, 1]),
            .. settings.Sources.Select(source => (Action)rack.Source(source).CheckHealth),
            stopped ? rack.Uhfqa.CheckHoldOff : () => throw new TransientFaultException(
                $"{settings.Hdawg.Device}: time-out; it is still running after the batch should have ended."),
            () => batch = rack.Uhfqa.Finish(program.Readout, request),
        ]);
        return batch!;
    }

    private static TimeSpan WaitAfterLastShot(RackProgram program) =>
        TimeSpan.FromSeconds(program.Pulses.WaitSamples * Pulses.SampleClock.PeriodSeconds);

    private bool HasStopped()
    {
        bool[] stopped = new bool[settings.Drives.Count];
        rack.SideBySide([.. settings.Drives.Select((drive, index) => (Action)(() => stopped[index] = rack.Hdawg.HasStopped(drive.Core)))]);
        return !stopped.Contains(false);
    }

    private void Configure(SourceSettings line, CancellationToken cancellation)
    {
        Sgs100a source = rack.Source(line);
        source.LockReference(settings.LockWatchTime, cancellation);
        if (line == settings.Pump.Source)
        {
            source.ConfigurePump(settings.Pump);
        }
        else
        {
            source.ConfigureCarrier();
        }
    }

    /// <summary>Leaves the UHFQA armed and the HDAWG ready to start. The sources are tuned early, to settle during the uploads.</summary>
    private void Load(RackProgram program, BatchRequest request, CancellationToken cancellation)
    {
        if (Retune(program))
        {
            _retunedTimestamp = Stopwatch.GetTimestamp();
        }

        CoreUpload[] cores = program.CoresFor(request.Points, cancellation);

        // One at a time, since nothing says that the vendor's compiler can run twice at once.
        Array.ForEach(cores, core => rack.Hdawg.LoadProgram(core, cancellation));
        rack.Uhfqa.Load(program.Readout, cancellation);
        if (!_outputsOn)
        {
            SwitchOn(cancellation);
            _retunedTimestamp = Stopwatch.GetTimestamp();
        }

        rack.SideBySide(
        [
            () => rack.Uhfqa.Arm(program.Readout, request.ShotCount, cancellation),
            .. cores.SelectMany(core => rack.Hdawg.Memory.WaveWrites(core, cancellation)),
            .. rack.Hdawg.Memory.CountWrites(request),
        ]);
        rack.SideBySide([.. cores.SelectMany(core => rack.Hdawg.Memory.TableWrites(core, cancellation))]);
    }

    /// <returns>Whether anything changed that must settle.</returns>
    private bool Retune(RackProgram program)
    {
        Sgs100a pump = rack.Source(settings.Pump.Source);
        bool[] changed =
        [
            .. program.Carriers.Select(carrier => rack.Source(carrier.Source).Tune(carrier.FrequencyHz)),
            pump.Tune(program.Lines.Pump.FrequencyHz),
            pump.SetLevel(program.Lines.Pump.LevelDbm),
            rack.Hdawg.SetOffsets(settings.Qubit, program.Lines.QubitOffsetVolts),
            rack.Hdawg.SetOffsets(settings.Oscillator, program.Lines.OscillatorOffsetVolts),
        ];
        return changed.Contains(true);
    }

    private void SwitchOn(CancellationToken cancellation)
    {
        noteOutputs(OutputState.On);
        rack.SideBySide(() => rack.Hdawg.SwitchOn(cancellation), rack.Uhfqa.SwitchOn);
        rack.SideBySide([.. settings.Sources.Except([settings.Pump.Source]).Select(carrier => (Action)rack.Source(carrier).SwitchOn)]);
        rack.Source(settings.Pump.Source).SwitchOn();
        _outputsOn = true;
    }

    /// <summary>
    /// Polls until the results are in or overdue. They are due when the HDAWG stops, and at the latest after the batch's duration.
    /// </summary>
    private void AwaitResults(TimeSpan duration, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        TimeSpan due = duration;
        while (!rack.Uhfqa.HasAllResults)
        {
            cancellation.ThrowIfCancellationRequested();
            TimeSpan elapsed = Stopwatch.GetElapsedTime(start);
            if (rack.Uhfqa.Collect(due - elapsed))
            {
                continue;
            }

            if (elapsed > due + settings.ResultTimeout)
            {
                return;
            }

            due = elapsed < due && HasStopped() ? elapsed : due;
        }
    }
}
