using System.Collections.Concurrent;
using System.Numerics;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.Settings;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>The HDAWG, which plays both drives and the markers. Outputs that the config does not name are left as they are.</summary>
internal sealed class Hdawg
{
    private const string ReferenceSource = "system/clocks/referenceclock/source";
    private const string ReferenceStatus = "system/clocks/referenceclock/status";
    private const string SampleRate = "system/clocks/sampleclock/freq";
    private const string SampleClockStatus = "system/clocks/sampleclock/status";
    private const int Locked = 0;

    // Values of triggers/out/n/source.
    private const int FirstChannelMarker = 4;
    private const int SecondChannelMarker = 6;
    private const int AlwaysLow = 18;

    // Bits of commandtable/status.
    private const int TableLoaded = 1 << 0;
    private const int TableRejected = 1 << 3;

    private readonly ZurichSettings _settings;
    private readonly int _coreCount;
    private readonly ConcurrentDictionary<int, double> _offsetVolts = [];

    /// <summary>A write counts as made once it is handed out, since one that fails ends the session and this object with it.</summary>
    private readonly Dictionary<int, HeldProgram> _held = [];

    private bool _listening;

    public Hdawg(DeviceNodes nodes, ZurichSettings settings)
    {
        (Nodes, _settings) = (nodes, settings);
        _coreCount = nodes.DeviceType.EndsWith('4') ? 2 : 4;
        if (settings.Drives.FirstOrDefault(drive => drive.Core >= _coreCount) is { } beyond)
        {
            throw new InstrumentException(
                $"{nodes} has {2 * _coreCount} outputs, but {beyond.Source.Section}.i_output is {beyond.IOutput}.");
        }
    }

    public DeviceNodes Nodes { get; }

    public IEnumerable<int> WaveOutputs => Cores.SelectMany(core => new[] { 2 * core, (2 * core) + 1 });

    private IEnumerable<int> Cores => _settings.Drives.Select(drive => drive.Core);

    private IEnumerable<int> MarkOutputs => WaveOutputs.Where(output => _settings.MarkerOn(output) != Markers.None);

    private int SensingOutput => _settings.SensingMarker - 1;

    private int WantedReference => _settings.Hdawg.Device.ExternalReference ? 1 : 0;

    public bool HasStopped(int core) => Nodes.Integer($"awgs/{core}/enable") == 0;

    public void SwitchOff()
    {
        foreach (int output in WaveOutputs)
        {
            Nodes.SetAndConfirm($"sigouts/{output}/on", 0);
        }

        // A core that is stopped in mid-gate might hold its marker.
        foreach (int output in MarkOutputs)
        {
            Nodes.SetAndConfirm($"triggers/out/{output}/source", AlwaysLow);
        }

        // The sensing marker's output is ours only while we listen, but a process that was killed may have left it so.
        if (Nodes.Integer($"triggers/out/{SensingOutput}/source") == MarkerSourceOf(SensingOutput))
        {
            RouteSensingMarker(false);
        }

        _listening = false;

        // A core refuses "enable" while its pipeliner is on, as LabOne Q may have left it.
        // One that stayed synchronised would hang for the next person who starts it alone.
        foreach (int core in Cores)
        {
            Nodes.Neutralise($"awgs/{core}/pipeliner/reset", 1);
            Nodes.Neutralise($"awgs/{core}/pipeliner/mode", 0);
            Nodes.Neutralise($"awgs/{core}/synchronization/enable", 0);
        }

        Nodes.Link.Sync();
        foreach (int core in Cores)
        {
            Nodes.Set($"awgs/{core}/enable", 0);
        }

        Nodes.Link.Sync();
    }

    /// <summary>The outputs must be off. A clock that is already right is not touched, since changing it takes seconds.</summary>
    public void LockClocks(CancellationToken cancellation)
    {
        if (Nodes.Integer(ReferenceSource) != WantedReference)
        {
            Nodes.Set(ReferenceSource, WantedReference);
            LetStatusCatchUp(cancellation);
        }

        AwaitClock(ReferenceStatus, cancellation);
        if (Math.Abs(Nodes.Number(SampleRate) - SampleClock.RateHz) > 1)
        {
            int live = Enumerable.Range(0, 2 * _coreCount).FirstOrDefault(output => Nodes.Integer($"sigouts/{output}/on") != 0, -1);
            if (live >= 0)
            {
                throw new InstrumentException(
                    $"{Nodes}: the sample clock must change to 2.4 GSa/s, which would disturb Wave {live + 1}. " +
                    "That output is not in the config; switch it off.");
            }

            Nodes.Set(SampleRate, SampleClock.RateHz);
            LetStatusCatchUp(cancellation);
        }

        AwaitClock(SampleClockStatus, cancellation);
        CheckClocks();
    }

    /// <summary>Comes before the <see cref="Configuration"/>, since it decides which nodes belong to a core.</summary>
    public void SeparateCores() => Nodes.Neutralise("system/awg/channelgrouping", 0);

