using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Ramsey;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.CalibrationJobs;

/// <summary>A table of cross-Kerr data and its name, or else a job whose shots are in the store.</summary>
public sealed record RefitSource(string Source = "", string Csv = "")
{
    public string? JobId { get; init; }

    /// <summary>Of that job; empty for all that it ran in full.</summary>
    public string Routine { get; init; } = "";
}

/// <summary>Fits saved data again. It needs no instrument.</summary>
public sealed class RefitJob(
    CalibrationStore store, CalibrationRecorder recorder, JobStore jobs, RoutineDataStore shots, LabIdentity lab, TimeProvider time)
    : IJobKind
{
    public const string KindName = "refit";

    public string Name => KindName;

    public JobResource Resource => JobResource.Compute;

    /// <summary>The same fits, with nothing stored.</summary>
    public CalibrationReport Preview(RefitSource source, CancellationToken cancellation)
    {
        CalibrationLog log = new(store.Choice.State, store.Settings, time);
        Refit(source, log, cancellation);
        return CalibrationReport.Of(log, finished: true);
    }

    public JobDraft Draft(RefitSource source, JobOptions options)
    {
        if (source.JobId is null)
        {
            source = source with { Csv = RamseyFile.ToCsv(RamseyFile.Parse(source.Csv, source.Source)) };
        }
        else if (Stored(source).Settings.Values["lab.device"] is var device && device != lab.Device)
        {
            throw new BadInputException(
                $"job {source.JobId}", $"it measured the device {Require.Quote(device)}, and this is {Require.Quote(lab.Device)}.");
        }

        return new JobDraft(KindName, options, StoredJson.Write(source), Total: 1, ExpectedSeconds: 1) { Warnings = store.Choice.Warnings };
    }

    public Task RunAsync(JobContext context, CancellationToken cancellation) => recorder.RunAsync(context, log =>
    {
        Refit(StoredJson.Read<RefitSource>(context.Input.RequestJson), log, cancellation);
        return Task.CompletedTask;
    });

    /// <summary>A fit of saved data cannot come out otherwise, so one that an earlier try of the job has listed is not repeated.</summary>
    private void Refit(RefitSource source, CalibrationLog log, CancellationToken cancellation)
    {
        if (source.JobId is not null)
        {
            (List<StoredRoutineData> routines, LabSettings settings) = Stored(source);
            foreach (StoredRoutineData stored in routines.Where(stored => log.ResultOf(stored.Data.Routine) is null))
            {
                cancellation.ThrowIfCancellationRequested();
                Routine routine = RoutineCatalog.Named(stored.Data.Routine);
                log.AddRefit(routine, routine.Fit(stored.Data, cancellation), stored.TakenAt, settings);
            }
        }
        else if (log.ResultOf(CrossKerrRoutine.Id) is null)
        {
            log.AddRefit(
                RoutineCatalog.Named(CrossKerrRoutine.Id),
                CrossKerrFit.Fit(RamseyFile.Parse(source.Csv, source.Source), log.State.Device, cancellation: cancellation).Result);
        }
    }

    /// <summary>The last full try of each routine asked for, and the settings that the job had.</summary>
    private (List<StoredRoutineData> Routines, LabSettings Settings) Stored(RefitSource source)
    {
        Job job = jobs.Get(source.JobId!, CalibrationJob.KindName);
        List<StoredRoutineData> routines =
        [
            .. (source.Routine is "" ? RoutineCatalog.InOrder : [RoutineCatalog.Named(source.Routine)]).SelectMany(routine =>
                shots.Of(job, routine.Name)
                    .Where(stored => stored.Data.Acquisitions.Any(each => each.Name != DriftCheck.Stage))
                    .TakeLast(1)),
        ];
        return routines.Count > 0
            ? (routines, StoredSettings.Of(jobs.ConfigJsonOf(job)))
            : throw new NotFoundException(
                $"The job {job.Id} has no scan{(source.Routine is "" ? "" : $" of {source.Routine}")} to fit again. " +
                "A routine that was only spot-checked has none, and neither has a job from a release that did not keep I and Q.");
    }
}
