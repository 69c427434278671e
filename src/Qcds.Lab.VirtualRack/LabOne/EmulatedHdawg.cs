using Qcds.Lab.VirtualRack.SeqC;
using Qcds.Lab.Zurich.LabOne;

namespace Qcds.Lab.VirtualRack.LabOne;

/// <summary>A waveform with the amplitudes that the command table gave it.</summary>
public sealed record ScaledWave(Wave Wave, double FirstAmplitude, double SecondAmplitude);

/// <summary>What a core plays next: a waveform or, where that is null, zeros.</summary>
public readonly record struct Stretch(ScaledWave? Wave, long LengthSamples);

/// <summary>From a core's two channels to one of its Wave outputs, and to the Mark output beside it.</summary>
/// <param name="MarkerSource">The value of triggers/out/n/source.</param>
public readonly record struct OutputStage(double VoltsFromFirst, double VoltsFromSecond, double OffsetVolts, long MarkerSource);

/// <summary>All that a core plays in one run, from its first sample.</summary>
public sealed record CorePlayback(int Core, List<Stretch> Stretches, OutputStage First, OutputStage Second);

/// <summary>An HDAWG8. Starting its cores runs their programs to the end; the rack then decides when that playback takes effect.</summary>
public sealed class EmulatedHdawg : EmulatedDevice
{
    public const double SampleRateHz = 2.4e9;

    private const int Cores = 4;
    private const string SampleRate = "system/clocks/sampleclock/freq";
    private const string ReferenceSource = "system/clocks/referenceclock/source";

    /// <summary>Enough for 2^20 shots of 32 segments. It bounds the memory of a program that has gone wrong.</summary>
    private const int MostStretches = 1 << 25;

    private readonly TableEntry?[]?[] _tables = new TableEntry?[Cores][];
    private readonly (double First, double Second)[] _tableAmplitudes = [.. Enumerable.Repeat((0.5, 0.5), Cores)];

    /// <param name="prefetchSamples">The most of a waveform that it keeps in its cache; 0 for all of it.</param>
    public EmulatedHdawg(string serial, int prefetchSamples = 0)
        : base(serial, "HDAWG8", "MF\nPC", SequencerModel.Hdawg with { PrefetchSamples = prefetchSamples }, Cores)
    {
        Nodes.AddInteger(ReferenceSource, 0, 0, 2);
        Nodes.AddReadOnly("system/clocks/referenceclock/status", 0L);
        Nodes.AddNumber(SampleRate, 2e9, 100e6, SampleRateHz);
        Nodes.AddReadOnly("system/clocks/sampleclock/status", 0L);
        Nodes.AddInteger("system/awg/channelgrouping", 2, 0, 2);
        Nodes.AddSwitch("system/synchronization/source", on: true);
        Nodes.AddSwitch("raw/system/awg/runtimechecks/enable");
        Nodes.AddSwitch("awgs/{4}/synchronization/enable", on: true);
        Nodes.AddInteger("awgs/{4}/pipeliner/mode", 1, 0, 2);
        Nodes.AddSwitch("awgs/{4}/pipeliner/reset");
        Nodes.Add("awgs/{4}/commandtable/data", new Node(new TextVector(""), IsWritable: true));
        Nodes.AddReadOnly("awgs/{4}/commandtable/status", 0L);
        Nodes.AddInteger("awgs/{4}/outputs/{2}/modulation/mode", 6, 0, 6);
        Nodes.AddSwitch("awgs/{4}/outputs/{2}/hold", on: true);
        Nodes.AddNumber("awgs/{4}/outputs/{2}/gains/{2}", 0.5, -1, 1);
        Nodes.AddSwitch("sines/{8}/enables/{2}", on: true);
        Nodes.AddSwitch("sigouts/{8}/on");
        Nodes.AddSwitch("sigouts/{8}/direct", on: true);
        Nodes.AddSwitch("sigouts/{8}/filter", on: true);
        Nodes.AddSwitch("sigouts/{8}/precompensation/enable", on: true);
        Nodes.AddNumber("sigouts/{8}/range", 5, 0, 5);
        Nodes.AddNumber("sigouts/{8}/offset", 0.1, -1.25, 1.25);
        Nodes.AddNumber("sigouts/{8}/delay", 0, 0, 26e-9);
        Nodes.AddReadOnly("sigouts/{8}/busy", 0L);
        Nodes.AddReadOnly("sigouts/{8}/over", 0L);
        Nodes.AddInteger("triggers/out/{8}/source", 0, 0, 18);
        Nodes.AddNumber("triggers/out/{8}/delay", 5e-9, 0, 30e-9);
    }

