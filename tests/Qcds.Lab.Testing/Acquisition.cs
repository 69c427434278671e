using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Testing;

public static class Acquisition
{
    /// <summary>Plays every point of a program in planned batches, and counts with the default discriminator.</summary>
    public static async Task<PointTally> TallyAsync(this IDriver driver, PulseProgram program, int shots, ulong seed = 1)
    {
        BatchPlan plan = BatchPlan.For(program, [.. Enumerable.Range(0, program.PointCount)], shots, driver.Check(program), seed);
        PointTally tally = new(program.PointCount);
        for (int batch = 0; batch < plan.Count; batch++)
        {
            (await driver.AcquireAsync(program, plan[batch], CancellationToken.None)).AddTo(tally, new Discriminator(0, 0));
        }

        return tally;
    }

    public static async Task<double[]> FractionOnesAsync(this IDriver driver, PulseProgram program, int shots, ulong seed = 1) =>
        [.. Enumerable.Range(0, program.PointCount).Select((await driver.TallyAsync(program, shots, seed)).FractionOnes)];
}
