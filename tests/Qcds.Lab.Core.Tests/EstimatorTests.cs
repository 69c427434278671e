using MathNet.Numerics.Distributions;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Core.Tests;

public sealed class EstimatorTests
{
    [Fact]
    public void Each_class_weighs_the_same_whatever_its_size()
    {
        AccuracyEstimate estimate = Estimate(10, [0, 10, 0, 2], [10, 0])!;

        // The sums of squares about the means are 0.68 and 0.5.
        Assert.Equal((0.3, 0.5), (estimate.PA, estimate.PB));
        Assert.Equal(0.6, estimate.Accuracy, 1e-12);
        Assert.Equal(0.5 * Math.Sqrt((0.68 / 3 / 4) + (0.5 / 1 / 2)), estimate.Error, 1e-12);
    }

    [Fact]
    public void The_shot_noise_error_is_the_binomial_one() =>
        Assert.Equal(0.5 * Math.Sqrt(((0.1 * 0.9) + (0.7 * 0.3)) / 10_000), Estimate(10_000, [1000], [7000])!.ShotNoiseError, 1e-6);

    [Fact]
    public void There_is_no_estimate_until_both_classes_have_shots()
    {
        PointTally tally = new(2);
        tally.Add(0, shots: 10, ones: 3);
        Assert.Null(AccuracyEstimate.From(tally, [ClassLabel.A, ClassLabel.B]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(500)]
    public void The_error_is_not_zero_when_every_shot_is_right(int points)
    {
        AccuracyEstimate estimate = Estimate(100, new int[points], [.. Enumerable.Repeat(100, points)])!;

        Assert.Equal((1, 1), (estimate.Accuracy, estimate.IntervalHigh));
        Assert.InRange(estimate.Error, 0.3 / points, 0.5);
    }

    /// <summary>
    /// Points draw their probabilities from Beta(2, 6) and Beta(6, 2), like the example's, so the true accuracy is 0.75.
    /// At 2,000 shots a point an error from shot noise alone would cover it one time in ten.
    /// </summary>
    [Theory]
    [InlineData(512, 512, 32)]
    [InlineData(200, 200, 1)]
    [InlineData(40, 40, 2000)]
    [InlineData(25, 300, 32)]
    public void The_interval_covers_the_true_accuracy_95_times_in_100(int pointsA, int pointsB, int shots)
    {
        const int Trials = 1000;
        SeededRandom random = new(7);
        int[] Draw(int points, double a, double b) =>
            [.. Enumerable.Range(0, points).Select(_ => Binomial.Sample(random, Beta.Sample(random, a, b), shots))];

        int covered = Enumerable.Range(0, Trials)
            .Select(_ => Estimate(shots, Draw(pointsA, 2, 6), Draw(pointsB, 6, 2))!)
            .Count(estimate => estimate.IntervalLow <= 0.75 && estimate.IntervalHigh >= 0.75);

        // Three standard deviations of the count.
        Assert.InRange(covered, 929, 971);
    }

    [Fact]
    public void The_discriminator_thresholds_along_its_direction()
    {
        Discriminator alongQ = new(Math.PI / 2, 0.5);
        Assert.Equal(1, alongQ.CountOnes([new IqShot(9, 0.4f), new IqShot(-9, 0.6f), new IqShot(0, -1)]));
    }

    [Fact]
    public void The_generator_gives_the_published_SplitMix64_sequence() =>
        Assert.Equal((0xE220A8397B1DCDAF >> 11) / Math.Pow(2, 53), new SeededRandom(0).NextDouble());

    private static AccuracyEstimate? Estimate(int shots, int[] onesOfA, int[] onesOfB)
    {
        PointTally tally = new(onesOfA.Length + onesOfB.Length);
        foreach ((int point, int ones) in onesOfA.Concat(onesOfB).Index())
        {
            tally.Add(point, shots, ones);
        }

        return AccuracyEstimate.From(tally, [.. onesOfA.Select(_ => ClassLabel.A), .. onesOfB.Select(_ => ClassLabel.B)]);
    }
}
