using Qcds.Lab.Baselines;
using Qcds.Lab.Baselines.Computational;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Jobs;

namespace Qcds.Lab.Runs.Comparison;

/// <summary>The runs of a comparison's circuits, which go through the queue like anyone else's.</summary>
/// <param name="queue">Asked for late, because the queue is made from its kinds of job.</param>
internal sealed class CircuitRuns(
    Func<JobQueue> queue, Func<JobWatcher> watcher, RunPlanner planner, JobStore store, ICalibrationSource calibrations, LabIdentity lab)
{
    /// <summary>A stored run as the result of QCDS.</summary>
    public static ProtocolResult ResultOf(StoredRun run)
    {
        Classification played = (Classification)run.Request.Experiment;
        DeviceParameters device = run.Calibrations[^1].Values;
        return new ProtocolResult(
            ProtocolCatalog.Qcds,
            Standing.Qcds,
            CircuitCosts.Of(played.Circuit, QcdsSensor.ParameterCount(played.Circuit), device),
            new Dictionary<string, double> { ["depth"] = played.Circuit.Depth },
            ScoreOf(run.Job))
        {
            IsSimulated = run.Job.IsSimulated,
            RunId = run.Job.Id,
            LosslessAccuracy = CircuitCosts.LosslessAccuracy(played.Circuit, played.Dataset, device),
        };
    }

    /// <summary>Trains the circuit at the calibration now in force, and queues its run.</summary>
    public ProtocolResult Submit(DeviceProtocol protocol, Study study, int shotsPerPoint, Job comparison)
    {
        study = study with { Device = calibrations.Current.Values };
        CircuitDesign design = protocol.Design(study);
        Dataset points = design.Offset == 0
            ? study.Problem.Played
            : study.Problem.Played.Shifted(design.Offset, $" with the offset of {protocol.Name}");
        Resources resources = CircuitCosts.Of(design.Circuit, design.Parameters, study.Device);
        double lossless = CircuitCosts.LosslessAccuracy(design.Circuit, points, study.Device);
        JobOptions options = new(
            (ulong)study.RandomFor(protocol).Next(),
            $"{protocol.Name} of comparison {comparison.Id}",
            comparison.Priority,
            SubmittedBy: comparison.SubmittedBy);
        Job run = queue()
            .Submit(options, () => planner.Plan(new Classification(design.Circuit, points), shotsPerPoint, options.Seed).ToDraft(options));
        return new ProtocolResult(protocol.Name, protocol.Standing, resources, design.Settings)
        {
            IsSimulated = run.IsSimulated,
            RunId = run.Id,
            LosslessAccuracy = lossless,
        };
    }

    /// <summary>For a comparison that goes on. It may do so by itself after a restart, which a run on real instruments must not.</summary>
    public void TakeUp(ProtocolResult row, Job comparison)
    {
        if (lab.IsSimulated)
        {
            queue().Resume(row.RunId!);
        }
        else if (store.Get(row.RunId!) is { IsActive: false, State: not JobState.Completed } run)
        {
            throw Stopped(row, run, comparison);
        }
    }

    public async Task<ProtocolResult> CollectAsync(ProtocolResult row, JobContext comparison, CancellationToken cancellation)
    {
        Job run = await watcher().WatchAsync(row.RunId!, RunJob.KindName, cancellation).LastAsync(cancellation);

        // When the service stops, the run may be seen to end before this job hears of it.
        cancellation.ThrowIfCancellationRequested();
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
        $"{$"it is {run.State.Word()}. {run.Message}".TrimEnd()} Resume that run, and then job {comparison.Id}.");
}