    /// <summary>Sets everything that shapes the signal, since the last user may have left it in any state.</summary>
    /// <returns>Steps that can be taken side by side.</returns>
    public Action[] Configuration() =>
    [
        ConfigureCores,
        .. _settings.Drives.SelectMany(drive => new Action[]
        {
            () => ConfigureOutput(drive, 0, drive.IOffsetVolts),
            () => ConfigureOutput(drive, 1, drive.QOffsetVolts),
        }),
    ];

    public void SwitchOn(CancellationToken cancellation)
    {
        foreach (int output in MarkOutputs)
        {
            Nodes.SetAndConfirm($"triggers/out/{output}/source", MarkerSourceOf(output));
        }

        foreach (int output in WaveOutputs)
        {
            Nodes.SetAndConfirm($"sigouts/{output}/on", 1);
        }

        Nodes.Await(
            () => WaveOutputs.All(output => Nodes.Integer($"sigouts/{output}/busy") == 0), "the outputs did not come on", cancellation);
    }

    /// <summary>Compiles a core's source, unless the core holds it already.</summary>
    public void LoadProgram(CoreUpload upload, CancellationToken cancellation)
    {
        if (_held.GetValueOrDefault(upload.Core)?.Source != upload.Source)
        {
            Nodes.LoadProgram(upload.Core, upload.Source, SampleClock.RateHz, cancellation);
            _held[upload.Core] = new HeldProgram(upload.Source);
        }

        if (upload.Listens != _listening)
        {
            RouteSensingMarker(upload.Listens);
        }
    }

    /// <summary>A step for each waveform that differs from the one that the core holds. They follow its program.</summary>
    public List<Action> WaveWrites(CoreUpload upload, CancellationToken cancellation)
    {
        List<Action> writes = [];
        Dictionary<int, ushort[]> held = _held[upload.Core].Waves;
        foreach ((int index, ushort[] words) in upload.Waves.Index())
        {
            if (!words.AsSpan().SequenceEqual(held.GetValueOrDefault(index)))
            {
                held[index] = words;
                writes.Add(() =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    Nodes.WriteWave(upload.Core, index, words);
                });
            }
        }

