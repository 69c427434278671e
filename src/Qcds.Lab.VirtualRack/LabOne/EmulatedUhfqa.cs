using System.Numerics;
using Qcds.Lab.VirtualRack.SeqC;

namespace Qcds.Lab.VirtualRack.LabOne;

/// <summary>An integration that the sequencer started.</summary>
/// <param name="Trigger">Which of the playback's triggers it followed.</param>
/// <param name="Pulse">The last waveform played before it, if any.</param>
/// <param name="DelaySamples">From the start of that waveform to the first integrated sample, as the sockets see them.</param>
/// <param name="MonitorSample">From the start of that waveform to the input monitor's first sample; null if that was not started.</param>
public readonly record struct Integration(int Trigger, Wave? Pulse, long DelaySamples, long? MonitorSample);

/// <summary>A UHFQA: its sequencer, its outputs, two of its integration units, and the result logger.</summary>
public sealed class EmulatedUhfqa : EmulatedDevice
{
    public const double SampleRateHz = 1.8e9;

    /// <summary>The real device has ten.</summary>
    public const int Units = 2;

    private const int WeightSamples = 4096;
    private const int SamplesPerCycle = 8;

    /// <summary>From the sequencer to the outputs, and from the inputs to the integration: the zero point of zhinst-toolkit.</summary>
    private const int LatencySamples = 200;

    private readonly List<double>[] _results = [[], []];
    private readonly double[,][] _weights = new double[Units, 2][];
    private Sequencer? _sequencer;
    private bool _awaitsTrigger;

    /// <summary>Locking takes time, which is counted in reads so that it does not depend on the machine.</summary>
    private int _readsUntilLocked;

    public EmulatedUhfqa(string serial)
        : base(serial, "UHFQA", "AWG\nQA", SequencerModel.Uhfqa, cores: 1)
    {
        Nodes.AddSwitch("system/extclk");
        Nodes.AddReadOnly("status/flags/binary", 0L);
        Nodes.AddInteger("awgs/0/outputs/{2}/mode", 1, 0, 2);
        Nodes.AddInteger("awgs/0/auxtriggers/0/channel", 3, 0, 7);
        Nodes.AddInteger("awgs/0/auxtriggers/0/slope", 0, 0, 3);
        Nodes.AddSwitch("triggers/out/{4}/drive", on: true);
        Nodes.AddSwitch("triggers/in/{4}/imp50");
        Nodes.AddNumber("triggers/in/{4}/level", 0, -5, 5);
        Nodes.AddSwitch("sigouts/{2}/on");
        Nodes.AddSwitch("sigouts/{2}/imp50");
        Nodes.AddSwitch("sigouts/{2}/enables/{2}", on: true);
        Nodes.AddSwitch("sigouts/{2}/autorange", on: true);
        Nodes.AddNumber("sigouts/{2}/range", 1.5, 0, 1.5);
        Nodes.AddNumber("sigouts/{2}/offset", 0, -1.5, 1.5);
        Nodes.AddSwitch("sigins/{2}/on");
        Nodes.AddNumber("sigins/{2}/scaling", 2, -1e6, 1e6);
        Nodes.AddSwitch("sigins/{2}/imp50");
        Nodes.AddSwitch("sigins/{2}/ac", on: true);
        Nodes.AddSwitch("sigins/{2}/bw", on: true);
        Nodes.AddChoice("sigins/{2}/diff", 1, 0, 3, 4);
        Nodes.AddNumber("sigins/{2}/range", 0.01, 0.01, 1.5);
        AddAnalyserNodes();
        Monitor = new EmulatedMonitor(Nodes);
    }

    /// <summary>Raised with a node's path and its values when the result logger or the input monitor is full.</summary>
    public event Action<string, double[]>? Published;

    public override bool AnyOutputOn => Nodes.IsOn("sigouts/0/on") || Nodes.IsOn("sigouts/1/on");

    /// <summary>Whether an output's range is shown halved for a 50 Ω load, as the manual has it, or never, as LabOne Q does.</summary>
    public bool HalvesShownRange { get; set; }

