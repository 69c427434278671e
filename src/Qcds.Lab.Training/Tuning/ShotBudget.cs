namespace Qcds.Lab.Training.Tuning;

/// <summary>How a tuning spends its shots, in batches of equal size.</summary>
/// <param name="Points">In each batch, half of them from each class.</param>
/// <param name="Directions">How many of the most curved directions each round probes.</param>
/// <param name="ProbeBatches">On either side of a direction, in each round.</param>
/// <param name="CheckBatches">For each of the given and the tuned protocol, to choose between them.</param>
/// <param name="ReportBatches">For the accuracy of the chosen one.</param>
public sealed record ShotBudget(int Points, int Rounds, int Directions, int ProbeBatches, int CheckBatches, int ReportBatches)
{
    public const int LeastShots = 2_500;
    public const int DefaultShots = 200_000;
    public const int MostShots = 20_000_000;

    /// <summary>Few, since more points make a better sample of the dataset.</summary>
    public const int ShotsPerPoint = 16;

    private const double SearchShare = 0.64;
    private const int LeastRounds = 3;
    private const int MostRounds = 6;
    private const int MostPoints = 256;

    /// <summary>With fewer, a probe's noise is as large as the differences that it looks for.</summary>
    private const int LeastProbeShots = 256;

    public int BatchShots => Points * ShotsPerPoint;

    public long Shots => (long)BatchShots * ((2 * Rounds * Directions * ProbeBatches) + (2 * CheckBatches) + ReportBatches);

    /// <param name="mostPoints">In one batch, as the driver allows.</param>
    public static ShotBudget For(int maxShots, int directions, int mostPoints)
    {
        int probes = (int)(SearchShare * maxShots / (2 * LeastProbeShots));
        directions = Math.Min(directions, probes / LeastRounds);
        int rounds = directions == 0 ? 0 : Math.Min(probes / directions, MostRounds);
        int probePoints = (int)(SearchShare * maxShots / (2 * ShotsPerPoint * Math.Max(rounds * directions, LeastRounds)));
        int probeBatches = (int)Math.Ceiling((double)probePoints / (Math.Min(mostPoints, MostPoints) / 2 * 2));
        int points = Math.Max(probePoints / probeBatches / 2 * 2, 2);

        // With nothing to tune, the shots that would have gone into the search and the check are saved.
        int left = (maxShots / (points * ShotsPerPoint)) - (2 * rounds * directions * probeBatches);
        return rounds == 0
            ? new ShotBudget(points, 0, 0, 0, 0, Math.Max((int)(left * (1 - SearchShare) / 3), 1))
            : new ShotBudget(points, rounds, directions, probeBatches, left / 3, left - (2 * (left / 3)));
    }
}
