using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>The UHFQA, which plays the readout pulse at each trigger and integrates what returns into one I and one Q.</summary>
internal sealed class Uhfqa(DeviceNodes nodes, ZurichSettings settings)
{
    private const string Reference = "system/extclk";
    private const string Enable = "awgs/0/enable";
    private const string IntegrationErrors = "qas/0/integration/errors";

    /// <summary>The data server drops what is not polled within 5 s.</summary>
    private static readonly TimeSpan PollSlice = TimeSpan.FromMilliseconds(50);

    private readonly string[] _resultPaths = [nodes.PathOf("qas/0/result/data/0/wave"), nodes.PathOf("qas/0/result/data/1/wave")];
    private readonly List<double>[] _results = [[], []];
    private ReadoutPulse? _loaded;
    private int _expected;
    private long _earlierIntegrationErrors;

    public DeviceNodes Nodes => nodes;

    public bool HasAllResults => _results.All(values => values.Count >= _expected);

    private int WantedReference => settings.Uhfqa.Device.ExternalReference ? 1 : 0;

    public void SwitchOff()
    {
        nodes.SetAndConfirm("sigouts/0/on", 0);
        nodes.SetAndConfirm("sigouts/1/on", 0);
        Disarm();
        nodes.Link.Sync();
    }

    /// <summary>It has no lock status. The setting may read as before until it locks, and falls back if that fails.</summary>
    public void LockClock(CancellationToken cancellation)
    {
        if (nodes.Integer(Reference) != WantedReference)
        {
            nodes.Set(Reference, WantedReference);
            nodes.Link.Sync();
            _ = Wait.Until(() => nodes.Integer(Reference) == WantedReference, settings.ClockLockTime, cancellation);
            _ = Wait.Until(() => nodes.Integer(Reference) != WantedReference, settings.LockWatchTime, cancellation);
        }

        CheckClock();
    }

    /// <summary>Sets everything that shapes the signal, since the last user may have left it in any state.</summary>
    public void Configure()
    {
        const int RisingEdge = 1, FromSequencer = 7, AfterRotation = 2;
        ConfigureChannel(0, settings.Readout.IOffsetVolts);
        ConfigureChannel(1, settings.Readout.QOffsetVolts);

        int socket = settings.Uhfqa.TriggerInput - 1;
        nodes.Set($"triggers/out/{socket}/drive", 0);
        nodes.Set($"triggers/in/{socket}/imp50", 1);
        nodes.Set($"triggers/in/{socket}/level", settings.Uhfqa.TriggerLevelVolts);
        nodes.Set("awgs/0/auxtriggers/0/channel", socket);
        nodes.Set("awgs/0/auxtriggers/0/slope", RisingEdge);
        nodes.Set("awgs/0/single", 1);
        nodes.Neutralise("awgs/0/time", 0);

        nodes.Set("qas/0/integration/mode", 0);
        nodes.Set("qas/0/integration/trigger/channel", FromSequencer);
        nodes.Neutralise("qas/0/bypass/deskew", 0);
        nodes.Neutralise("qas/0/bypass/rotation", 0);
        nodes.SetAndConfirm("qas/0/delay", settings.Readout.DelaySamples);
        nodes.Set("qas/0/result/source", AfterRotation);
        nodes.Set("qas/0/result/mode", 0);

        // The manual calls this a logarithm, but the vendor's own software writes the plain count.
        nodes.SetAndConfirm("qas/0/result/averages", 1);
        ErrorLog.Clear(nodes);
    }

    public void SwitchOn()
    {
        nodes.SetAndConfirm("sigouts/0/on", 1);
        nodes.SetAndConfirm("sigouts/1/on", 1);
    }

    public void Load(ReadoutProgram readout, CancellationToken cancellation)
    {
        if (_loaded == readout.Pulse)
        {
            return;
        }

        _loaded = null;
        nodes.LoadProgram(0, readout.Source(), null, cancellation);
        nodes.WriteWave(0, 0, readout.Wave());
        nodes.SetAndConfirm("qas/0/integration/length", readout.IntegrationSamples);
        foreach ((int index, IntegrationUnit unit) in readout.Units().Index())
        {
            nodes.Link.SetVector(nodes.PathOf($"qas/0/integration/weights/{index}/real"), unit.Real);
            nodes.Link.SetVector(nodes.PathOf($"qas/0/integration/weights/{index}/imag"), unit.Imaginary);
            nodes.Set($"qas/0/integration/sources/{index}", settings.Readout.Inputs == ReadoutInputs.Qi ? 1 : 0);
            nodes.Set($"qas/0/rotations/{index}", unit.Rotation);
        }

        _loaded = readout.Pulse;
    }

    /// <summary>Returns once the UHFQA waits for its first trigger, and all earlier settings have reached both instruments.</summary>
    public void Arm(int shots, CancellationToken cancellation)
    {
        // The manual has bit 2 for a sequencer that waits for a trigger, and LabOne Q finds bit 0.
        const int RunningOrWaiting = 0b101;
        _expected = shots;
        Array.ForEach(_results, values => values.Clear());
        nodes.Set($"awgs/0/userregs/{ReadoutProgram.ShotsRegister}", shots);
        nodes.Set("qas/0/result/length", shots);
        nodes.Set("qas/0/result/reset", 1);
        nodes.Set("qas/0/result/enable", 1);
        nodes.Link.Sync();
        _earlierIntegrationErrors = nodes.Integer(IntegrationErrors);
        Array.ForEach(_resultPaths, nodes.Link.Subscribe);
        nodes.SetAndConfirm(Enable, 1);
        nodes.Await(() => (nodes.Integer("awgs/0/sequencer/status") & RunningOrWaiting) != 0, "the sequencer did not start", cancellation);
    }

