using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.LabOne;
using Qcds.Lab.Zurich.Settings;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>The UHFQA, which plays the readout pulse at each trigger and integrates what returns into one I and one Q.</summary>
internal sealed class Uhfqa(DeviceNodes nodes, ZurichSettings settings)
{
    private const string Enable = "awgs/0/enable";
    private const string ResultLogger = "qas/0/result/enable";
    private const string Monitor = "qas/0/monitor";
    private const string IntegrationErrors = "qas/0/integration/errors";

    /// <summary>The data server drops what is not polled within 5 s.</summary>
    private static readonly TimeSpan LongestPoll = TimeSpan.FromMilliseconds(50);

    private static readonly TimeSpan ShortestPoll = TimeSpan.FromMilliseconds(2);

    private readonly Subscription[] _results =
        [new(nodes.PathOf("qas/0/result/data/0/wave")), new(nodes.PathOf("qas/0/result/data/1/wave"))];
    private readonly Subscription[] _traces =
        [new(nodes.PathOf($"{Monitor}/inputs/0/wave")), new(nodes.PathOf($"{Monitor}/inputs/1/wave"))];
    private Subscription[] _awaited = [];
    private ReadoutProgram? _loaded;
    private int _shots;

    /// <summary>The count as the session found it. It is read once, since a batch that raises it ends the session.</summary>
    private long? _earlierIntegrationErrors;

    public DeviceNodes Nodes => nodes;

    public UhfqaSetup Setup { get; } = new(nodes, settings);

    public bool HasAllResults => _awaited.All(node => node.Values.Count >= node.Expected);

    public void SwitchOff()
    {
        nodes.SetAndConfirm("sigouts/0/on", 0);
        nodes.SetAndConfirm("sigouts/1/on", 0);
        nodes.Set(Enable, 0);
        nodes.Set(ResultLogger, 0);
        nodes.Set($"{Monitor}/enable", 0);
        nodes.Link.Sync();
    }

    public void SwitchOn()
    {
        nodes.SetAndConfirm("sigouts/0/on", 1);
        nodes.SetAndConfirm("sigouts/1/on", 1);
    }

    /// <summary>Sends what differs from the last readout. A step in frequency sends nothing, since only the source moves.</summary>
    public void Load(ReadoutProgram readout, CancellationToken cancellation)
    {
        if (_loaded == readout)
        {
            return;
        }

        (ReadoutProgram? before, _loaded) = (_loaded, null);
        bool recompiled = before?.Source() != readout.Source();
        if (recompiled)
        {
            nodes.LoadProgram(0, readout.Source(), null, cancellation);
            _shots = 0;
        }

        if (recompiled || before?.Pulse.Amplitude != readout.Pulse.Amplitude || before.Pulse.ToneSamples != readout.Pulse.ToneSamples)
        {
            nodes.WriteWave(0, 0, readout.Wave());
        }

        if (before?.DelaySamples != readout.DelaySamples || before.IntegrationSamples != readout.IntegrationSamples)
        {
            nodes.SetAndConfirm("qas/0/delay", readout.DelaySamples);
            nodes.SetAndConfirm("qas/0/integration/length", readout.IntegrationSamples);
        }

        IntegrationUnit[]? held = before?.Units();
        foreach ((int index, IntegrationUnit unit) in readout.Units().Index())
        {
            if (held?[index].HasWeightsOf(unit) != true)
            {
                WriteUnit(index, unit);
            }
        }

        _loaded = readout;
    }

    /// <summary>Returns once the UHFQA waits for its first trigger. The results will come on the calling thread's connection.</summary>
    public void Arm(ReadoutProgram readout, int shots, CancellationToken cancellation)
    {
        // The manual has bit 2 for a sequencer that waits for a trigger, and LabOne Q finds bit 0.
        const int RunningOrWaiting = 0b101;
        _awaited = readout.RecordsTrace ? [.. _results, .. _traces] : _results;
        Array.ForEach(_results, node => node.Expect(shots));
        if (_shots != shots)
        {
            nodes.Set($"awgs/0/userregs/{ReadoutProgram.ShotsRegister}", shots);
            nodes.Set("qas/0/result/length", shots);
            _shots = shots;
        }

        nodes.Set("qas/0/result/reset", 1);
        nodes.Set(ResultLogger, 1);
        if (readout.RecordsTrace)
        {
            // As with the results, the vendor's software writes the plain count of averages.
            Array.ForEach(_traces, node => node.Expect(readout.MonitorSamples));
            nodes.SetAndConfirm($"{Monitor}/length", readout.MonitorSamples);
            nodes.SetAndConfirm($"{Monitor}/averages", shots);
            nodes.Set($"{Monitor}/reset", 1);
            nodes.Set($"{Monitor}/enable", 1);
        }

        nodes.Link.Sync();
        _earlierIntegrationErrors ??= nodes.Integer(IntegrationErrors);

        // A subscription lasts as long as the connection. The sync above has dropped whatever an earlier batch left in it.
        foreach (Subscription node in _awaited.Where(node => !node.IsOpen))
        {
            nodes.Link.Subscribe(node.Path);
            node.IsOpen = true;
        }

        nodes.SetAndConfirm(Enable, 1);
        nodes.Await(() => (nodes.Integer("awgs/0/sequencer/status") & RunningOrWaiting) != 0, "the sequencer did not start", cancellation);
    }

