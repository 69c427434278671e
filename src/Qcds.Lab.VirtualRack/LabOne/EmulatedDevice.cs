using System.Text.Json;
using Qcds.Lab.VirtualRack.SeqC;
using Qcds.Lab.Zurich.LabOne;

namespace Qcds.Lab.VirtualRack.LabOne;

/// <summary>
/// What a device does at run time that its real twin would report, or that the rack cannot emulate. It goes in the error list.
/// </summary>
internal sealed class PlaybackException(string message) : Exception(message);

/// <summary>What the HDAWG and the UHFQA have in common: nodes, sequencer cores with their waveform memory, and the error list.</summary>
public abstract class EmulatedDevice
{
    private const string ErrorList = "raw/error/json/errors";

    private readonly SequencerModel _model;
    private readonly SequencerProgram?[] _programs;
    private readonly Dictionary<int, Wave>[] _waves;
    private readonly List<object> _errors = [];

    protected EmulatedDevice(string serial, string deviceType, string options, SequencerModel model, int cores)
    {
        (Serial, _model, _programs) = (serial, model, new SequencerProgram?[cores]);
        _waves = [.. _programs.Select(_ => new Dictionary<int, Wave>())];
        Nodes.AddReadOnly("features/devtype", deviceType);
        Nodes.AddReadOnly("features/options", options);
        Nodes.AddReadOnly(ErrorList, ErrorsAsJson());
        Nodes.AddSwitch("raw/error/clear");
        Nodes.AddSwitch($"awgs/{{{cores}}}/enable");
        Nodes.AddSwitch($"awgs/{{{cores}}}/single");
        Nodes.AddInteger($"awgs/{{{cores}}}/time", 1, 0, 13);
        Nodes.AddInteger($"awgs/{{{cores}}}/userregs/{{16}}", 0, 0, int.MaxValue);
        Nodes.AddNumber($"awgs/{{{cores}}}/outputs/{{2}}/amplitude", 0.5, -1, 1);
        Nodes.AddReadOnly($"awgs/{{{cores}}}/ready", 0L);
        Nodes.AddReadOnly($"awgs/{{{cores}}}/sequencer/status", 0L);
    }

    public string Serial { get; }

    /// <summary>
    /// They start as another experiment might have left them, so that a setting which the driver forgets spoils the result.
    /// </summary>
    public NodeTree Nodes { get; } = new();

    /// <summary>False while the 10 MHz is missing at its reference input.</summary>
    public bool HasReference { get; private set; } = true;

    public abstract bool AnyOutputOn { get; }

    public virtual object Read(string path) => Nodes.Read(path);

    public void Write(string path, object value)
    {
        string[] parts = path.Split('/');
        if (parts is ["awgs", var coreText, "waveform", "waves", var indexText] && int.TryParse(coreText, out int waveCore)
            && int.TryParse(indexText, out int index))
        {
            WriteWave(path, waveCore, index, value);
            return;
        }

        Nodes.Write(path, value);
        switch (parts)
        {
            case ["raw", "error", "clear"]:
                _errors.Clear();
                Nodes[ErrorList] = ErrorsAsJson();
                break;
            case ["awgs", var core, "enable"]:
                Enable(int.Parse(core, provider: null), (long)value == 1);
                break;
            default:
                React(parts, path, value);
                break;
        }
    }

    public virtual void LoadProgram(AwgCore target, string source)
    {
        if (target.Index >= _programs.Length || !target.DeviceType.Equals(Nodes["features/devtype"])
            || !target.Options.Equals(Nodes["features/options"]))
        {
            throw new SeqCException("the program was compiled for another device.");
        }

        RequireStopped(target.Index, $"awgs/{target.Index}/elf/data");
        _programs[target.Index] = SeqCCompiler.Compile(source, _model);
        _waves[target.Index].Clear();
        Nodes[$"awgs/{target.Index}/ready"] = 1L;
    }

    public void LoseReference()
    {
        HasReference = false;
        FallBackOnOwnClock();
    }

    public void Report(string code, string message, params int[] parameters)
    {
        _errors.Add(new { code, severity = 2.0, message, count = 1, @params = parameters, attribs = new int[1] });
        Nodes[ErrorList] = ErrorsAsJson();
    }

    /// <summary>Runs part of a playback, and puts a failure in the error list.</summary>
    public bool Attempt(Action play)
    {
        try
        {
            play();
            return true;
        }
        catch (PlaybackException error)
        {
            Report("VIRTUALRACK", error.Message);
            return false;
        }
    }

    protected abstract void React(string[] parts, string path, object value);

    protected abstract void OnEnabled(int core, bool enabled);

    protected abstract void FallBackOnOwnClock();

    protected void MarkRunning(int core, bool running) =>
        Nodes[$"awgs/{core}/enable"] = Nodes[$"awgs/{core}/sequencer/status"] = running ? 1L : 0L;

    protected bool DeclaresWave(int core, int index) => _programs[core]?.Waves.ContainsKey(index) == true;

    protected Wave WaveAt(int core, int index) =>
        _waves[core].GetValueOrDefault(index)
            ?? throw new PlaybackException($"core {core} plays waveform {index}, which was never written");

    protected Sequencer StartSequencer(int core)
    {
        Demand($"awgs/{core}/single", 1L);
        Demand($"awgs/{core}/time", 0L);
        return new Sequencer(
            _programs[core]!,
            Enumerable.Range(0, SequencerModel.UserRegisters).Select(register => (int)Nodes.Integer($"awgs/{core}/userregs/{register}")));
    }

    /// <summary>For a setting whose other values the rack does not emulate, and under which the pulses would be wrong.</summary>
    protected void Demand(string path, object value)
    {
        if (!Nodes[path].Equals(value))
        {
            throw new PlaybackException($"{path} is {Nodes[path]}, and the virtual rack plays only with {value}");
        }
    }

    /// <summary>A device takes the next higher range that it has.</summary>
    protected void RoundUpRange(string path, params double[] ranges) =>
        Nodes[path] = ranges.FirstOrDefault(range => range >= Nodes.Number(path), ranges[^1]);

    protected void RequireStopped(int core, string path)
    {
        if (Nodes.IsOn($"awgs/{core}/enable"))
        {
            throw NodeTree.Refusal(LabOneErrors.General, path, "the core is running");
        }
    }

    private void Enable(int core, bool enabled)
    {
        enabled &= _programs[core] is not null;
        MarkRunning(core, enabled);
        OnEnabled(core, enabled);
    }

    private void WriteWave(string path, int core, int index, object value)
    {
        WaveSlot slot = _programs.ElementAtOrDefault(core)?.Waves.GetValueOrDefault(index)
            ?? throw NodeTree.Refusal(LabOneErrors.NodeNotFound, path, "the program has no such waveform");
        RequireStopped(core, path);
        int expected = slot.LengthSamples * Wave.WordsPerSample(slot);
        _waves[core][index] =
            value is not ushort[] words ? throw NodeTree.Refusal(LabOneErrors.VectorType, path, "a waveform is 16-bit words")
            : words.Length != expected
                ? throw NodeTree.Refusal(LabOneErrors.VectorLength, path, $"{words.Length} words for a placeholder of {expected}")
            : new Wave(slot, [.. words]);
    }

    private TextVector ErrorsAsJson() => new(JsonSerializer.Serialize(new { messages = _errors }));
}
