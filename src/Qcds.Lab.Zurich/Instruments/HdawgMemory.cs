using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>What the HDAWG's cores hold, so that each batch sends only what differs from the last.</summary>
internal sealed class HdawgMemory(DeviceNodes nodes, IEnumerable<int> cores)
{
    // Bits of commandtable/status.
    private const int TableLoaded = 1 << 0;
    private const int TableRejected = 1 << 3;

    /// <summary>A write counts as made once it is handed out, since one that fails ends the session and this object with it.</summary>
    private readonly Dictionary<int, HeldProgram> _held = [];

    /// <summary>Compiles a core's source, unless the core holds it already.</summary>
    public void LoadProgram(CoreUpload upload, CancellationToken cancellation)
    {
        if (_held.GetValueOrDefault(upload.Core)?.Source != upload.Source)
        {
            nodes.LoadProgram(upload.Core, upload.Source, SampleClock.RateHz, cancellation);
            _held[upload.Core] = new HeldProgram(upload.Source);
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
                    nodes.WriteWave(upload.Core, index, words);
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

    /// <summary>A step for each count in a user register that differs from the last batch's.</summary>
    public List<Action> CountWrites(BatchRequest request)
    {
        List<Action> writes = [];
        (int, int)[] counts = [(CoreProgram.ShotsRegister, request.ShotsPerPoint), (CoreProgram.PointsRegister, request.Points.Count)];
        foreach (int core in cores)
        {
            Dictionary<int, int> held = _held[core].Registers;
            foreach ((int register, int count) in counts)
            {
                if (held.GetValueOrDefault(register) != count)
                {
                    held[register] = count;
                    writes.Add(() => nodes.SetAndConfirm($"awgs/{core}/userregs/{register}", count));
                }
            }
        }

        return writes;
    }

    private void WriteTable(CoreUpload upload, CancellationToken cancellation)
    {
        string table = $"awgs/{upload.Core}/commandtable";
        nodes.Link.SetVector(nodes.PathOf($"{table}/data"), upload.CommandTable);
        nodes.Link.Sync();
        long status = 0;
        nodes.Await(
            () => ((status = nodes.Integer($"{table}/status")) & (TableLoaded | TableRejected)) != 0,
            $"core {upload.Core} did not load its command table",
            cancellation);
        if ((status & TableRejected) != 0)
        {
            throw new InstrumentException(
                $"{nodes}: core {upload.Core} rejected its command table. Set zurich.hdawg.command_table_version to one that " +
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