    /// <summary>Whether qas/0/delay holds back the input monitor as it does the integration.</summary>
    public bool DelayShiftsMonitor { get; init; }

    public EmulatedMonitor Monitor { get; }

    public int IntegrationSamples => (int)Nodes.Integer("qas/0/integration/length");

    public override object Read(string path) => path == "system/extclk" && _readsUntilLocked-- > 0 ? 0L : base.Read(path);

    /// <summary>Whether a rising edge of this height into 50 Ω, at this socket, would reach the sequencer.</summary>
    public bool SeesTrigger(int socket, double volts)
    {
        const long Rising = 1;
        double level = Nodes.Number($"triggers/in/{socket}/level");
        return Nodes.Integer("awgs/0/auxtriggers/0/channel") == socket && Nodes.Integer("awgs/0/auxtriggers/0/slope") == Rising
            && !Nodes.IsOn($"triggers/out/{socket}/drive")
            && level > 0 && level < (Nodes.IsOn($"triggers/in/{socket}/imp50") ? volts : 2 * volts);
    }

    /// <summary>Output 1 + i × output 2, in volts into 50 Ω. The offsets are left out, as they only null the mixer.</summary>
    public Complex[] Transmit(Wave wave)
    {
        double PeakVolts(int channel) => !Nodes.IsOn($"sigouts/{channel}/on")
            ? 0
            : Nodes.Number($"sigouts/{channel}/range") / (ShowsHalf($"{channel}") ? 1 : 2) * Nodes.Number(
                $"awgs/0/outputs/{channel}/amplitude");
        (double first, double second) = (PeakVolts(0), PeakVolts(1));
        return [.. Enumerable.Range(0, wave.LengthSamples)
            .Select(sample => new Complex(first * wave.Sample(0, sample), second * wave.Sample(1, sample)))];
    }

    /// <summary>Runs the sequencer on until it needs a trigger that does not come. One that comes while it is busy is missed.</summary>
    /// <param name="triggers">In its own samples, in order.</param>
    public List<Integration> Follow(IReadOnlyList<long> triggers)
    {
        List<Integration> integrations = [];
        (int trigger, long now, long waveStart, long waveEnd, long readyAt) = (-1, 0, 0, 0, 0);
        (long delay, long holdOff) =
            (Nodes.Integer("qas/0/delay"), Math.Max(Math.Max(800, IntegrationSamples), Nodes.Integer("qas/0/delay") + 16));
        Wave? pulse = null;
        while (_sequencer is not null)
        {
            while (_awaitsTrigger && ++trigger < triggers.Count)
            {
                (_awaitsTrigger, now) = (triggers[trigger] < now, Math.Max(now, triggers[trigger]));
            }

            if (_awaitsTrigger)
            {
                break;
            }

            if (!_sequencer.TryStep(out Operation operation, out int operand))
            {
                Stop();
                break;
            }

            switch (operation)
            {
                case Operation.WaitForTrigger:
                    _awaitsTrigger = true;
                    break;
                case Operation.PlayWave:
                    (pulse, waveStart) = (WaveAt(0, operand), Math.Max(now, waveEnd));
                    waveEnd = waveStart + pulse.LengthSamples;
                    break;
                case Operation.PlayZero:
                    waveEnd = Math.Max(now, waveEnd) + operand;
                    break;
                case Operation.WaitCycles:
                    now += (long)operand * SamplesPerCycle;
                    break;
                case Operation.WaitForWave:
                    now = Math.Max(now, waveEnd);
                    break;
                case Operation.StartAnalyser when now < readyAt:
                    CountHoldOffError();
                    break;
                case Operation.StartAnalyser:
                    long start = now - waveStart - LatencySamples;
                    integrations.Add(trigger >= 0
                        ? new Integration(trigger, pulse, start + delay, operand == 0 ? null : start + (DelayShiftsMonitor ? delay : 0))
                        : throw new PlaybackException("startQA came before any trigger"));
                    readyAt = now + holdOff;
                    break;
            }
        }

        return integrations;
    }

