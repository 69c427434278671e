using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Drivers;

/// <summary>Plays one program's batches on a driver, and does the host's work while they play.</summary>
public sealed class BatchPlayer(IDriver driver, PulseProgram program)
{
    public PulseProgram Program => program;

    public BatchLimits Limits { get; } = driver.Check(program);

    /// <summary>Plays a batch of a plan, and prepares the one after it meanwhile.</summary>
    /// <param name="meanwhile">Other work that can be done while the batch plays.</param>
    public Task<ShotBatch> PlayAsync(BatchPlan plan, int batch, Action? meanwhile, CancellationToken cancellation) => PlayAsync(
        plan[batch],
        () =>
        {
            if (batch + 1 < plan.Count)
            {
                Prepare(plan[batch + 1].Points, cancellation);
            }

            meanwhile?.Invoke();
        },
        cancellation);

    public void Prepare(IReadOnlyList<int> points, CancellationToken cancellation) =>
        driver.Prepare(program, [.. points.Take(Limits.MaxPoints)], cancellation);

    /// <summary>
    /// A stored plan never changes, but the room for its points can shrink: another calibration or release may need more waveform
    /// memory. A batch that no longer fits is played in parts.
    /// </summary>
    public async Task<ShotBatch> PlayAsync(BatchRequest request, Action meanwhile, CancellationToken cancellation)
    {
        if (request.Points.Count <= Limits.MaxPoints)
        {
            return await driver.AcquireWhileAsync(program, request, meanwhile, cancellation);
        }

        int[][] parts = [.. request.Points.Chunk(Limits.MaxPoints)];
        List<IqShot> shots = [];
        List<string> notices = [];
        foreach ((int index, int[] points) in parts.Index())
        {
            Action work = index + 1 < parts.Length ? () => Prepare(parts[index + 1], cancellation) : meanwhile;
            ShotBatch part = await driver.AcquireWhileAsync(program, request with { Points = points }, work, cancellation);
            shots.AddRange(part.Shots.Span);
            notices.AddRange(part.Notices);
        }

        return new ShotBatch(request, shots.ToArray()) { Notices = [.. notices.Distinct()] };
    }
}
