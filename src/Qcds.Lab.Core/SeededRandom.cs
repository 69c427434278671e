using MathNet.Numerics.Distributions;

namespace Qcds.Lab.Core;

/// <summary>
/// SplitMix64. Unlike <see cref="Random"/>'s own generator it takes a 64-bit seed, splits into independent streams,
/// and is ours to keep the same from one release to the next, so a stored seed keeps its meaning.
/// </summary>
public sealed class SeededRandom(ulong seed) : Random(0)
{
    /// <summary>A seed that the user did not give stays below this, so that it survives JSON readers that hold doubles.</summary>
    public const long DrawnSeedLimit = 1L << 53;

    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong _state = seed;

    /// <summary>The seed of an independent stream, named by a path of indices under <paramref name="seed"/>.</summary>
    public static ulong Derive(ulong seed, params ReadOnlySpan<long> path)
    {
        ulong derived = Mix(seed + GoldenGamma);
        foreach (long index in path)
        {
            derived = Mix(derived + (GoldenGamma * ((ulong)index + 1)));
        }

        return derived;
    }

    /// <summary>For when the user gives no seed.</summary>
    public static ulong FreshSeed() => (ulong)Shared.NextInt64(DrawnSeedLimit);

    public double NextGaussian() => Normal.Sample(this, 0, 1);

    /// <summary>Exponentially distributed with mean 1.</summary>
    public double NextExponential() => -Math.Log(1 - Sample());

    public override double NextDouble() => Sample();

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)(Sample() * maxValue);

    public override int Next(int minValue, int maxValue) => (int)(minValue + (long)(Sample() * ((long)maxValue - minValue)));

    protected override double Sample() => (Mix(_state += GoldenGamma) >> 11) * (1.0 / (1UL << 53));

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