    /// <summary>What a unit adds to its result for 1 V at each input, input 1 + i × input 2, in each integrated sample.</summary>
    public Complex[] Sensitivity(int unit)
    {
        bool swapped = Nodes.IsOn($"qas/0/integration/sources/{unit}");
        bool deskewed = !Nodes.IsOn("qas/0/bypass/deskew");
        double Deskew(int row, int column) => deskewed ? Nodes.Number($"qas/0/deskew/rows/{row}/cols/{column}") : row == column ? 1 : 0;
        Complex Path(int row) => new(Deskew(row, 0), Deskew(row, 1));
        (Complex realPath, Complex imaginaryPath) = (Path(swapped ? 1 : 0), Path(swapped ? 0 : 1));
        Complex rotation = Nodes.IsOn("qas/0/bypass/rotation") ? 1 : Nodes.ComplexNumber($"qas/0/rotations/{unit}");

        // The unit logs Re[rotation × (Σ real path × real weight + i Σ imaginary path × imaginary weight)].
        return
        [
            .. Enumerable.Range(0, IntegrationSamples).Select(sample =>
                (rotation.Real * _weights[unit, 0][sample] * realPath) - (rotation.Imaginary * _weights[unit, 1][sample] * imaginaryPath)),
        ];
    }

    public void NoteInputPeak(double volts) =>
        Nodes["status/flags/binary"] =
            (volts > Nodes.Number("sigins/0/range") ? 1L : 0) | (volts > Nodes.Number("sigins/1/range") ? 2L : 0);

    /// <summary>The logger takes results until it has its length, and only then publishes them.</summary>
    public void Log(IEnumerable<(double First, double Second)> results)
    {
        if (!Nodes.IsOn("qas/0/result/enable"))
        {
            return;
        }

        long length = Nodes.Integer("qas/0/result/length");
        foreach ((double first, double second) in results.Take((int)length - _results[0].Count))
        {
            _results[0].Add(first);
            _results[1].Add(second);
        }

        Nodes["qas/0/result/acquired"] = _results[0].Count % length;
        for (int unit = 0; unit < Units && _results[0].Count == length; unit++)
        {
            Nodes["qas/0/result/enable"] = 0L;
            Published?.Invoke($"qas/0/result/data/{unit}/wave", [.. _results[unit]]);
        }
    }

    /// <param name="inputs">The mean of input 1 + i × input 2.</param>
    public void LogTrace(Complex[] inputs) => Array.ForEach(Monitor.Finish(inputs), trace => Published?.Invoke(trace.Node, trace.Values));

    public void CountHoldOffError() =>
        Nodes["qas/0/result/errors"] = Nodes["qas/0/integration/errors"] = Nodes.Integer("qas/0/result/errors") + 1;

    protected override void FallBackOnOwnClock() => Nodes["system/extclk"] = 0L;

    protected override void React(string[] parts, string path, object value)
    {
        switch (parts)
        {
            case ["system", "extclk"] when !HasReference:
                FallBackOnOwnClock();
                break;
            case ["system", "extclk"]:
                _readsUntilLocked = 2;
                break;
            case ["sigouts", var channel, "range"]:
                RoundUpRange(path, ShowsHalf(channel) ? [0.075, 0.75] : [0.15, 1.5]);
                break;
            case ["qas", _, "delay"] or ["qas", _, "integration", "length"]:
                Nodes[path] = (long)value / 4 * 4;
                break;
            case ["qas", _, "monitor", "reset"]:
                Monitor.Reset();
                break;
            case ["qas", _, "result", "reset"]:
                Array.ForEach(_results, values => values.Clear());
                Nodes["qas/0/result/errors"] = Nodes["qas/0/integration/errors"] = Nodes["qas/0/result/acquired"] = Nodes[path] = 0L;
                break;
            case ["qas", _, "integration", "weights", var unit, var part]:
                // Weights have 17 bits. A short vector leaves the old tail in place, and the excess of a long one is dropped.
                double[] weights = [.. ((double[])value).Take(WeightSamples).Select(weight => Math.Round(weight * 65535) / 65535)];
                weights.CopyTo(_weights[int.Parse(unit, provider: null), part == "real" ? 0 : 1], 0);
                break;
        }
    }

