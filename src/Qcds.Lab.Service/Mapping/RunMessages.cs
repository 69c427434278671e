using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Service.Mapping;

public sealed class RunMessages(JobMessages jobs, RunCatalog catalog)
{
    public static V1.CompileResponse ToMessage(PlannedRun run) => new()
    {
        Points = run.Request.Experiment.PointCount,
        ShotsPerPoint = run.Request.Plan.ShotsPerPoint,
        TotalShots = run.Request.Plan.TotalShots,
        Batches = run.Request.Plan.Count,
        InstrumentSeconds = run.InstrumentSeconds,
        ProtocolNanoseconds = run.Compiled.ProtocolNanoseconds,
        Stages =
        {
            run.Compiled.Stages.Select(
                stage => new V1.Stage { Name = stage.Name, StartSample = stage.StartSample, EndSample = stage.EndSample }),
        },
        Calibration = run.Calibration.ToMessage(),
        Warnings = { run.Warnings },
    };

    public static V1.BatchProgress ToMessage(BatchRecord record)
    {
        V1.BatchProgress progress = new()
        {
            Index = record.Index,
            ShotsDone = record.ShotsDone,
            CalibrationVersion = record.Calibration.Version,
            AcquiredAt = record.AcquiredAt.ToTimestamp(),
            Heard = record.Heard?.ToMessage(),
        };
        if (record is { Accuracy: { } accuracy, AccuracyError: { } error })
        {
            (progress.Accuracy, progress.AccuracyError) = (accuracy, error);
        }

        return progress;
    }

    public static V1.ShotBatch ToMessage(StoredBatch batch)
    {
        IqShot[] shots = batch.Shots.Shots.ToArray();
        Discriminator discriminator = Discriminator.Of(batch.Record.Calibration.Values);
        return new V1.ShotBatch
        {
            Index = batch.Record.Index,
            Points = { batch.Shots.Request.Points },
            FirstShot = batch.Shots.Request.FirstShot,
            ShotsPerPoint = batch.Shots.Request.ShotsPerPoint,
            I = { Array.ConvertAll(shots, shot => shot.I) },
            Q = { Array.ConvertAll(shots, shot => shot.Q) },
            Outcomes = UnsafeByteOperations.UnsafeWrap(Array.ConvertAll(shots, shot => (byte)(discriminator.IsOne(shot) ? 1 : 0))),
            CalibrationVersion = batch.Record.Calibration.Version,
            AcquiredAt = batch.Record.AcquiredAt.ToTimestamp(),
            Heard = batch.Record.Heard?.ToMessage(),
        };
    }

    public V1.Run ToMessage(Job job) => ToMessage(new ListedRun(job, catalog.EntryOf(job)));

    public V1.Run ToMessage(ListedRun run) => ToMessage(run.Job, RunSummary.Of(run.Job), run.Entry);

    public V1.RunDetails ToMessage(StoredRun run) => new()
    {
        Run = ToMessage(run.Job, run.Summary, run.Entry),
        FractionOnes = { Enumerable.Range(0, run.Tally.PointCount).Select(run.Tally.FractionOnes) },
        Shots = { run.Tally.Shots },
        Ones = { run.Tally.Ones },
        Circuit = (run.Request.Experiment as SensingExperiment)?.Circuit.ToMessage(),
        Dataset = run.Dataset?.ToMessage() ?? run.Points?.ToMessage(),
        Calibrations = { run.Calibrations.Select(calibration => calibration.ToMessage()) },
        ConfigJson = run.Input.ConfigJson,
        SoftwareVersion = run.Input.SoftwareVersion,
        Axes = { (run.Sweep?.Axes ?? []).Select(ToMessage) },
    };

    private static V1.SweepAxis ToMessage(SweepAxis axis) => new() { Name = axis.Name, Unit = axis.Unit, Values = { axis.Values } };

    private static V1.Estimate ToMessage(AccuracyEstimate estimate) => new()
    {
        Accuracy = estimate.Accuracy,
        AccuracyError = estimate.Error,
        PA = estimate.PA,
        PAError = estimate.PAError,
        PB = estimate.PB,
        PBError = estimate.PBError,
        IntervalLow = estimate.IntervalLow,
        IntervalHigh = estimate.IntervalHigh,
        ShotNoiseError = estimate.ShotNoiseError,
    };

    private V1.Run ToMessage(Job job, RunSummary summary, CatalogEntry entry) => new()
    {
        Job = jobs.ToMessage(job),
        CircuitName = entry.CircuitName,
        DatasetName = entry.DatasetName,
        Tags = { entry.Tags },
        Note = entry.Note,
        Experiment = summary.Experiment,
        Points = summary.Points,
        ShotsPerPoint = summary.ShotsPerPoint,
        BatchesStored = summary.Batches,
        Estimate = summary.Estimate is null ? null : ToMessage(summary.Estimate),
        AcquireSeconds = summary.AcquireSeconds,
        InstrumentSeconds = job.ExpectedSeconds * (summary.Listening is { UntilCancelled: true } ? (double)job.Done / job.Total : 1),
        Listening = summary.Listening?.ToMessage(),
        CalibrationVersion = summary.CalibrationVersion,
    };
}
