using Qcds.Lab.Core;

namespace Qcds.Lab.Jobs;

/// <summary>Seeds for the jobs that bring none, scheduled checks among them.</summary>
/// <param name="serviceSeed">Makes them the same series at every start. Null for fresh ones.</param>
public sealed class JobSeeds(ulong? serviceSeed)
{
    private long _drawn;

    public ulong Next() => serviceSeed is { } seed
        ? SeededRandom.Derive(seed, Interlocked.Increment(ref _drawn)) % SeededRandom.DrawnSeedLimit
        : SeededRandom.FreshSeed();
}