    protected override void OnEnabled(int core, bool enabled)
    {
        if (!enabled || !Attempt(Start))
        {
            Stop();
        }
    }

    private bool ShowsHalf(string channel) => HalvesShownRange && Nodes.IsOn($"sigouts/{channel}/imp50");

    private void Start()
    {
        const long FromSequencer = 7, AfterRotation = 2;
        for (int channel = 0; channel < 2; channel++)
        {
            Demand($"awgs/0/outputs/{channel}/mode", 0L);
            Demand($"sigouts/{channel}/enables/0", 0L);
            Demand($"sigouts/{channel}/enables/1", 0L);
            Demand($"sigouts/{channel}/autorange", 0L);
            Demand($"sigins/{channel}/on", 1L);
            Demand($"sigins/{channel}/bw", 0L);
            Demand($"sigins/{channel}/scaling", 1.0);
            Demand($"sigins/{channel}/diff", 0L);
            Demand($"sigins/{channel}/ac", 0L);
            Demand($"sigins/{channel}/imp50", 1L);
        }

        Demand("qas/0/integration/mode", 0L);
        Demand("qas/0/integration/trigger/channel", FromSequencer);
        Demand("qas/0/result/source", AfterRotation);
        Demand("qas/0/result/averages", 1L);
        (_sequencer, _awaitsTrigger) = (StartSequencer(0), false);
        _ = Follow([]);
    }

    private void Stop()
    {
        _sequencer = null;
        MarkRunning(0, false);
    }

    private void AddAnalyserNodes()
    {
        Nodes.AddInteger("qas/0/delay", 0, 0, 1020);
        Nodes.AddNumber("qas/0/deskew/rows/{2}/cols/{2}", 0.5, -2, 2);
        Nodes.AddSwitch("qas/0/bypass/deskew", on: true);
        Nodes.AddSwitch("qas/0/bypass/rotation", on: true);
        Nodes.AddSwitch("qas/0/integration/mode", on: true);
        Nodes.AddChoice("qas/0/integration/trigger/channel", 0, 1, 2, 3, 7);
        Nodes.AddInteger("qas/0/integration/length", 128, 4, WeightSamples);
        Nodes.AddSwitch("qas/0/integration/sources/{2}", on: true);
        Nodes.AddReadOnly("qas/0/integration/errors", 0L);
        Nodes.Add("qas/0/rotations/{2}", new Node(Complex.One, IsWritable: true));
        Nodes.AddInteger("qas/0/result/length", 1, 1, 1 << 20);
        Nodes.AddChoice("qas/0/result/averages", 1024, [.. Enumerable.Range(0, 18).Select(power => 1L << power)]);
        Nodes.AddChoice("qas/0/result/source", 0, 1, 2, 4, 5);
        Nodes.AddSwitch("qas/0/result/mode");
        Nodes.AddSwitch("qas/0/result/enable");
        Nodes.AddSwitch("qas/0/result/reset");
        Nodes.AddReadOnly("qas/0/result/errors", 0L);
        Nodes.AddReadOnly("qas/0/result/acquired", 0L);
        Nodes.AddReadOnly("qas/0/result/data/{2}/wave", Array.Empty<double>());
        Node weights = new(Array.Empty<double>(), IsWritable: true, value => ((double[])value).All(weight => Math.Abs(weight) <= 1));
        Nodes.Add("qas/0/integration/weights/{2}/real", weights);
        Nodes.Add("qas/0/integration/weights/{2}/imag", weights);
        for (int vector = 0; vector < 2 * Units; vector++)
        {
            _weights[vector / 2, vector % 2] = [.. Enumerable.Repeat(1.0, WeightSamples)];
        }
    }
}
