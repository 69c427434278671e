using Microsoft.Data.Sqlite;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Training.Tuning;

namespace Qcds.Lab.TrainingJobs.Tuning;

/// <summary>Plays what a <see cref="Tuner"/> asks for, batch by batch, from the first one that the store lacks.</summary>
public sealed class TuningJob(TuningArchive archive, ICalibrationSource calibrations, TimeProvider time) : IJobKind
{
    public const string KindName = "tuning";

    /// <summary>The order of the points draws on a stream that no batch has.</summary>
    private const long OrderStream = -1;

    public string Name => KindName;

    public JobResource Resource => JobResource.Instrument;

    /// <summary>Refuses whatever could not be played, before anything is.</summary>
    public JobDraft Draft(TuningRequest request, JobOptions options, IDriver driver)
    {
        Require.InRange(request.MaxShots, ShotBudget.LeastShots, ShotBudget.MostShots, "max_shots");
        if (request.Circuit.Training?.FalseAlarm is { } target)
        {
            throw new BadInputException(
                request.Circuit.Source,
                $"it was trained for a false-alarm rate of {target.Rate}, which tuning would not keep, since it seeks the best accuracy. " +
                "Tune a protocol that was trained without one, run it, and find its threshold with qcds runs rescore --false-alarm.");
        }

        PulseProgram program =
            ActiveReset.Compile(request.Circuit, request.Dataset.Points, calibrations.Current.Values, request.Pulses).Program;
        driver.Check(program);
        return new JobDraft(KindName, options, request.ToJson(), request.MaxShots, program.DurationSeconds([0], request.MaxShots))
        {
            Warnings = [.. calibrations.Warnings, .. program.Notices],
        };
    }

    public async Task RunAsync(JobContext context, CancellationToken cancellation)
    {
        TuningRequest request = TuningRequest.FromJson(context.Input.RequestJson);
        TuningPlan plan = archive.PlanOf(context.Job) ?? await Task.Run(() => Plan(context, request, cancellation), cancellation);
        if (plan.Version != TuningPlan.CurrentVersion)
        {
            throw new BadInputException($"tuning {context.Job.Id}", "another release began it, with another method. Submit it again.");
        }

        Tuner tuner = new(
            request.Dataset, plan.Knobs.Length, plan.Directions, plan.Budget, SeededRandom.Derive(context.Job.Seed, OrderStream));
        CalibrationInForce? played = null;
        foreach ((BatchRecord record, ShotBatch batch) in archive.BatchesOf(context.Job))
        {
            cancellation.ThrowIfCancellationRequested();
            played = record.Calibration;
            tuner.Record(batch.CountOnes(Discriminator.Of(played.Values)));
        }

        TrialPlayer player = new(request, context.Driver);
        while (tuner.Next is not null)
        {
            cancellation.ThrowIfCancellationRequested();
            if (context.GivesWay(plan.Budget.BatchShots))
            {
                return;
            }

            CalibrationInForce calibration = calibrations.Current;
            string[] change = played is null || played.Values == calibration.Values
                ? []
                : [$"The calibration changed during the tuning: from batch {tuner.BatchesDone} on it is {calibration.Origin}."];
            played = calibration;
            await PlayAsync(context, player, tuner, calibration, [.. calibrations.Warnings, .. change], cancellation);
        }

        Finish(context, request, plan, tuner.Measurements, played!, cancellation);
    }

    private static string Doing(Trial? next) => next?.Stage switch
    {
        TuningStage.Probe => $"round {next.Round}: probing the accuracy's gradient",
        TuningStage.Given or TuningStage.Candidate => "setting the tuned protocol against the given one",
        _ => "measuring the result on fresh shots",
    };

