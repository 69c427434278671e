using System.Diagnostics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training;

namespace Qcds.Lab.TrainingJobs;

/// <summary>Trains a circuit beside the instrument's queue. A stopped job keeps the best circuit so far, and goes on from it.</summary>
public sealed class TrainingJob(TrainingArchive archive, ICalibrationSource calibrations, TimeProvider time) : IJobKind
{
    public const string KindName = "training";

    private const int MostCurvePoints = 1000;

    /// <summary>For each layer of an evaluation, on two cores. The queue goes by the job's own pace once it runs.</summary>
    private const double TypicalSecondsPerLayer = 1e-5;

    /// <summary>An evaluation of shaped pulses takes as long as one of this many layers.</summary>
    private const double LayersLikeShaped = 100;

    /// <summary>A wide range of depths has a checkpoint of megabytes. Storing it takes at most one part in this many of the time.</summary>
    private const int TimePerCommitTime = 20;

    private static readonly TimeSpan CommitPeriod = TimeSpan.FromMilliseconds(400);

    /// <summary>For the figures of a cancelled job's circuit. It leaves room within the 2 s in which any job stops.</summary>
    public TimeSpan Grace { get; init; } = TimeSpan.FromSeconds(1);

    public string Name => KindName;

    public JobResource Resource => JobResource.Compute;

    public JobDraft Draft(TrainingRequest request, JobOptions options)
    {
        Trainer.Check(request.Dataset, calibrations.Current.Values, request.Options);
        long evaluations = Trainer.ExpectedEvaluations(request.Options, request.Dataset.Count);
        double layers =
            request.Options.Recipe == Recipe.Shaped ? LayersLikeShaped : request.Options.Layouts.Average(layout => layout.UndoneDepth);
        return new JobDraft(
            KindName,
            options,
            request.ToJson(),
            evaluations,
            evaluations * layers * TypicalSecondsPerLayer)
        { Warnings = calibrations.Warnings };
    }

