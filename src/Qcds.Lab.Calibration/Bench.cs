using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Calibration;

/// <summary>
/// The routines' only way to the device. It plays their scans in batches, counts the instrument's time and can be cancelled.
/// </summary>
internal sealed class Bench(IDriver driver, PulseSettings settings, ulong seed, CancellationToken cancellation)
{
    private int _scans;

    /// <summary>Raised after each batch.</summary>
    public event Action? Progressed;

    public PulseSettings Settings => settings;

    public CancellationToken Cancellation => cancellation;

    public long ShotsPlayed { get; private set; }

    public double InstrumentSeconds { get; private set; }

    /// <summary>Plays one sequence for each point, and counts its ones with the belief's discriminator.</summary>
    public async Task<Scan<TPoint>> ScanAsync<TPoint>(
        DeviceParameters belief, IReadOnlyList<TPoint> points, int shotsPerPoint, Func<TPoint, PulseSequence> sequence) =>
        new(points, await CountAsync(belief, SequenceCompiler.Compile([.. points.Select(sequence)], belief, settings), shotsPerPoint));

    public async Task<Observation[]> CountAsync(DeviceParameters belief, PulseProgram program, int shotsPerPoint)
    {
        Discriminator discriminator = Discriminator.Of(belief);
        PointTally tally = new(program.PointCount);
        await PlayAsync(program, shotsPerPoint, batch => batch.AddTo(tally, discriminator));
        return [.. tally.Shots.Select((shots, point) => new Observation(tally.FractionOnes(point), shots))];
    }

    /// <summary>The I and Q of every shot of each sequence.</summary>
    public async Task<List<IqShot>[]> ShotsAsync(DeviceParameters belief, IReadOnlyList<PulseSequence> sequences, int shotsPerPoint)
    {
        List<IqShot>[] shots = [.. sequences.Select(_ => new List<IqShot>(shotsPerPoint))];
        await PlayAsync(SequenceCompiler.Compile(sequences, belief, settings), shotsPerPoint, batch =>
        {
            foreach ((int position, int point) in batch.Request.Points.Index())
            {
                shots[point].AddRange(batch.ShotsAt(position));
            }
        });
        return shots;
    }

    private async Task PlayAsync(PulseProgram program, int shotsPerPoint, Action<ShotBatch> take)
    {
        BatchPlan plan = BatchPlan.For(
            [.. Enumerable.Range(0, program.PointCount)], shotsPerPoint, driver.Check(program), SeededRandom.Derive(seed, _scans++));
        for (int batch = 0; batch < plan.Count; batch++)
        {
            cancellation.ThrowIfCancellationRequested();
            BatchRequest request = plan[batch];
            take(await driver.AcquireAsync(program, request, cancellation));
            InstrumentSeconds += program.DurationSeconds(request.Points, request.ShotsPerPoint);
            ShotsPlayed += request.ShotCount;
            Progressed?.Invoke();
        }
    }
}