    /// <summary>Raised with the cores that start together.</summary>
    public event Action<IReadOnlyList<CorePlayback>>? Started;

    /// <summary>Raised when a core is told to stop.</summary>
    public event Action? Stopped;

    public override bool AnyOutputOn => Enumerable.Range(0, 2 * Cores).Any(output => Nodes.IsOn($"sigouts/{output}/on"));

    /// <summary>Whether a core runs, or a Mark output is left on a source that could hold it high.</summary>
    public bool AnyMarkerLive =>
        Enumerable.Range(0, Cores).Any(core => Nodes.IsOn($"awgs/{core}/enable"))
        || Enumerable.Range(0, 2 * Cores).Any(output => Nodes.Integer($"triggers/out/{output}/source") is (>= 4 and <= 7) or 17);

    public override void LoadProgram(AwgCore target, string source)
    {
        if (target.SampleRateHz != Nodes.Number(SampleRate))
        {
            throw new SeqCException("the program was compiled for another sample rate.");
        }

        base.LoadProgram(target, source);
        _tables[target.Index] = null;
        Nodes[$"awgs/{target.Index}/commandtable/status"] = 0L;
    }

    public void Finish(int core) => MarkRunning(core, false);

    /// <summary>Like the real device, it says nothing of a gap unless its run-time checks are on.</summary>
    public void ReportGap()
    {
        if (Nodes.IsOn("raw/system/awg/runtimechecks/enable"))
        {
            Report("AWGRUNTIMEERROR", "Gap detected in the playback", 1, 0);
        }
    }

    protected override void FallBackOnOwnClock() => Nodes[ReferenceSource] = 0L;

    protected override void React(string[] parts, string path, object value)
    {
        const long Loaded = 1 << 0, Rejected = 1 << 3;
        switch (parts)
        {
            case ["sigouts", _, "range"]:
                RoundUpRange(path, 0.2, 0.4, 0.6, 0.8, 1, 2, 3, 4, 5);
                break;
            case ["awgs", var coreText, "commandtable", "data"]:
                int core = int.Parse(coreText, provider: null);
                RequireStopped(core, path);
                _tables[core] = CommandTableReader.Read(((TextVector)value).Text, index => DeclaresWave(core, index));
                Nodes[$"awgs/{core}/commandtable/status"] = _tables[core] is null ? Rejected : Loaded;
                break;
            case [_, _, "referenceclock", "source"] when !HasReference:
                FallBackOnOwnClock();
                break;
            case [_, _, "sampleclock", "freq"] when AnyOutputOn:
                Report("SAMPLECLOCK", "The sample clock was changed while an output was on");
                break;
        }
    }

    protected override void OnEnabled(int core, bool enabled)
    {
        if (!enabled)
        {
            Stopped?.Invoke();
            return;
        }

        bool IsSynchronised(int index) => Nodes.IsOn($"awgs/{index}/synchronization/enable");
        int[] together = IsSynchronised(core) ? [.. Enumerable.Range(0, Cores).Where(IsSynchronised)] : [core];
        bool awaitsOthers = together.Any(index => !Nodes.IsOn($"awgs/{index}/enable"));
        if (awaitsOthers || (IsSynchronised(core) && Nodes.IsOn("system/synchronization/source")))
        {
            return;
        }

        if (!Attempt(
            () => Started?.Invoke([.. together.Select(index => new CorePlayback(index, Run(index), Stage(index, 0), Stage(index, 1)))])))
        {
            Array.ForEach(together, Finish);
        }
    }