        return writes;
    }

    /// <summary>The step that sends a core its command table, if that differs. It follows the waveforms.</summary>
    public List<Action> TableWrites(CoreUpload upload, CancellationToken cancellation)
    {
        HeldProgram held = _held[upload.Core];
        List<Action> writes = held.CommandTable == upload.CommandTable ? [] : [() => WriteTable(upload, cancellation)];
        held.CommandTable = upload.CommandTable;
        return writes;
    }

    /// <returns>Whether one had to change.</returns>
    public bool SetOffsets(DriveSettings drive, Complex volts) =>
        SetOffset(2 * drive.Core, volts.Real) | SetOffset((2 * drive.Core) + 1, volts.Imaginary);

    /// <summary>A step for each count in a user register that differs from the last batch's.</summary>
    public List<Action> CountWrites(BatchRequest request)
    {
        List<Action> writes = [];
        (int, int)[] counts = [(CoreProgram.ShotsRegister, request.ShotsPerPoint), (CoreProgram.PointsRegister, request.Points.Count)];
        foreach (int core in Cores)
        {
            Dictionary<int, int> held = _held[core].Registers;
            foreach ((int register, int count) in counts)
            {
                if (held.GetValueOrDefault(register) != count)
                {
                    held[register] = count;
                    writes.Add(() => Nodes.SetAndConfirm($"awgs/{core}/userregs/{register}", count));
                }
            }
        }

        return writes;
    }

    /// <summary>
    /// The cores wait for each other, so they start on the same sample. A short batch can be over before its start could be read back,
    /// so a core that does not start shows as missing results instead.
    /// </summary>
    public void Start()
    {
        foreach (int core in Cores)
        {
            _ = Nodes.Link.SetIntegerAndConfirm(Nodes.PathOf($"awgs/{core}/enable"), 1);
        }
    }

    /// <summary>Steps that can be taken side by side, with causes before their symptoms.</summary>
    public Action[] HealthChecks(CancellationToken cancellation) => [CheckClocks, () => ErrorLog.Check(Nodes, cancellation), CheckOverload];

    private static int MarkerSourceOf(int output) => output % 2 == 0 ? FirstChannelMarker : SecondChannelMarker;

    private void RouteSensingMarker(bool listening)
    {
        Nodes.Neutralise($"triggers/out/{SensingOutput}/delay", 0.0);
        Nodes.SetAndConfirm($"triggers/out/{SensingOutput}/source", listening ? MarkerSourceOf(SensingOutput) : AlwaysLow);
        _listening = listening;
    }

    /// <summary>Read at once, a clock's status could still be that of its old setting.</summary>
    private void LetStatusCatchUp(CancellationToken cancellation)
    {
        Nodes.Link.Sync();
        Wait.Pause(_settings.SettleTime, cancellation);
    }

    private void AwaitClock(string status, CancellationToken cancellation)
    {
        const int Busy = 2;
        _ = Wait.Until(() => Nodes.Integer(status) != Busy, _settings.ClockLockTime, cancellation);
    }

    /// <summary>After a failed lock the device falls back on its own clock and reports that as locked, so the source is read too.</summary>
    private void CheckClocks()
    {
        if (Nodes.Integer(ReferenceSource) != WantedReference || Nodes.Integer(ReferenceStatus) != Locked)
        {
            throw Nodes.UnlockedClock();
        }

        if (Nodes.Integer(SampleClockStatus) != Locked || Math.Abs(Nodes.Number(SampleRate) - SampleClock.RateHz) > 1)
        {
            throw new InstrumentException($"{Nodes}: the sample clock is not locked at 2.4 GSa/s. Look at the Device tab in LabOne.");
        }
    }

    private void CheckOverload()
    {
        foreach (int output in WaveOutputs.Where(output => Nodes.Integer($"sigouts/{output}/over") != 0))
        {
            Nodes.Warn($"Wave {output + 1} is overloaded");
        }
    }

    private void ConfigureCores()
    {
        Nodes.Set("system/synchronization/source", 0);
        Nodes.Set("raw/system/awg/runtimechecks/enable", _settings.Hdawg.DetectGaps ? 1 : 0);
        for (int core = 0; core < _coreCount; core++)
        {
            // A synchronised core that is never started would hold up the others.
            Nodes.Set($"awgs/{core}/synchronization/enable", Cores.Contains(core) ? 1 : 0);
        }

        foreach (int core in Cores)
        {
            Nodes.Set($"awgs/{core}/single", 1);
            Nodes.Neutralise($"awgs/{core}/time", 0);
        }

        foreach (int output in MarkOutputs)
        {
            Nodes.Neutralise($"triggers/out/{output}/delay", 0.0);
        }
    }

    /// <summary>The samples already hold the intermediate frequency and the mixer correction, so they pass through unchanged.</summary>
    private void ConfigureOutput(DriveSettings drive, int channel, double offsetVolts)
    {
        string awg = $"awgs/{drive.Core}/outputs/{channel}";
        int output = (2 * drive.Core) + channel;
        Nodes.Set($"{awg}/modulation/mode", 0);
        Nodes.Neutralise($"{awg}/hold", 0);
        Nodes.Neutralise($"{awg}/amplitude", 1.0);
        Nodes.Set($"{awg}/gains/{channel}", 1.0);
        Nodes.Set($"{awg}/gains/{1 - channel}", 0.0);
        Nodes.Set($"sines/{output}/enables/0", 0);
        Nodes.Set($"sines/{output}/enables/1", 0);
        Nodes.Set($"sigouts/{output}/direct", 0);
        Nodes.Neutralise($"sigouts/{output}/filter", 0);
        Nodes.Neutralise($"sigouts/{output}/precompensation/enable", 0);
        Nodes.Set($"sigouts/{output}/delay", drive.DelaySamples * SampleClock.PeriodSeconds);
        Nodes.SetRange($"sigouts/{output}/range", drive.RangeVolts);
        _offsetVolts.TryRemove(output, out _);
        _ = SetOffset(output, offsetVolts);
    }

    /// <summary>In the node and not in the samples, so that it also nulls the carrier between pulses.</summary>
    private bool SetOffset(int output, double volts)
    {
        if (_offsetVolts.TryGetValue(output, out double held) && held == volts)
        {
            return false;
        }

        Nodes.Set($"sigouts/{output}/offset", volts);
        _offsetVolts[output] = volts;
        return true;
    }

    private void WriteTable(CoreUpload upload, CancellationToken cancellation)
    {
        string table = $"awgs/{upload.Core}/commandtable";
        Nodes.Link.SetVector(Nodes.PathOf($"{table}/data"), upload.CommandTable);
        Nodes.Link.Sync();
        long status = 0;
        Nodes.Await(
            () => ((status = Nodes.Integer($"{table}/status")) & (TableLoaded | TableRejected)) != 0,
            $"core {upload.Core} did not load its command table",
            cancellation);
        if ((status & TableRejected) != 0)
        {
            throw new InstrumentException(
                $"{Nodes}: core {upload.Core} rejected its command table. Set zurich.hdawg.command_table_version to one that " +
                $"{table}/schema accepts, or try another zurich.labone.text_vectors.");
        }
    }

    /// <summary>What a core has been sent since its program was compiled.</summary>
    private sealed class HeldProgram(string source)
    {
        public string Source => source;

        public string? CommandTable { get; set; }

        public Dictionary<int, ushort[]> Waves { get; } = [];

        public Dictionary<int, int> Registers { get; } = [];
    }
}
