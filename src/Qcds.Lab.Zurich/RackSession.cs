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
        string release = rack.LabOneRelease();
        Log.Connected(logger, release);
        rack.LockClocks(cancellation);
        rack.Hdawg.Configure();
        rack.Uhfqa.Configure();
        foreach (SourceSettings source in settings.Sources)
        {
            rack.Source(source).LockReference(settings.LockWatchTime, cancellation);
        }

        rack.Source(settings.Pump.Source).ConfigurePump(settings.Pump);
        foreach (SourceSettings carrier in settings.Sources.Except([settings.Pump.Source]))
        {
            rack.Source(carrier).ConfigureCarrier();
        }
    }

    public ShotBatch Play(RackProgram program, BatchRequest request, CancellationToken cancellation)
    {
        foreach (CoreUpload upload in program.CoresFor(request.Points))
        {
            rack.Hdawg.Load(upload, cancellation);
        }

        rack.Hdawg.SetCounts(request);
        rack.Uhfqa.Load(program.Readout, cancellation);
        if (Retune(program) || !_outputsOn)
        {
            SwitchOnOnce(cancellation);
            Wait.Pause(settings.SettleTime, cancellation);
        }

        rack.Uhfqa.Arm(program.Readout, request.ShotCount, cancellation);
        rack.Hdawg.Start();
        AwaitResults(TimeSpan.FromSeconds(program.Pulses.DurationSeconds(request.Points, request.ShotsPerPoint)), cancellation);

        // Causes are looked for before their symptoms, so that the message names what to mend.
        bool stopped = Wait.Until(() => rack.Hdawg.HasStopped, settings.ResultTimeout + WaitAfterLastShot(program), cancellation);
        rack.Hdawg.CheckHealth(cancellation);
        rack.Uhfqa.CheckHealth(cancellation);
        rack.Hdawg.Nodes.RequireOn(rack.Hdawg.WaveOutputs);
        rack.Uhfqa.Nodes.RequireOn([0, 1]);
        foreach (SourceSettings source in settings.Sources)
        {
            rack.Source(source).CheckHealth();
        }

        return stopped
            ? rack.Uhfqa.Finish(program.Readout, request)
            : throw new TransientFaultException(
                $"{settings.Hdawg.Device}: time-out; it is still running after the batch should have ended.");
    }

    private static TimeSpan WaitAfterLastShot(RackProgram program) =>
        TimeSpan.FromSeconds(program.Pulses.WaitSamples * Pulses.SampleClock.PeriodSeconds);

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

    private void SwitchOnOnce(CancellationToken cancellation)
    {
        if (_outputsOn)
        {
            return;
        }

        noteOutputs(OutputState.On);
        rack.Hdawg.SwitchOn(cancellation);
        rack.Uhfqa.SwitchOn();
        foreach (SourceSettings source in settings.Sources.Reverse())
        {
            rack.Source(source).SwitchOn();
        }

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
            if (rack.Uhfqa.Collect())
            {
                continue;
            }

            if (elapsed > due + settings.ResultTimeout)
            {
                return;
            }

            due = elapsed < due && rack.Hdawg.HasStopped ? elapsed : due;
        }
    }
}