    private OutputStage Stage(int core, int channel)
    {
        const double DirectRangeVolts = 0.8;
        int output = (2 * core) + channel;
        Demand($"awgs/{core}/outputs/{channel}/modulation/mode", 0L);
        Demand($"awgs/{core}/outputs/{channel}/hold", 0L);
        Demand($"sines/{output}/enables/0", 0L);
        Demand($"sines/{output}/enables/1", 0L);
        Demand($"sigouts/{output}/precompensation/enable", 0L);
        Demand($"sigouts/{output}/filter", 0L);
        if (Nodes.Integer($"triggers/out/{output}/source") is >= 4 and <= 7)
        {
            Demand($"triggers/out/{output}/delay", 0.0);
        }

        (bool on, bool direct) = (Nodes.IsOn($"sigouts/{output}/on"), Nodes.IsOn($"sigouts/{output}/direct"));
        double peakVolts = !on ? 0 : (direct ? DirectRangeVolts : Nodes.Number($"sigouts/{output}/range")) / 2;
        double VoltsFrom(int source) =>
            peakVolts * Nodes.Number($"awgs/{core}/outputs/{source}/amplitude") * Nodes.Number(
                $"awgs/{core}/outputs/{source}/gains/{channel}");
        return new OutputStage(
            VoltsFrom(0),
            VoltsFrom(1),
            on && !direct ? Nodes.Number($"sigouts/{output}/offset") : 0,
            Nodes.Integer($"triggers/out/{output}/source"));
    }

    private List<Stretch> Run(int core)
    {
        Demand(SampleRate, SampleRateHz);
        Demand("system/awg/channelgrouping", 0L);
        Demand($"awgs/{core}/pipeliner/mode", 0L);
        Sequencer sequencer = StartSequencer(core);
        List<Stretch> stretches = [];
        Dictionary<int, ScaledWave> lastPlayed = [];
        while (sequencer.TryStep(out Operation operation, out int operand))
        {
            (int? waveIndex, int? zeros) = operation switch
            {
                Operation.PlayZero => (null, operand),
                Operation.PlayWave => (operand, null),
                Operation.ExecuteTableEntry => Execute(core, operand),
                _ => throw new PlaybackException($"core {core} waits in mid-playback, which leaves a gap"),
            };
            if (zeros is { } samples)
            {
                AddZeros(stretches, samples);
            }
            else if (waveIndex is { } index)
            {
                (double first, double second) = _tableAmplitudes[core];
                if (!lastPlayed.TryGetValue(index, out ScaledWave? wave) || (wave.FirstAmplitude, wave.SecondAmplitude) != (first, second))
                {
                    wave = lastPlayed[index] = new ScaledWave(WaveAt(core, index), first, second);
                }

                stretches.Add(stretches.Count < MostStretches
                    ? new Stretch(wave, wave.Wave.LengthSamples)
                    : throw new PlaybackException("the playback is too long"));
            }
        }

        return stretches;
    }

    private static void AddZeros(List<Stretch> stretches, int samples)
    {
        if (!SequencerModel.Hdawg.IsLegalZero(samples))
        {
            throw new PlaybackException($"playZero({samples}) is not a legal length");
        }

        if (stretches is [.., { Wave: null } zeros])
        {
            stretches[^1] = zeros with { LengthSamples = zeros.LengthSamples + samples };
        }
        else
        {
            stretches.Add(new Stretch(null, samples));
        }
    }

    /// <returns>What the table's entry plays, if anything.</returns>
    private (int? WaveIndex, int? ZeroSamples) Execute(int core, int index)
    {
        TableEntry entry = (_tables[core] is { } table && index >= 0 && index < table.Length ? table[index] : null)
            ?? throw new PlaybackException($"core {core} has no table entry {index}");
        _tableAmplitudes[core] =
            (entry.Amplitude0?.Value ?? _tableAmplitudes[core].First, entry.Amplitude1?.Value ?? _tableAmplitudes[core].Second);
        return (entry.Waveform?.Index, entry.Waveform?.Length);
    }
}
