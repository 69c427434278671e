using Qcds.Lab.Core;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>All that one HDAWG core needs for a batch.</summary>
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
/// The program is one loop over the batch, so its source is the same for all batches. Each point has a run of table entries: one
/// for each of its own waveforms, and some for each wait that differs by point. Only waits too long for the table are written out
/// point by point, and compiled for each batch.
/// </remarks>
internal sealed class CoreProgram
{
    public const int ShotsRegister = 0;
    public const int PointsRegister = 1;

    private const int CacheBlockSamples = 1024;
    private const int MemorySamples = 64_000_000;
    private const int Instructions = 16_384;

    /// <summary>A guess on the safe side, for the compiler does not say.</summary>
    private const int InstructionsPerStatement = 4;

    /// <summary>A remainder in two parts, a loop and its body.</summary>
    private const int MostStatementsPerWait = 4;

    /// <summary>Where the table holds the waits of fewer points than this, compiling each batch costs less than so many batches.</summary>
    private const int LeastPointsInLoop = 8;

    /// <summary>10 µs, in which the sequencer gets ahead of the playback as it does in the wait after each shot.</summary>
    private const int LeadInSamples = 24_000;

    private readonly PulseProgram _program;
    private readonly HdawgSettings _hdawg;
    private readonly DriveSettings _drive;
    private readonly (Markers First, Markers Second) _markers;
    private readonly ShotLayout _layout;
    private readonly bool _isLoop;
    private readonly Lazy<ushort[][]> _sharedWaves;

    public CoreProgram(PulseProgram program, DriveSettings drive, ZurichSettings settings)
    {
        (_program, _drive, _hdawg) = (program, drive, settings.Hdawg);
        _markers = (settings.MarkerOn(2 * drive.Core, program.Listens), settings.MarkerOn((2 * drive.Core) + 1, program.Listens));
        _layout = new ShotLayout(program, drive.Drive, _hdawg.LongestZeroSamples);
        _sharedWaves = new(() => [.. Shared.Select(slot => Encode(program.Slots[slot].At(0)))]);
        _isLoop = _layout.WaitEntries == 0
            || (_hdawg.TableWaits && PointsInSequencer(asLoop: true) >= Math.Min(program.PointCount, LeastPointsInLoop));
        MaxPoints = Math.Min(Math.Min(PointsInCache(), PointsInMemory()), PointsInSequencer(_isLoop));
        if (MaxPoints == 0)
        {
            throw new BadInputException(
                "pulse program",
                $"a shot of {program.Slots.Count} segments and waits does not fit the HDAWG's " +
                $"{CommandTable.MostEntries} table entries and {Instructions} instructions.");
        }
    }

    /// <summary>The most points in a batch.</summary>
    public int MaxPoints { get; }

    private IReadOnlyList<int> Shared => _layout.SharedSlots;

    private IReadOnlyList<int> Swept => _layout.SweptSlots;

    /// <param name="shots">One for each point of the batch.</param>
    /// <param name="room">How many points a loop has waveforms for.</param>
    public CoreUpload For(IReadOnlyList<Shot> shots, int room)
    {
        int places = _isLoop ? room : shots.Count;
        return new CoreUpload(
            _drive.Core,
            Source(shots, places),
            Table(shots, places),
            [.. _sharedWaves.Value, .. shots.SelectMany(shot => Swept.Select(slot => Encode(shot.Steps[slot])))])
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
        int Blocks(IEnumerable<int> slots) => slots.Sum(slot => (Cached(slot) + CacheBlockSamples - 1) / CacheBlockSamples);
        return Fit(_hdawg.CacheSamples / CacheBlockSamples, Blocks(Shared), Blocks(Swept)) is > 0 and int points
            ? points
            : throw new BadInputException(
                "pulse program",
                $"one shot needs {(long)(Blocks(Shared) + Blocks(Swept)) * CacheBlockSamples} samples of the HDAWG's " +
                "waveform cache, " +
                $"and zurich.hdawg.cache_samples is {_hdawg.CacheSamples}. " +
                "Beyond the cache the playback has gaps. Use fewer layers or pulses, or see zurich.hdawg.prefetch_samples.");
    }

    /// <summary>It binds only where waveforms need not fit the cache whole.</summary>
    private int PointsInMemory() =>
        Fit(MemorySamples, Shared.Sum(LengthOf), Swept.Sum(LengthOf)) is > 0 and int points
            ? points
            : throw new BadInputException(
                "pulse program",
                $"one shot has {Shared.Concat(Swept).Sum(LengthOf)} samples, and the HDAWG's memory holds {MemorySamples}.");

    private int EntriesPerPoint(bool asLoop) => Swept.Count + (asLoop ? _layout.WaitEntries : 0);

