using CsCheck;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Tests;

public sealed class BatchPlanTests
{
    [Fact]
    public void Every_shot_is_in_exactly_one_batch_and_no_batch_passes_the_limits() =>
        Gen.Select(Gen.Int[1, 400], Gen.Int[1, 300], Gen.Int[1, 256], Gen.Int[20, 100_000], Gen.Int[1, 6]).Hold(sample =>
        {
            (int points, int shots, int maxPoints, int maxShots, int decades) = sample;
            BatchPlan plan = Plan(points, shots, Math.Pow(10, decades), new BatchLimits(maxPoints, maxShots, 6));
            int[] taken = new int[points];
            foreach (BatchRequest batch in Enumerable.Range(0, plan.Count).Select(index => plan[index]))
            {
                Assert.InRange(batch.Points.Count, 1, maxPoints);
                Assert.InRange(batch.ShotCount, 1, maxShots);
                Assert.All(batch.Points, point => Assert.Equal(batch.FirstShot + batch.ShotsPerPoint, taken[point] += batch.ShotsPerPoint));
            }

            Assert.All(taken, count => Assert.Equal(shots, count));
        });

    [Theory]
    [InlineData(4012, 128, 32)]
    [InlineData(5500, 128, 32)]
    [InlineData(500, 256, 64)]
    [InlineData(200, 256, 128)]
    [InlineData(100_000, 16, 32)]
    public void A_batch_takes_as_many_shots_as_fill_its_time(double periodUs, int points, int shots)
    {
        BatchRequest first = Plan(1024, 1024, periodUs, new BatchLimits(256, 1 << 20, LeastSeconds: 6))[0];

        Assert.Equal((points, shots), (first.Points.Count, first.ShotsPerPoint));
        Assert.InRange(first.ShotCount * periodUs / 1e6, 6, 60);
    }

    [Fact]
    public void At_every_moment_each_class_has_had_its_share_of_the_points() =>
        Gen.Select(Gen.Int[1, 200], Gen.Int[1, 200]).Hold(sizes =>
        {
            (int inA, int inB) = sizes;
            int[] order = BatchPlan.Interleave(
                [.. Enumerable.Repeat(ClassLabel.A, inA), .. Enumerable.Repeat(ClassLabel.B, inB)], new SeededRandom(1));

            Assert.Equal(Enumerable.Range(0, inA + inB), order.Order());
            for (int played = 1, ofA = 0; played <= order.Length; played++)
            {
                ofA += order[played - 1] < inA ? 1 : 0;
                Assert.Equal((double)played * inA / order.Length, ofA, 1.0);
            }
        });

    private static BatchPlan Plan(int points, int shots, double periodUs, BatchLimits limits) => BatchPlan.For(
        new PulseProgram(points, [], SampleClock.NearestSamples(1000 * periodUs), default, default),
        [.. Enumerable.Range(0, points)],
        shots,
        limits,
        seed: 0);
}