    public Task RunAsync(JobContext context, CancellationToken cancellation) => Task.Factory.StartNew(
        () => Train(context, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Train(JobContext context, CancellationToken cancellation)
    {
        TrainingRequest request = TrainingRequest.FromJson(context.Input.RequestJson);
        CalibrationInForce calibration = calibrations.Current;
        TrainingCheckpoint? from = archive.CheckpointOf(context.Job, calibration.Values);
        List<CurvePoint> curve = from is null ? [] : [.. archive.CurveOf(context.Job)];
        (double earlierSeconds, long started) = (from is null ? 0 : context.Job.ActiveSeconds, time.GetTimestamp());
        TimeSpan nextCommit = TimeSpan.Zero;
        void Commit(TrainingCheckpoint checkpoint, Func<Job, Job> change, TrainingOutcome? outcome = null) => context.Commit(
            job => change(job with { SummaryJson = StoredJson.Write(new TrainingSummary(curve.LastOrDefault())) }),
            connection =>
            {
                StoredCheckpoint stored = StoredCheckpoint.Of(calibration, checkpoint);
                JobStore.SaveOutput(connection, context.Job, TrainingArchive.CurveOutput, StoredJson.Write(curve));
                JobStore.SaveOutput(connection, context.Job, TrainingArchive.CheckpointOutput, StoredJson.Write(stored));
                if (outcome is not null)
                {
                    JobStore.SaveOutput(connection, context.Job, TrainingArchive.OutcomeOutput, StoredJson.Write(outcome));
                }
            });
        void Record(TrainingProgress progress)
        {
            (int? depth, int? secondDepth) = (progress.Layout?.Depth, progress.Layout?.SecondDepth);
            TimeSpan now = time.GetElapsedTime(started);
            string message = $"{progress.Stage.Word()}, {CurvePoint.WordsFor(depth, secondDepth)}";
            if (progress.Accuracy is { } accuracy)
            {
                Extend(curve, new(progress.Evaluations, earlierSeconds + now.TotalSeconds, progress.Stage, depth, secondDepth, accuracy));
                message += $": {accuracy:F4} {curve[^1].ModelWords}";
            }

            if (now >= nextCommit)
            {
                long began = Stopwatch.GetTimestamp();
                Commit(
                    progress.Checkpoint,
                    job => job with { Done = progress.Evaluations, Total = progress.ExpectedEvaluations, Message = message });
                nextCommit = now + CommitPeriod + (TimePerCommitTime * Stopwatch.GetElapsedTime(began));
            }
        }

        TrainingControl control = new() { Progress = Record, Cancellation = cancellation, Grace = Grace, ResumeFrom = from };
        TrainingResult result =
            Trainer.Train(request.Dataset, calibration.Values, request.Options with { Seed = context.Job.Seed }, control);
        Circuit circuit = result.Circuit;
        if (result.WasCancelled && archive.LastOutcomeOf(context.Job)?.ToCircuit(context.Job) is { } earlier
            && IsBetter(earlier, circuit, request.Options))
        {
            circuit = earlier;
        }

        DepthScore[] scores =
            [.. result.Layouts.Select(score => new DepthScore(score.Layout.Depth, score.Layout.SecondDepth, score.HeldOutAccuracy))];
        string expected = result.Record.FalseAlarm is { } target
            ? $"detections {result.Record.PredictedPB:F4} at a false-alarm rate of {target.Rate}"
            : $"accuracy {result.Record.PredictedAccuracy:F4}";
        Commit(
            result.Checkpoint,
            job => job.WithWarnings(ReferenceEquals(circuit, result.Circuit) ? result.Warnings : []) with
            {
                Done = result.Evaluations,
                Total = result.WasCancelled ? Math.Max(job.Total, result.Evaluations) : result.Evaluations,
                Message = $"{CurvePoint.WordsFor(circuit)}: predicted {expected}",
            },
            new TrainingOutcome(
                CircuitFile.ToJson(circuit),
                result.Evaluations,
                earlierSeconds + result.Seconds,
                scores,
                calibration.Version,
                calibration.Origin));
        if (result.WasCancelled)
        {
            throw new OperationCanceledException(cancellation);
        }
    }

    /// <summary>
    /// The search ranks circuits on a sample of the points, so its newer best may do a little worse on all of them. A circuit whose
    /// figures are known is also kept over the same one without them.
    /// </summary>
    private static bool IsBetter(Circuit earlier, Circuit later, TrainingOptions options)
    {
        (TrainingRecord before, TrainingRecord after) = (earlier.Training!, later.Training!);
        double Score(TrainingRecord record) => record.PulseAccuracy - (options.PhotonPenalty / 2 * record.PhotonNumber);
        if (before.Calibration != after.Calibration)
        {
            return false;
        }

        if (earlier.Drives is not null)
        {
            return before.PredictedAccuracy > after.PredictedAccuracy;
        }

        return GateLayout.Of(earlier) != GateLayout.Of(later)
            ? before.PredictedAccuracy > after.PredictedAccuracy
            : Score(before) > Score(after) || (double.IsNaN(after.PredictedAccuracy) && !double.IsNaN(before.PulseAccuracy)
                && GateLayout.Flatten(earlier).SequenceEqual(GateLayout.Flatten(later)));
    }

    /// <summary>Of a level stretch only the ends are kept, and a curve that grows too long loses every other point.</summary>
    private static void Extend(List<CurvePoint> curve, CurvePoint point)
    {
        bool IsLevel(CurvePoint earlier) => earlier with { Evaluations = point.Evaluations, Seconds = point.Seconds } == point;
        if (curve is [.., var before, var last] && IsLevel(before) && IsLevel(last))
        {
            curve.RemoveAt(curve.Count - 1);
        }

        if (curve.Count == MostCurvePoints)
        {
            int index = 0;
            curve.RemoveAll(_ => index++ % 2 == 1);
        }

        curve.Add(point);
    }
}