    private int PointsInSequencer(bool asLoop)
    {
        const int Preamble = 8;
        int statements = 1 + MostStatementsPerWait + _layout.Slots.Sum(slot => slot.Role switch
        {
            SlotRole.SweptWait when asLoop => slot.Number,
            SlotRole.SweptWait or SlotRole.Wait => MostStatementsPerWait,
            _ => 1,
        });
        return Math.Min(
            Fit(Instructions / InstructionsPerStatement, Preamble + (asLoop ? statements : 0), asLoop ? 0 : statements),
            Fit(CommandTable.MostEntries, Shared.Count, EntriesPerPoint(asLoop)));
    }

    private string Source(IReadOnlyList<Shot> shots, int places)
    {
        (int shared, int entriesPerPoint) = (Shared.Count, EntriesPerPoint(_isLoop));
        IEnumerable<int> slotOfWave = Shared.Concat(Enumerable.Repeat(Swept, places).SelectMany(slots => slots));
        SeqCWriter code = new();
        code.Line($"// Qcds.Lab: the {_drive.Source.Line} drive on HDAWG core {_drive.Core}.");
        foreach ((int wave, int slot) in slotOfWave.Index())
        {
            code.DeclareWave(wave, LengthOf(slot), withMarkers: _markers != default);
        }

        code.Line();
        code.Line($"var shots = getUserReg({ShotsRegister});");
        if (_isLoop)
        {
            code.Line($"var points = getUserReg({PointsRegister});");
            code.Line($"var entry = {shared};");
            PlayZeros(code, LeadInSamples);
            code.Repeat("points", () =>
            {
                PlayShots(code, shots[0], own => own == 0 ? "entry" : $"entry + {own}");
                code.Line($"entry += {entriesPerPoint};");
            });
        }
        else
        {
            PlayZeros(code, LeadInSamples);
            foreach ((int place, Shot shot) in shots.Index())
            {
                PlayShots(code, shot, own => $"{shared + (place * entriesPerPoint) + own}");
            }
        }

        return code.ToString();
    }

    /// <param name="entryOf">The table entry that is this far into the point's own run of them.</param>
    private void PlayShots(SeqCWriter code, Shot shot, Func<int, string> entryOf) => code.Repeat("shots", () =>
    {
        int own = 0;
        foreach (((SlotRole role, int number), Step step) in _layout.Slots.Zip(shot.Steps))
        {
            if (role == SlotRole.Shared)
            {
                code.Line($"executeTableEntry({number});");
            }
            else if (role == SlotRole.Swept || (role == SlotRole.SweptWait && _isLoop))
            {
                for (int entries = role == SlotRole.Swept ? 1 : number; entries > 0; entries--)
                {
                    code.Line($"executeTableEntry({entryOf(own++)});");
                }
            }
            else
            {
                PlayZeros(code, step.LengthSamples);
            }
        }

        PlayZeros(code, _program.WaitSamples);
    });

    private void PlayZeros(SeqCWriter code, long samples)
    {
        (long[] pieces, long whole) = SplitWait(samples);
        Array.ForEach(pieces, piece => code.Line($"playZero({piece});"));
        if (whole > 0)
        {
            code.Repeat($"{whole}", () => code.Line($"playZero({_hdawg.LongestZeroSamples});"));
        }
    }

    /// <summary>The long pieces go last, so that the sequencer has time in hand for whatever follows.</summary>
    /// <returns>Up to two pieces of a legal length, and how many of the longest follow them.</returns>
    private (long[] Pieces, long Whole) SplitWait(long samples) => Math.DivRem(samples, _hdawg.LongestZeroSamples) switch
    {
        (var whole, 0) => ([], whole),
        (var whole and > 0, var rest and < SampleClock.ShortestStep) =>
            ([SampleClock.ShortestStep, rest + _hdawg.LongestZeroSamples - SampleClock.ShortestStep], whole - 1),
        var (whole, rest) => ([rest], whole),
    };

    /// <summary>Places that a small batch leaves unused have their entries too, so that a table without waits never changes.</summary>
    private string Table(IReadOnlyList<Shot> shots, int places)
    {
        CommandTable table = new(_hdawg.CommandTableVersion);
        int wave = 0;
        while (wave < Shared.Count)
        {
            table.AddWave(wave++);
        }

        for (int place = 0; place < places; place++)
        {
            foreach ((int slot, (SlotRole role, int entries)) in _layout.Slots.Index())
            {
                if (role == SlotRole.Swept)
                {
                    table.AddWave(wave++);
                }
                else if (role == SlotRole.SweptWait && _isLoop)
                {
                    (long[] pieces, long whole) = SplitWait(place < shots.Count ? shots[place].Steps[slot].LengthSamples : 0);
                    for (int entry = 0; entry < entries; entry++)
                    {
                        long later = entry < pieces.Length + whole ? _hdawg.LongestZeroSamples : 0;
                        table.AddZeros(entry < pieces.Length ? pieces[entry] : later);
                    }
                }
            }
        }

        return table.ToJson();
    }
}
