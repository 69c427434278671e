using System.Text.Json.Nodes;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>All that one HDAWG core needs for a batch. Table entry k plays waveform k.</summary>
/// <param name="Waves">By index. A batch that is smaller than the program's room leaves the last ones out.</param>
internal sealed record CoreUpload(int Core, string Source, string CommandTable, IReadOnlyList<ushort[]> Waves)
{
    /// <summary>Whether the program raises the sensing marker, on whichever core.</summary>
    public bool Listens { get; init; }
}

/// <summary>
/// A pulse program as one HDAWG core plays it. The waveforms that all points share come first, then those of each place in the batch.
/// </summary>
/// <remarks>
/// A program with at most one swept slot and no idle slots, as every circuit is, becomes one loop over the batch,
/// so its source is the same for all batches. Any other is written out point by point with its waits as constants,
/// since a sequencer cannot look a wait up while it runs.
/// </remarks>
internal sealed class CoreProgram
{
    public const int ShotsRegister = 0;
    public const int PointsRegister = 1;

    private const int TableEntries = 1024;
    private const int CacheBlockSamples = 1024;
    private const int MemorySamples = 64_000_000;
    private const int Instructions = 16_384;

    /// <summary>A guess on the safe side, for the compiler does not say.</summary>
    private const int InstructionsPerStatement = 4;

    /// <summary>A remainder in two parts, a loop and its body.</summary>
    private const int MostStatementsPerWait = 4;

    /// <summary>10 µs, in which the sequencer gets ahead of the playback as it does in the wait after each shot.</summary>
    private const int LeadInSamples = 24_000;

    private readonly PulseProgram _program;
    private readonly HdawgSettings _hdawg;
    private readonly DriveSettings _drive;
    private readonly (Markers First, Markers Second) _markers;
    private readonly List<int> _sharedSlots = [];
    private readonly List<int> _sweptSlots = [];
    private readonly Lazy<ushort[][]> _sharedWaves;

    public CoreProgram(PulseProgram program, DriveSettings drive, ZurichSettings settings)
    {
        (_program, _drive, _hdawg) = (program, drive, settings.Hdawg);
        _markers = (settings.MarkerOn(2 * drive.Core, program.Listens), settings.MarkerOn((2 * drive.Core) + 1, program.Listens));
        foreach ((int index, Slot slot) in program.Slots.Index().Where(entry => entry.Item is not IdleSlot))
        {
            (slot is SweptSlot swept && swept.Varying.HasFlag(drive.Drive) ? _sweptSlots : _sharedSlots).Add(index);
        }

        _sharedWaves = new(() => [.. _sharedSlots.Select(slot => Encode(program.Slots[slot].At(0)))]);
        MaxPoints = Math.Min(Math.Min(PointsInCache(), PointsInMemory()), PointsInSequencer());
    }

    /// <summary>The most points in a batch.</summary>
    public int MaxPoints { get; }

    private bool IsLoop => !_program.Slots.OfType<IdleSlot>().Any() && _program.Slots.OfType<SweptSlot>().Count() <= 1;

    /// <param name="shots">One for each point of the batch.</param>
    /// <param name="room">How many points a loop has waveforms for.</param>
    public CoreUpload For(IReadOnlyList<Shot> shots, int room)
    {
        int[] slotOfWave = [.. _sharedSlots, .. Enumerable.Repeat(_sweptSlots, IsLoop ? room : shots.Count).SelectMany(slots => slots)];
        return new CoreUpload(
            _drive.Core,
            Source(shots, slotOfWave),
            CommandTable(slotOfWave.Length),
            [.. _sharedWaves.Value, .. shots.SelectMany(shot => _sweptSlots.Select(slot => Encode(shot.Steps[slot])))])
        {
            Listens = _program.Listens,
        };
    }

    private static int Fit(int capacity, int shared, int perPoint) =>
        shared > capacity ? 0 : perPoint == 0 ? int.MaxValue : (capacity - shared) / perPoint;

    private ushort[] Encode(Step step) => WaveformWords.Encode(step.Segment!, _drive.Drive, _markers.First, _markers.Second);

    private int LengthOf(int slot) =>
        _program.Slots[slot] is SweptSlot swept ? swept.LengthSamples : (int)_program.Slots[slot].At(0).LengthSamples;

    private int PointsInCache()
    {
        int Cached(int slot) => _hdawg.PrefetchSamples > 0 ? Math.Min(LengthOf(slot), _hdawg.PrefetchSamples) : LengthOf(slot);
        int Blocks(List<int> slots) => slots.Sum(slot => (Cached(slot) + CacheBlockSamples - 1) / CacheBlockSamples);
        return Fit(_hdawg.CacheSamples / CacheBlockSamples, Blocks(_sharedSlots), Blocks(_sweptSlots)) is > 0 and int points
            ? points
            : throw new BadInputException(
                "pulse program",
                $"one shot needs {(long)(Blocks(_sharedSlots) + Blocks(_sweptSlots)) * CacheBlockSamples} samples of the HDAWG's " +
                "waveform cache, " +
                $"and zurich.hdawg.cache_samples is {_hdawg.CacheSamples}. " +
                "Beyond the cache the playback has gaps. Use fewer layers or pulses, or see zurich.hdawg.prefetch_samples.");
    }

