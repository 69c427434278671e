using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.CalibrationJobs;

/// <summary>
/// Any job that calibrates starts from the calibration in force, and each try of it ends in a report and at most one version.
/// Each accepted fit stands on its own, so no cancellation, failed instrument or killed process throws it away.
/// </summary>
public sealed class CalibrationRecorder(
    CalibrationStore store,
    JobStore jobs,
    Database database,
    StaleCircuits staleCircuits,
    LabIdentity lab,
    ConfiguredDevice config,
    TimeProvider time)
{
    public async Task RunAsync(JobContext context, Func<CalibrationLog, Task> calibrate)
    {
        StoreFindings(context.Job);
        CalibrationReport earlier = CalibrationReport.Of(context.Job, jobs);
        CalibrationChoice start = store.Choice;

        // While a pin keeps a job's own version out of force, the job still goes on from that version.
        bool isWithheld = earlier is { Version: > 0, Applied: false } && store[earlier.Version].BasedOn == start.Version.Number;
        CalibrationChoice tested = isWithheld ? store.AsChosen(earlier.Version, pinned: false) : start;
        CalibrationLog log = new(tested.State, store.Settings, time, earlier.Routines);
        void Save(bool finished, RoutineData? data = null) => context.Commit(same => same, connection =>
        {
            CalibrationReport report =
                CalibrationReport.Of(log, finished) with { Version = earlier.Version, Applied = earlier.Applied };
            JobStore.SaveOutput(connection, context.Job, CalibrationReport.OutputName, StoredJson.Write(report));
            if (data is { Acquisitions.Count: > 0 })
            {
                RoutineDataStore.Append(
                    connection, context.Job, data, log.State.Verdicts.GetValueOrDefault(data.Routine)?.At ?? time.GetUtcNow());
            }

            if (log.HasNews)
            {
                Findings found = Findings.Of(log.State, lab.Device, start.Version.Number, log.Accepted, config);
                JobStore.SaveOutput(connection, context.Job, Findings.OutputName, StoredJson.Write(found));
            }
        });

        log.Changed += data =>
        {
            if (log.Start.Verdicts != tested.State.Verdicts)
            {
                store.SaveVerdicts(tested.Version.Number, log.Start.Verdicts);
            }

            Save(finished: false, data);
        };
        bool finished = false;
        try
        {
            await calibrate(log);
            finished = true;
        }
        finally
        {
            Save(finished);
            StoreFindings(context.Job);
            Conclude(context, finished);
        }
    }

    /// <summary>Makes versions of what this device's jobs had accepted when their process was killed.</summary>
    public void StoreOrphanedFindings()
    {
        List<string> ids = database.Query(
            $"""
            SELECT id FROM job_outputs JOIN jobs ON job = sequence
            WHERE job_outputs.name = {Findings.OutputName} AND content ->> 'device' = {lab.Device} ORDER BY sequence
            """,
            row => row.GetString(0));
        try
        {
            ids.ForEach(id => StoreFindings(jobs.Get(id)));
        }
        catch (StoreException)
        {
            // A full disk must not keep the store from opening. The findings stay, for the next start.
        }
    }

    /// <summary>In one transaction the findings become a version and the report names it, so that this happens exactly once.</summary>
    private void StoreFindings(Job job)
    {
        if (jobs.OutputOf(job, Findings.OutputName) is not { } json)
        {
            return;
        }

        CalibrationReport report = CalibrationReport.Of(job, jobs);
        store.Add(StoredJson.Read<Findings>(json), job.Id, (connection, version, applied) =>
        {
            JobStore.SaveOutput(
                connection, job, CalibrationReport.OutputName, StoredJson.Write(report with { Version = version, Applied = applied }));
            connection.Execute($"DELETE FROM job_outputs WHERE job = {job.Sequence} AND name = {Findings.OutputName}");
        });
    }

    private void Conclude(JobContext context, bool finished)
    {
        CalibrationReport report = CalibrationReport.Of(context.Job, jobs) with { StaleCircuits = staleCircuits.At(store.Current.Values) };
        string outcome =
            report.Version == 0 ? "Nothing changed." : $"Version {report.Version} is {(report.Applied ? "in force" : "stored")}.";
        string why = store.Choice.Pinned ? "pinned" : "chosen meanwhile";
        string[] withheld = report.Version == 0 || report.Applied
            ? []
            : [$"Version {report.Version} is not in force, because version {store.Current.Version} was {why}."];

        // A rejection speaks for itself. Otherwise the user must hear of what this job has left unmended.
        string[] unmended = report.Accepted ? [.. store.Doubts] : [];
        context.Commit(
            job => job.WithWarnings([.. withheld, .. unmended, .. report.StaleCircuits.Select(circuit => circuit.Warning())]) with
            {
                Done = finished ? job.Total : job.Done,
                Message = report.Reason is null ? outcome : $"Rejected, {report.Reason} {outcome}",
            },
            connection => JobStore.SaveOutput(connection, context.Job, CalibrationReport.OutputName, StoredJson.Write(report)));
    }
}