    /// <summary>Takes in the results that arrive in the next moment. They may come as one vector or as several.</summary>
    /// <param name="untilDue">The .NET binding waits out a whole poll, so the last ones must be short.</param>
    /// <returns>Whether there were any.</returns>
    public bool Collect(TimeSpan untilDue)
    {
        TimeSpan slice = TimeSpan.FromTicks(Math.Clamp(untilDue.Ticks, ShortestPoll.Ticks, LongestPoll.Ticks));
        int before = _awaited.Sum(node => node.Values.Count);
        foreach (NodeVector vector in nodes.Link.Poll(slice))
        {
            Array.Find(_awaited, node => vector.IsOf(node.Path))?.Values.AddRange(vector.Numbers);
        }

        return _awaited.Sum(node => node.Values.Count) > before;
    }

    public void CheckHealth(CancellationToken cancellation)
    {
        const int InputOverflow = 0b11;
        Setup.CheckClock();
        ErrorLog.Check(nodes, cancellation);
        if ((nodes.Integer("status/flags/binary") & InputOverflow) != 0)
        {
            nodes.Warn("an input is clipping; raise zurich.readout.input_range_volts");
        }
    }

    /// <summary>Once the HDAWG has stopped. It ends the logging, which must last until the counters have been read.</summary>
    public void CheckHoldOff()
    {
        long violations = Math.Max(
            nodes.Integer("qas/0/result/errors"), nodes.Integer(IntegrationErrors) - _earlierIntegrationErrors.GetValueOrDefault());
        if (violations > 0)
        {
            throw new TransientFaultException(
                $"{nodes}: {violations} hold-off error(s), where a trigger came before the last readout was over. " +
                "Look for ringing on the trigger cable.");
        }

        // Without its results a logger is left on, for its count of them goes into the message.
        if (HasAllResults)
        {
            nodes.Set(ResultLogger, 0);
        }
    }

    /// <summary>Once the HDAWG has stopped: the batch's shots, but only if there was one trigger for each.</summary>
    public ShotBatch Finish(ReadoutProgram readout, BatchRequest request)
    {
        if (_results.FirstOrDefault(node => !node.IsComplete) is { Values.Count: var received })
        {
            throw new TransientFaultException(
                $"{nodes}: wrong result count, " +
                $"{(received == 0 ? nodes.Integer("qas/0/result/acquired") : received)} for {request.ShotCount} shots" +
                $"{(received == 0 ? ", and none delivered" : "")}. {TriggerAdvice()}");
        }

        if (nodes.Integer(Enable) == 0)
        {
            throw new TransientFaultException(
                $"{nodes}: a stray trigger made more results than the {request.ShotCount} shots. {TriggerAdvice()}");
        }

        if (_awaited.FirstOrDefault(node => !node.IsComplete) is { } trace)
        {
            throw new TransientFaultException($"{nodes}: the input monitor gave {trace.Values.Count} samples for {trace.Expected}.");
        }

        if (!_awaited.All(node => node.Values.TrueForAll(double.IsFinite)))
        {
            throw new TransientFaultException($"{nodes}: a result is not a finite number.");
        }

        nodes.Set(Enable, 0);
        if (readout.RecordsTrace)
        {
            nodes.Set($"{Monitor}/enable", 0);
        }

        double scale = readout.VoltsPerResult;
        IqShot[] shots = [.. _results[0].Values.Zip(_results[1].Values, (i, q) => new IqShot((float)(i * scale), (float)(q * scale)))];
        return new ShotBatch(request, shots) { Trace = readout.RecordsTrace ? readout.Trace(_traces[0].Values, _traces[1].Values) : [] };
    }

    private void WriteUnit(int index, IntegrationUnit unit)
    {
        nodes.Link.SetVector(nodes.PathOf($"qas/0/integration/weights/{index}/real"), unit.Real);
        nodes.Link.SetVector(nodes.PathOf($"qas/0/integration/weights/{index}/imag"), unit.Imaginary);
        nodes.Set($"qas/0/integration/sources/{index}", settings.Readout.Inputs == ReadoutInputs.Qi ? 1 : 0);
        nodes.Set($"qas/0/rotations/{index}", unit.Rotation);
    }

    private string TriggerAdvice() =>
        $"Check the cable from Mark {settings.Readout.TriggerMarker} to Ref/Trigger {settings.Uhfqa.TriggerInput}, " +
        "and zurich.uhfqa.trigger_level_volts.";

    /// <summary>A vector node, and what has arrived of it in this batch.</summary>
    private sealed class Subscription(string path)
    {
        public string Path => path;

        public bool IsOpen { get; set; }

        public List<double> Values { get; } = [];

        public int Expected { get; private set; }

        public bool IsComplete => Values.Count == Expected;

        public void Expect(int count)
        {
            Values.Clear();
            Expected = count;
        }
    }
}
