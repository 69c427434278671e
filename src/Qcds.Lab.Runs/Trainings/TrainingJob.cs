using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Runs.Jobs;
using Qcds.Lab.Runs.Storage;
using Qcds.Lab.Training;

namespace Qcds.Lab.Runs.Trainings;

/// <summary>Trains a circuit beside the instrument's queue. A cancelled job keeps the best circuit so far.</summary>
internal sealed class TrainingJob(ICalibrationSource calibrations, TimeProvider time) : IJobKind
{
    public const string KindName = "training";

    private const int MostCurvePoints = 1000;

    /// <summary>For each layer of an evaluation, on two cores. The queue goes by the job's own pace once it runs.</summary>
    private const double TypicalSecondsPerLayer = 1e-5;

    private static readonly TimeSpan CommitPeriod = TimeSpan.FromMilliseconds(400);

    public string Name => KindName;

    public Lane Lane => Lane.Compute;

    public JobDraft Draft(TrainingRequest request, JobOptions options)
    {
        Trainer.Check(request.Dataset, calibrations.Current.Values, request.Options);
        long evaluations = Trainer.ExpectedEvaluations(request.Options, request.Dataset.Count);
        double layers = request.Options.Layouts.Average(layout => layout.UndoneDepth);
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
        List<CurvePoint> curve = [];
        (long started, long committed) = (time.GetTimestamp(), 0);
        void Commit(Func<Job, Job> change) => context.Commit(
            job => change(job with { SummaryJson = StoredJson.Write(new TrainingSummary(curve[^1])) }),
            connection => JobStore.SaveOutput(connection, context.Job, TrainingArchive.CurveOutput, StoredJson.Write(curve)));
        void Record(TrainingProgress progress)
        {
            (int depth, int? secondDepth) = progress.Layout;
            CurvePoint point =
                new(progress.Evaluations, time.GetElapsedTime(started).TotalSeconds, progress.Stage, depth, secondDepth, progress.Accuracy);
            Extend(curve, point);
            if (committed == 0 || time.GetElapsedTime(committed) >= CommitPeriod)
            {
                string message = $"{point.Stage.Word()}, {point.DepthWords}: {point.Accuracy:F4} under the pulse model";
                Commit(job => job with { Done = progress.Evaluations, Total = progress.ExpectedEvaluations, Message = message });
                committed = time.GetTimestamp();
            }
        }

        TrainingResult result =
            Trainer.Train(request.Dataset, calibration.Values, request.Options with { Seed = context.Job.Seed }, Record, cancellation);
        DepthScore[] scores =
            [.. result.Layouts.Select(score => new DepthScore(score.Layout.Depth, score.Layout.SecondDepth, score.HeldOutAccuracy))];
        context.SaveOutput(TrainingArchive.OutcomeOutput, StoredJson.Write(
            new TrainingOutcome(
                CircuitFile.ToJson(result.Circuit), result.Evaluations, result.Seconds, scores, calibration.Version, calibration.Origin)));
        Commit(job => job with
        {
            Done = result.Evaluations,
            Total = result.WasCancelled ? Math.Max(job.Total, result.Evaluations) : result.Evaluations,
            Message = $"{curve[^1].DepthWords}: predicted accuracy {result.Record.PredictedAccuracy:F4}",
        });
        if (result.WasCancelled)
        {
            throw new OperationCanceledException(cancellation);
        }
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
