using MathNet.Numerics.Distributions;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Core.Tests;

public sealed class ShareEstimateTests
{
    private const int Seeds = 400;

    /// <summary>A point's probability of a 1 is uniform over a range 0.5 wide, around 0.3 for class A and 0.7 for class B.</summary>
    [Theory]
    [InlineData(0, 128, 20_000)]
    [InlineData(0.05, 128, 20_000)]
    [InlineData(0.3, 128, 20_000)]
    [InlineData(1, 128, 20_000)]
    [InlineData(0.05, 256, 100)]
    [InlineData(0, 12, 20_000)]
    public void The_interval_covers_the_share_as_often_as_it_claims(double share, int pointsPerClass, int shots)
    {
        ClassLabel[] labels = [.. Enumerable.Range(0, 2 * pointsPerClass).Select(point => (ClassLabel)(point % 2))];
        (int covered, int alarms, double squares) = (0, 0, 0);
        for (int seed = 0; seed < Seeds; seed++)
        {
            SeededRandom random = new(SeededRandom.Derive((ulong)seed, (long)(100 * share), shots));
            PointTally tally = new(labels.Length);
            foreach ((int point, ClassLabel label) in labels.Index())
            {
                tally.Add(point, 8, Binomial.Sample(random, 0.05 + (0.4 * (int)label) + (0.5 * random.NextDouble()), 8));
            }

            Confusion confusion = Confusion.Of(AccuracyEstimate.From(tally, labels)!);
            int ones = Binomial.Sample(random, 0.3 + (0.4 * share), shots);
            ShareEstimate? estimate = ShareEstimate.From(ones, shots, confusion);
            covered += estimate is null || (estimate.IntervalLow <= share && share <= estimate.IntervalHigh) ? 1 : 0;
            squares += estimate is null ? 0 : Math.Pow((estimate.ShareB - share) / estimate.Error, 2);
            alarms += Math.Abs(confusion.ErrorsOutside(ones, shots)) > 3.1 ? 1 : 0;
        }

        Assert.Equal(0.95, (double)covered / Seeds, 3 * Math.Sqrt(0.95 * 0.05 / Seeds));
        Assert.InRange(Math.Sqrt(squares / Seeds), 0.85, 1.15);
        Assert.InRange(alarms, 0, 3);
    }

    [Fact]
    public void Without_confusion_the_interval_is_Wilsons()
    {
        // The expected ends are (k + z²/2 ± z √(k (n − k) / n + z²/4)) / (n + z²), for k ones in n shots.
        ShareEstimate some = ShareEstimate.From(81, 263, new Confusion(0, 0, 1, 0))!;
        ShareEstimate none = ShareEstimate.From(0, 20, new Confusion(0, 0, 1, 0))!;

        Assert.Equal([0.2553, 0.3662], [Math.Round(some.IntervalLow, 4), Math.Round(some.IntervalHigh, 4)]);
        Assert.Equal([0, 0.1611], [Math.Round(Math.Abs(none.IntervalLow), 4), Math.Round(none.IntervalHigh, 4)]);
        Assert.InRange(none.Error, 0.01, 0.1);
    }

    [Theory]
    [InlineData(0.2, 0.7, 1500, -0.1, -1)]
    [InlineData(0.2, 0.7, 8000, 1.2, 1)]
    [InlineData(0.7, 0.2, 1500, 1.1, -1)]
    [InlineData(0.7, 0.2, 3000, 0.8, 0)]
    public void A_share_beyond_0_or_1_is_not_cut_and_shows_as_outside(double pA, double pB, int ones, double share, int side)
    {
        Confusion confusion = new(pA, 0.005, pB, 0.005);

        ShareEstimate estimate = ShareEstimate.From(ones, 10_000, confusion)!;

        Assert.Equal(share, estimate.ShareB, 1e-12);
        Assert.Equal(share, (estimate.IntervalLow + estimate.IntervalHigh) / 2, 0.002);
        Assert.Equal(side, Math.Sign((int)(confusion.ErrorsOutside(ones, 10_000) / 5)));
    }

    [Fact]
    public void Classes_that_read_alike_give_no_share() =>
        Assert.Null(ShareEstimate.From(500, 1000, new Confusion(0.49, 0.01, 0.51, 0.01)));
}