    /// <summary>It binds only where waveforms need not fit the cache whole.</summary>
    private int PointsInMemory() =>
        Fit(MemorySamples, _sharedSlots.Sum(LengthOf), _sweptSlots.Sum(LengthOf)) is > 0 and int points
            ? points
            : throw new BadInputException(
                "pulse program",
                $"one shot has {_sharedSlots.Concat(_sweptSlots).Sum(LengthOf)} samples, and the HDAWG's memory holds {MemorySamples}.");

    private int PointsInSequencer()
    {
        const int Preamble = 8;
        int statements = 1 + MostStatementsPerWait + _program.Slots.Sum(slot => slot is IdleSlot ? MostStatementsPerWait : 1);
        int byInstructions = Fit(Instructions / InstructionsPerStatement, Preamble + (IsLoop ? statements : 0), IsLoop ? 0 : statements);
        return Math.Min(byInstructions, Fit(TableEntries, _sharedSlots.Count, _sweptSlots.Count)) is > 0 and int points
            ? points
            : throw new BadInputException(
                "pulse program",
                $"a shot of {_program.Slots.Count} segments and waits does not fit the HDAWG's " +
                $"{TableEntries} table entries and {Instructions} instructions.");
    }

    private string Source(IReadOnlyList<Shot> shots, int[] slotOfWave)
    {
        SeqCWriter code = new();
        code.Line($"// Qcds.Lab: the {_drive.Source.Line} drive on HDAWG core {_drive.Core}.");
        foreach ((int wave, int slot) in slotOfWave.Index())
        {
            code.DeclareWave(wave, LengthOf(slot), withMarkers: _markers != default);
        }

        code.Line();
        code.Line($"var shots = getUserReg({ShotsRegister});");
        if (IsLoop)
        {
            code.Line($"var points = getUserReg({PointsRegister});");
            code.Line($"var entry = {_sharedSlots.Count};");
            PlayZeros(code, LeadInSamples);
            code.Repeat("points", () =>
            {
                PlayShots(code, shots[0], _ => "entry");
                code.Line($"entry += {_sweptSlots.Count};");
            });
        }
        else
        {
            PlayZeros(code, LeadInSamples);
            foreach ((int place, Shot shot) in shots.Index())
            {
                PlayShots(code, shot, swept => $"{_sharedSlots.Count + (place * _sweptSlots.Count) + swept}");
            }
        }

        return code.ToString();
    }

    private void PlayShots(SeqCWriter code, Shot shot, Func<int, string> entryOfSwept) => code.Repeat("shots", () =>
    {
        foreach ((int slot, Step step) in shot.Steps.Index())
        {
            if (step.Segment is null)
            {
                PlayZeros(code, step.LengthSamples);
            }
            else
            {
                int swept = _sweptSlots.IndexOf(slot);
                code.Line($"executeTableEntry({(swept >= 0 ? entryOfSwept(swept) : _sharedSlots.IndexOf(slot))});");
            }
        }
    });

    /// <summary>The long pieces go last, so that the sequencer has time in hand for whatever follows.</summary>
    private void PlayZeros(SeqCWriter code, long samples)
    {
        (long whole, long rest) = Math.DivRem(samples, _hdawg.LongestZeroSamples);
        if (rest is > 0 and < SampleClock.ShortestStep && whole > 0)
        {
            code.Line($"playZero({SampleClock.ShortestStep});");
            (whole, rest) = (whole - 1, rest + _hdawg.LongestZeroSamples - SampleClock.ShortestStep);
        }

        if (rest > 0)
        {
            code.Line($"playZero({rest});");
        }

        if (whole > 0)
        {
            code.Repeat($"{whole}", () => code.Line($"playZero({_hdawg.LongestZeroSamples});"));
        }
    }

    /// <summary>An entry without amplitudes would keep those of whatever the core played last, so each sets its own.</summary>
    private string CommandTable(int entries) => new JsonObject
    {
        ["header"] = new JsonObject { ["version"] = _hdawg.CommandTableVersion },
        ["table"] = new JsonArray(
        [
            .. Enumerable.Range(0, entries).Select(index => new JsonObject
            {
                ["index"] = index,
                ["waveform"] = new JsonObject { ["index"] = index },
                ["amplitude0"] = new JsonObject { ["value"] = 1.0 },
                ["amplitude1"] = new JsonObject { ["value"] = 1.0 },
            }),
        ]),
    }.ToJsonString();
}
