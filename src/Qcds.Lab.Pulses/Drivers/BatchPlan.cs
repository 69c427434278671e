using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Drivers;

/// <summary>
/// Cuts a run into batches. It goes round the points again and again with a few shots each, so that a slow drift touches
/// them all alike and a run that stops early still covers the dataset.
/// </summary>
/// <param name="Order">Every point once.</param>
public sealed record BatchPlan(IReadOnlyList<int> Order, int ShotsPerPoint, int PointsPerBatch, int ShotsPerRound, ulong Seed)
{
    /// <summary>16 s at 4 ms a shot. It is doubled or halved to fit a time, so that a trace's count stays a power of two.</summary>
    private const int UsualShotsPerBatch = 4096;

    /// <summary>6.6 s at 200 µs a shot. It bounds a batch's memory, and the message that carries it to a client.</summary>
    private const int MostShotsPerBatch = 32_768;

    /// <summary>Short enough for progress, cheap retries and an urgent job that waits.</summary>
    private const double MostSeconds = 60;

    /// <summary>The order is shuffled, so its first points tell the mean period well enough.</summary>
    private const int PointsTimed = 256;

    private const int LeastShotsPerRound = 32;

    public int Count => BatchesPerRound * CeilingOf(ShotsPerPoint, ShotsPerRound);

    public long TotalShots => (long)Order.Count * ShotsPerPoint;

    public int BatchesPerRound => CeilingOf(Order.Count, PointsPerBatch);

    public BatchRequest this[int batch]
    {
        get
        {
            (int round, int place) = Math.DivRem(batch, BatchesPerRound);
            int firstShot = round * ShotsPerRound;
            return new BatchRequest(
                [.. Order.Skip(place * PointsPerBatch).Take(PointsPerBatch)],
                firstShot,
                Math.Min(ShotsPerRound, ShotsPerPoint - firstShot),
                Seed);
        }
    }

    public static BatchPlan For(PulseProgram program, IReadOnlyList<int> order, int shotsPerPoint, BatchLimits limits, ulong seed)
    {
        double shotSeconds = program.DurationSeconds(order.Take(PointsTimed), 1) / Math.Min(order.Count, PointsTimed);
        int shotsPerBatch = Math.Min(ShotsInTime(shotSeconds, limits.LeastSeconds), limits.MaxShots);
        int mostPoints = Math.Min(order.Count, limits.MaxPoints);
        int wholeRounds = Math.Max(shotsPerBatch / mostPoints / LeastShotsPerRound, 1);
        int shotsPerRound = Math.Min(Math.Min(wholeRounds * LeastShotsPerRound, shotsPerBatch), shotsPerPoint);
        return new BatchPlan(order, shotsPerPoint, Math.Min(shotsPerBatch / shotsPerRound, mostPoints), shotsPerRound, seed);
    }

    /// <summary>
    /// Spreads each class evenly over the order, so that drift favours neither. Within a class the points are shuffled, so that
    /// the running accuracy of a sorted dataset is a fair sample from the first batch on.
    /// </summary>
    public static int[] Interleave(IReadOnlyList<ClassLabel> labels, Random random) =>
    [
        .. Enumerable.Range(0, labels.Count)
            .GroupBy(point => labels[point])
            .SelectMany(members =>
            {
                int[] points = [.. members];
                random.Shuffle(points);
                return points.Select((point, rank) => (Point: point, Place: (double)rank / points.Length));
            })
            .OrderBy(entry => entry.Place)
            .Select(entry => entry.Point),
    ];

    private static int ShotsInTime(double shotSeconds, double leastSeconds)
    {
        int shots = UsualShotsPerBatch;
        while (shots * shotSeconds < leastSeconds && shots < MostShotsPerBatch)
        {
            shots *= 2;
        }

        while (shots * shotSeconds > MostSeconds && shots > 1)
        {
            shots /= 2;
        }

        return shots;
    }

    private static int CeilingOf(int total, int size) => (total + size - 1) / size;
}
