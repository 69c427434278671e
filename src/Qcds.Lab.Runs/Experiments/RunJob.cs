using Qcds.Lab.Calibration;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>Plays a run batch by batch, from the first one that the store lacks. Each batch is stored before anyone hears of it.</summary>
public sealed class RunJob(BatchStore batches, ICalibrationSource calibrations, ConfusionFinder confusions, TimeProvider time) : IJobKind
{
    public const string KindName = "run";

    public string Name => KindName;

    public JobResource Resource => JobResource.Instrument;

    public async Task RunAsync(JobContext context, CancellationToken cancellation)
    {
        RunRequest request = RunRequest.FromJson(context.Input.RequestJson);
        Classification? classification = request.Experiment as Classification;
        RunSummary summary = RunSummary.Of(context.Job);
        PointTally tally = batches.Tally(context.Job);
        LoadedProgram? loaded = null;
        Listener? listener = request.Experiment is Listening listening
            ? Listener.Resume(listening, summary.Listening!, confusions, time)
            : null;

        // Predicting takes long, so a batch is set beside its prediction while the next one plays.
        ShotBatch? uncompared = null;
        void CompareLastBatch()
        {
            if (uncompared is not null && loaded?.Watch?.After(uncompared, cancellation) is { } mismatch)
            {
                context.Commit(job => job.WithWarnings([mismatch]));
            }

            uncompared = null;
        }

        while (summary.Batches < request.Plan.Count && !HasReachedTarget(summary, classification))
        {
            cancellation.ThrowIfCancellationRequested();
            BatchRequest next = request.Plan[summary.Batches];
            if (context.GivesWay((long)next.Points.Count * next.ShotsPerPoint))
            {
                CompareLastBatch();
                return;
            }

            CalibrationInForce inForce = calibrations.Current;
            if (loaded?.InForce != inForce)
            {
                CompareLastBatch();
                loaded = Load(context, request, summary, inForce);
                listener?.Load(loaded.Player.Program, loaded.Reading);
            }

            CalibrationInForce calibration = loaded.Reading;
            Discriminator discriminator = Discriminator.Of(calibration.Values);
            long start = time.GetTimestamp();
            ShotBatch batch = await loaded.Player.PlayAsync(request.Plan, summary.Batches, CompareLastBatch, cancellation);
            batch.AddTo(tally, discriminator);
            AccuracyEstimate? estimate = classification is null ? null : AccuracyEstimate.From(tally, classification.Dataset);
            BatchRecord record = new(summary.Batches, calibration, time.GetUtcNow(), tally.TotalShots, estimate?.Accuracy, estimate?.Error)
            {
                Heard = listener?.Hear(summary.Batches, batch, discriminator),
            };
            summary = summary with
            {
                Batches = summary.Batches + 1,
                CalibrationVersion = calibration.Version,
                AcquireSeconds = summary.AcquireSeconds + time.GetElapsedTime(start).TotalSeconds,
                Estimate = estimate,
                Listening = listener?.Summary,
            };
            string[] warnings = [.. batch.Notices, .. TargetOutOfReach(classification?.TargetError, request.Plan, summary)];
            context.Commit(
                job => (listener?.Warn(job) ?? job).WithWarnings(warnings) with
                {
                    Done = tally.TotalShots,
                    SummaryJson = StoredJson.Write(summary),
                },
                connection => BatchStore.Append(connection, context.Job, record, batch));
            uncompared = batch;
        }

        CompareLastBatch();
        if (classification is not null)
        {
            Conclude(context, classification, summary);
        }
    }

    private static bool HasReachedTarget(RunSummary summary, Classification? classification) =>
        classification?.TargetError is { } target && summary.Estimate?.Error <= target;

    private static void Conclude(JobContext context, Classification classification, RunSummary summary)
    {
        if (classification.Circuit.Training?.FalseAlarm?.Breach(summary.Estimate) is { } breach)
        {
            context.Commit(job => job.WithWarnings([breach]));
        }

        if (classification.TargetError is not { } target)
        {
            return;
        }

        string missed = $"The error did not reach its target of {target}. " +
            "More shots cannot take it below the scatter of the points; more points can.";
        context.Commit(job => HasReachedTarget(summary, classification)
            ? job with { Message = $"The error reached its target of {target}." }
            : job.WithWarnings([missed]));
    }

    /// <summary>Known once every point has been played, while cancelling can still save the instrument's time.</summary>
    private static string[] TargetOutOfReach(double? target, BatchPlan plan, RunSummary summary) =>
        summary.Batches == plan.BatchesPerRound && summary.Batches < plan.Count
        && summary.Estimate?.ErrorFloor() is { } floor && floor > target
            ? [$"The scatter of the points alone gives an error of about {floor:G2}, above the target of {target}. " +
                "Expect the run to take all of its shots, unless it is cancelled."]
            : [];

    private LoadedProgram Load(JobContext context, RunRequest request, RunSummary summary, CalibrationInForce inForce)
    {
        CompiledExperiment compiled = request.Experiment.Compile(inForce.Values, request.Pulses);
        CalibrationInForce reading = inForce.Reading((request.Experiment as SensingExperiment)?.Circuit);
        WarnAbout(context, summary, reading, compiled);
        BatchPlayer player = new(context.Driver, compiled.Program);
        PredictionWatch? watch = request.Experiment is SensingExperiment sensing and not Listening
            ? new(sensing.Circuit, sensing.Points, reading.Values, compiled.ProtocolNanoseconds)
            : null;
        return new LoadedProgram(inForce, reading, player, watch);
    }

    private void WarnAbout(JobContext context, RunSummary summary, CalibrationInForce calibration, CompiledExperiment compiled)
    {
        BatchRecord? previous = batches.Records(context.Job, Math.Max(summary.Batches - 1, 0), summary.Batches).SingleOrDefault();
        string[] change = previous is not null && previous.Calibration.Values != calibration.Values
            ? [$"The calibration changed during the run: from batch {summary.Batches} on it is {calibration.Origin}."]
            : [];

        // A check that failed while this run waited, or between its batches, concerns it as much as one before it was submitted.
        if (calibrations.Warnings.Concat(compiled.Warnings).Concat(change).Except(context.Job.Warnings).ToList() is [_, ..] fresh)
        {
            context.Commit(job => job.WithWarnings(fresh));
        }
    }

    /// <summary>The experiment as compiled at one calibration.</summary>
    /// <param name="Reading">What its shots are read by and stored with.</param>
    private sealed record LoadedProgram(CalibrationInForce InForce, CalibrationInForce Reading, BatchPlayer Player, PredictionWatch? Watch);
}
