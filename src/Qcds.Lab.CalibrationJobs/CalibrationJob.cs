using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.CalibrationJobs;

/// <summary>Runs calibration routines on the instrument. Its progress is in shots.</summary>
public sealed class CalibrationJob(
    CalibrationStore store, CalibrationRecorder recorder, PulseSettings pulses, ScanSettings scans, TimeProvider time) : IJobKind
{
    public const string KindName = "calibration";

    private static readonly TimeSpan ProgressPeriod = TimeSpan.FromMilliseconds(400);

    public string Name => KindName;

    public JobResource Resource => JobResource.Instrument;

    /// <param name="target">"all", "check" or a routine's name.</param>
    /// <param name="parameters">Laid over those of the config.</param>
    public JobDraft Draft(string target, bool force, JobOptions options, IEnumerable<KeyValuePair<string, double>>? parameters = null)
    {
        CalibrationPlan plan =
            CalibrationPlan.For(target, force, pulses.Reset) with { Scans = scans.With(parameters ?? [], target, pulses.Reset) };
        if (force && plan.Repeat == Repeat.IfMoved)
        {
            throw new BadInputException(
                "force", $"\"{CalibrationPlan.Check}\" repeats only what has moved. Force \"{CalibrationPlan.All}\" instead.");
        }

        long shots = plan.Routines.Sum(routine => plan.ExpectedShots(routine, store.Freshness));
        Request request = new(target, force, plan.Scans.Values);
        return new JobDraft(KindName, options, StoredJson.Write(request), shots, plan.ExpectedSeconds(store.Freshness, pulses))
        {
            Warnings = store.Choice.Warnings,
        };
    }

    public Task RunAsync(JobContext context, CancellationToken cancellation) => recorder.RunAsync(context, log =>
    {
        Request request = StoredJson.Read<Request>(context.Input.RequestJson);
        CalibrationPlan plan = CalibrationPlan.For(request.Routine, request.Force, pulses.Reset) with
        {
            Scans = request.Parameters is { } values ? new(values) : scans,
        };
        Bench bench = new(context.Driver, pulses, context.Job.Seed, cancellation);
        bench.Noticed += notice =>
        {
            if (!context.Job.Warnings.Contains(notice))
            {
                context.Commit(job => job.WithWarnings([notice]));
            }
        };
        Calibrator calibrator = new(plan, bench, log);
        ReportProgress(
            context,
            calibrator,
            bench,
            calibrator.Remaining.ToDictionary(routine => routine, routine => plan.ExpectedShots(routine, log.Freshness)));
        return calibrator.RunAsync();
    });

    /// <summary>The total is what has been played plus what is still expected, so it grows when a spot check fails.</summary>
    private void ReportProgress(JobContext context, Calibrator calibrator, Bench bench, Dictionary<Routine, long> ahead)
    {
        long shotsOfEarlierTries = context.Job.Done;
        (Routine? current, long shotsBefore, long expected, long lastCommit) = (null, 0, 0, 0);
        void Commit()
        {
            long played = bench.ShotsPlayed - shotsBefore;
            long left = Math.Max(0, (played > expected ? expected + current!.UsualShots(bench.Arguments) : expected) - played);
            long done = shotsOfEarlierTries + bench.ShotsPlayed;
            context.Commit(job => job with { Message = current!.Name, Done = done, Total = done + left + ahead.Values.Sum() });
            lastCommit = time.GetTimestamp();
        }

        calibrator.Starting += routine =>
        {
            (current, shotsBefore) = (routine, bench.ShotsPlayed);
            ahead.Remove(routine, out expected);
            Commit();
        };
        bench.Progressed += () =>
        {
            if (time.GetElapsedTime(lastCommit) >= ProgressPeriod)
            {
                Commit();
            }
        };
    }

    private sealed record Request(string Routine, bool Force, IReadOnlyDictionary<string, double>? Parameters);
}