    /// <summary>Takes in the results that arrive in the next moment. They may come as one vector or as several.</summary>
    /// <returns>Whether there were any.</returns>
    public bool Collect()
    {
        int before = _results.Sum(values => values.Count);
        foreach (NodeVector vector in nodes.Link.Poll(PollSlice))
        {
            if (Array.FindIndex(_resultPaths, vector.IsOf) is >= 0 and int unit)
            {
                _results[unit].AddRange(vector.Numbers);
            }
        }

        return _results.Sum(values => values.Count) > before;
    }

    public void CheckHealth(CancellationToken cancellation)
    {
        const int InputOverflow = 0b11;
        CheckClock();
        ErrorLog.Check(nodes, cancellation);
        if ((nodes.Integer("status/flags/binary") & InputOverflow) != 0)
        {
            nodes.Warn("an input is clipping; raise zurich.readout.input_range_volts");
        }
    }

    /// <summary>Once the HDAWG has stopped: the batch's shots, but only if each is sure to belong to its own trigger.</summary>
    public IqShot[] Finish(ReadoutProgram readout)
    {
        long violations = Math.Max(nodes.Integer("qas/0/result/errors"), nodes.Integer(IntegrationErrors) - _earlierIntegrationErrors);
        if (violations > 0)
        {
            throw new TransientFaultException(
                $"{nodes}: {violations} hold-off error(s), where a trigger came before the last readout was over. " +
                "Look for ringing on the trigger cable.");
        }

        if (_results.FirstOrDefault(values => values.Count != _expected) is { Count: var received })
        {
            throw new TransientFaultException(
                $"{nodes}: wrong result count, " +
                $"{(received == 0 ? nodes.Integer("qas/0/result/acquired") : received)} for {_expected} shots" +
                $"{(received == 0 ? ", and none delivered" : "")}. {TriggerAdvice()}");
        }

        if (nodes.Integer(Enable) == 0)
        {
            throw new TransientFaultException($"{nodes}: a stray trigger made more results than the {_expected} shots. {TriggerAdvice()}");
        }

        if (!_results.All(values => values.TrueForAll(double.IsFinite)))
        {
            throw new TransientFaultException($"{nodes}: a result is not a finite number.");
        }

        Array.ForEach(_resultPaths, nodes.Link.Unsubscribe);
        Disarm();
        double scale = readout.VoltsPerResult;
        return [.. _results[0].Zip(_results[1], (i, q) => new IqShot((float)(i * scale), (float)(q * scale)))];
    }

    private string TriggerAdvice() =>
        $"Check the cable from Mark {settings.Readout.TriggerMarker} to Ref/Trigger {settings.Uhfqa.TriggerInput}, " +
        "and zurich.uhfqa.trigger_level_volts.";

    private void Disarm()
    {
        nodes.Set(Enable, 0);
        nodes.Set("qas/0/result/enable", 0);
    }

    private void CheckClock()
    {
        if (nodes.Integer(Reference) != WantedReference)
        {
            throw nodes.UnlockedClock();
        }
    }

    private void ConfigureChannel(int channel, double offsetVolts)
    {
        nodes.Set($"awgs/0/outputs/{channel}/mode", 0);
        nodes.Neutralise($"awgs/0/outputs/{channel}/amplitude", 1.0);

        // These add the internal oscillator to the output, even while the sequencer is stopped.
        nodes.Set($"sigouts/{channel}/enables/0", 0);
        nodes.Set($"sigouts/{channel}/enables/1", 0);
        nodes.Set($"sigouts/{channel}/imp50", 1);
        nodes.Neutralise($"sigouts/{channel}/autorange", 0);

        // The manual halves the range that is shown for a 50 Ω load, and LabOne Q does not. The two ranges are ten times apart.
        nodes.SetRange($"sigouts/{channel}/range", settings.Readout.OutputRangeVolts, alsoShownAs: 2 * settings.Readout.OutputRangeVolts);
        nodes.Set($"sigouts/{channel}/offset", offsetVolts);

        nodes.Neutralise($"sigins/{channel}/on", 1);
        nodes.Neutralise($"sigins/{channel}/scaling", 1.0);
        nodes.Set($"sigins/{channel}/imp50", 1);
        nodes.Set($"sigins/{channel}/ac", 0);
        nodes.Neutralise($"sigins/{channel}/bw", 0);
        nodes.Set($"sigins/{channel}/diff", 0);
        nodes.Set($"sigins/{channel}/range", settings.Readout.InputRangeVolts);
        nodes.Set($"qas/0/deskew/rows/{channel}/cols/{channel}", 1.0);
        nodes.Set($"qas/0/deskew/rows/{channel}/cols/{1 - channel}", 0.0);
    }
}
