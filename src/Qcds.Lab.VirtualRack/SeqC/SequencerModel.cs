namespace Qcds.Lab.VirtualRack.SeqC;

/// <summary>
/// What a kind of sequencer can do. The figures are written out here and not taken from the driver, so that a wrong one there shows.
/// They come from the instruments' node documentation and LabOne Q's device traits.
/// </summary>
/// <param name="CacheBlocks">Each waveform takes whole blocks of <see cref="BlockSamples"/>.</param>
/// <param name="TriggerArguments">How many arguments waitDigTrigger takes.</param>
public sealed record SequencerModel(
    int ShortestWave,
    int Granularity,
    int LongestZero,
    int CacheBlocks,
    int Instructions,
    int TriggerArguments,
    bool HasTable,
    bool HasAnalyser)
{
    public const int BlockSamples = 1024;
    public const int UserRegisters = 16;

    public static SequencerModel Hdawg { get; } = new(32, 16, 524_272, 256, 16_384, 1, HasTable: true, HasAnalyser: false);

    public static SequencerModel Uhfqa { get; } = new(16, 8, 131_056, 32, 1024, 2, HasTable: false, HasAnalyser: true);

    /// <summary>The most of a waveform that is kept in the cache; 0 for all of it.</summary>
    public int PrefetchSamples { get; init; }

    public long BlocksOf(int waveSamples) =>
        ((long)(PrefetchSamples > 0 ? Math.Min(waveSamples, PrefetchSamples) : waveSamples) + BlockSamples - 1) / BlockSamples;

    public bool IsLegalLength(long samples) => samples >= ShortestWave && samples % Granularity == 0;

    public bool IsLegalZero(long samples) => IsLegalLength(samples) && samples <= LongestZero;
}
