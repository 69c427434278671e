using System.Security.Cryptography;
using System.Text;
using Qcds.Lab.Baselines;
using Qcds.Lab.Baselines.Computational;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.ComparisonJobs;

/// <summary>The runs of a comparison's circuits, which go through the queue like anyone else's.</summary>
/// <param name="queue">Asked for late, because the queue is made from its kinds of job.</param>
public sealed class CircuitRuns(Func<JobQueue> queue, Func<JobWatcher> watcher, RunPlanner planner)
{
    /// <summary>A stored run as the result of QCDS.</summary>
    public static ProtocolResult ResultOf(StoredRun run, CancellationToken cancellation)
    {
        Classification played = (Classification)run.Request.Experiment;
        DeviceParameters device = run.Calibrations[^1].Values;
        return new ProtocolResult(
            ProtocolCatalog.Qcds,
            Standing.Qcds,
            CircuitCosts.Of(played.Circuit, QcdsSensor.ParameterCount(played.Circuit), device, cancellation),
            CircuitCosts.SizeOf(played.Circuit),
            ScoreOf(run.Job))
        {
            IsSimulated = run.Job.IsSimulated,
            RunId = run.Job.Id,
            LosslessAccuracy = CircuitCosts.LosslessAccuracy(played.Circuit, played.Dataset, device, cancellation),
        };
    }

    /// <summary>Trains the circuit and queues its run.</summary>
    public ProtocolResult Submit(DeviceProtocol protocol, Study study, int shotsPerPoint, Job comparison)
    {
        CircuitDesign design = protocol.Design(study);
        Dataset points = design.Offset == 0
            ? study.Problem.Played
            : study.Problem.Played.Shifted(design.Offset, $" with the offset of {protocol.Name}");
        Resources resources = CircuitCosts.Of(design.Circuit, design.Parameters, study.Device, study.Cancellation);
        double lossless = CircuitCosts.LosslessAccuracy(design.Circuit, points, study.Device, study.Cancellation);

        // A crash may come between queueing the run and storing its row. The key then finds the same run again.
        string digest = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(CircuitFile.ToJson(design.Circuit))));
        JobOptions options = new(
            (ulong)study.RandomFor(protocol).Next(),
            $"{protocol.Name} of comparison {comparison.Id}",
            comparison.Priority,
            IdempotencyKey: $"{comparison.Id}\n{protocol.Name}\n{digest}",
            SubmittedBy: comparison.SubmittedBy)
        {
            PartOf = comparison.Id,
        };
        Job run = queue()
            .Submit(options, () => planner.Plan(new Classification(design.Circuit, points), shotsPerPoint, options.Seed).ToDraft(options));
        queue().Resume(run.Id);
        return new ProtocolResult(protocol.Name, protocol.Standing, resources, design.Settings)
        {
            IsSimulated = run.IsSimulated,
            RunId = run.Id,
            LosslessAccuracy = lossless,
        };
    }

    public void TakeUp(ProtocolResult row) => queue().Resume(row.RunId!);

    public async Task<ProtocolResult> CollectAsync(ProtocolResult row, JobContext comparison, CancellationToken cancellation)
    {
        Job run = await watcher().EndOfAsync(row.RunId!, changed: null, cancellation);
        comparison.Commit(job => job.WithWarnings(run.Warnings));
        return run.State == JobState.Completed ? row with { Score = ScoreOf(run) } : throw Stopped(row, run, comparison.Job);
    }

    public Task CancelAsync(ProtocolResult row) => queue().CancelAsync(row.RunId!);

    private static Score ScoreOf(Job run)
    {
        AccuracyEstimate estimate = RunSummary.Of(run).Estimate!;
        return new Score(estimate.Accuracy, estimate.Error);
    }

    private static BadInputException Stopped(ProtocolResult row, Job run, Job comparison) => new(
        $"run {run.Id} of {row.Protocol}",
        $"{$"it is {run.State.Word()}. {run.Message}".TrimEnd()} Resume job {comparison.Id}, which takes that run up too.");
}
