using Qcds.Lab.Core;
using Qcds.Lab.Physics.Trajectories;

namespace Qcds.Lab.Simulator;

/// <summary>
/// Repetitions that feel the same drives, and so are simulated side by side. Draws are laid out by the repetitions' numbers and
/// always made whole, so neither batching nor threads can change a shot.
/// </summary>
/// <param name="Lanes">The repetition that each lane gives. Some may not have been asked for, and the last lanes may be unused.</param>
/// <param name="SourcePoint">The hidden source's point that they sense, if it is on.</param>
internal readonly record struct Draw(int[] Lanes, int? SourcePoint = null)
{
    /// <summary>The repetitions among which those of one point are gathered. Lanes fill well for a source of up to 256 points.</summary>
    private const int Block = 4096;

    public static IEnumerable<Draw> Of(Repetitions played) =>
        StartsOfBlocks(played, ShotSampler.ShotsPerDraw).Select(first => new Draw([.. Enumerable.Range(first, ShotSampler.ShotsPerDraw)]));

    /// <summary>Each repetition gets a point of its own, so that neighbours are as independent as a real source's shots.</summary>
    public static IEnumerable<Draw> Of(Repetitions played, HiddenSource source) => StartsOfBlocks(played, Block).SelectMany(first =>
    {
        SeededRandom random = new(SeededRandom.Derive(played.Seed, first, 0));
        return Enumerable.Range(first, Block)
            .GroupBy(_ => source.DrawPoint(random))
            .SelectMany(sensing => sensing.Chunk(ShotSampler.ShotsPerDraw).Select(lanes => new Draw(lanes, sensing.Key)))
            .Where(draw => draw.Lanes.Any(played.Includes));
    });

    private static IEnumerable<int> StartsOfBlocks(Repetitions played, int size)
    {
        for (int first = played.First / size * size; first < played.First + played.Count; first += size)
        {
            yield return first;
        }
    }
}
