using CsCheck;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Pulses.Tests;

public sealed class BatchPlanTests
{
    [Fact]
    public void Every_shot_is_in_exactly_one_batch_and_no_batch_passes_the_limits() =>
        Gen.Select(Gen.Int[1, 400], Gen.Int[1, 300], Gen.Int[1, 256], Gen.Int[20, 10_000]).Hold(sample =>
        {
            (int points, int shots, int maxPoints, int maxShots) = sample;
            BatchPlan plan = BatchPlan.For([.. Enumerable.Range(0, points)], shots, new BatchLimits(maxPoints, maxShots), seed: 0);
            int[] taken = new int[points];
            foreach (BatchRequest batch in Enumerable.Range(0, plan.Count).Select(index => plan[index]))
            {
                Assert.InRange(batch.Points.Count, 1, maxPoints);
                Assert.InRange(batch.ShotCount, 1, maxShots);
                Assert.All(batch.Points, point => Assert.Equal(batch.FirstShot + batch.ShotsPerPoint, taken[point] += batch.ShotsPerPoint));
            }

            Assert.All(taken, count => Assert.Equal(shots, count));
        });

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
}