    private static void Finish(
        JobContext context,
        TuningRequest request,
        TuningPlan plan,
        IReadOnlyList<TuningMeasurement> measurements,
        CalibrationInForce calibration,
        CancellationToken cancellation)
    {
        TuningMeasurement result = measurements[^1];
        bool improved = result.Setting.Any(turn => turn != 0);
        TuningMeasurement before = improved ? measurements.Single(each => each.Stage == TuningStage.Given) : result;
        Circuit circuit = improved
            ? Knobs.Tuned(request.Circuit, result.Setting, calibration.Values, result.Accuracy, context.Job.Seed, cancellation)
            : request.Circuit;
        List<string> warnings = [];
        if (improved && circuit.Drives is { } drives
            && DriveReach.Of(drives).Breaches(request.Circuit.Drives!.Limits).ToArray() is [_, ..] breaches)
        {
            warnings.Add($"The tuned drives pass the limits that they were given, and their file says so: {string.Join("; ", breaches)}.");
        }

        if (measurements.SingleOrDefault(each => each.Stage == TuningStage.Candidate) is { } candidate
            && Knobs.Obstacle(request.Circuit, candidate.Setting, calibration.Values) is { } obstacle)
        {
            warnings.Add(obstacle);
        }

        if (plan.Directions.Length == 0)
        {
            warnings.Add(
                $"Nothing was tuned: by the calibration, no knob changes the accuracy of {request.Circuit.Source} on this dataset, or " +
                "it does not tell the classes apart at all. qcds predict shows which.");
        }

        TuningOutcome outcome = new(improved, before.Accuracy, before.Error, result.Accuracy, result.Error, calibration.Version);
        string accuracy = $"{result.Accuracy:F4} ± {result.Error:F4}";
        context.Commit(
            job => job.WithWarnings(warnings) with
            {
                Message = improved ? $"accuracy {accuracy}, up from {before.Accuracy:F4}" : $"kept as it was given, at accuracy {accuracy}",
                SummaryJson = StoredJson.Write(TuningSummary.Of(job) with { Outcome = outcome }),
            },
            connection => JobStore.SaveOutput(connection, context.Job, TuningArchive.CircuitOutput, CircuitFile.ToJson(circuit)));
    }

    private TuningPlan Plan(JobContext context, TuningRequest request, CancellationToken cancellation)
    {
        context.Commit(job => job with { Message = "computing the accuracy's curvature from the calibration" });
        CalibrationInForce calibration = calibrations.Current;
        PulseProgram program = ActiveReset.Compile(request.Circuit, request.Dataset.Points, calibration.Values, request.Pulses).Program;
        BatchLimits limits = context.Driver.Check(program);
        PrincipalDirection[] directions = Curvature.Of(request.Circuit, request.Dataset, calibration.Values, cancellation);
        ShotBudget budget =
            ShotBudget.For(request.MaxShots, directions.Length, Math.Min(limits.MaxPoints, limits.MaxShots / ShotBudget.ShotsPerPoint));
        TuningPlan plan = new(TuningPlan.CurrentVersion, [.. Knobs.Of(request.Circuit)], directions, budget);
        context.Commit(
            job => job with { Total = budget.Shots },
            connection => JobStore.SaveOutput(connection, context.Job, TuningArchive.PlanOutput, StoredJson.Write(plan)));
        return plan;
    }

    private async Task PlayAsync(
        JobContext context, TrialPlayer player, Tuner tuner, CalibrationInForce calibration, string[] warnings, CancellationToken stop)
    {
        (Trial trial, int index, int measured) = (tuner.Next!, tuner.BatchesDone, tuner.Measurements.Count);
        (ShotBatch batch, double seconds) =
            await player.PlayAsync(trial, tuner.AfterNext, calibration.Values, SeededRandom.Derive(context.Job.Seed, index), stop);
        BatchRequest all = batch.Request;
        tuner.Record(batch.CountOnes(Discriminator.Of(calibration.Values)));

        TuningSummary earlier = TuningSummary.Of(context.Job);
        TuningSummary summary = new(index + 1, earlier.InstrumentSeconds + seconds);
        BatchRecord record = new(index, calibration, time.GetUtcNow(), context.Job.Done + all.ShotCount, null, null);
        void Store(SqliteConnection connection)
        {
            BatchStore.Append(connection, context.Job, record, batch with { Request = all with { Points = trial.Points } });
            if (tuner.Measurements.Count > measured)
            {
                JobStore.SaveOutput(connection, context.Job, TuningArchive.MeasurementsOutput, StoredJson.Write(tuner.Measurements));
            }
        }

        context.Commit(
            job => job.WithWarnings([.. warnings, .. batch.Notices]) with
            {
                Done = record.ShotsDone,
                Message = Doing(tuner.Next),
                SummaryJson = StoredJson.Write(summary),
            },
            Store);
    }
}
