using Qcds.Lab.Calibration;
using Qcds.Lab.Runs.Jobs;
using Qcds.Lab.Runs.Storage;

namespace Qcds.Lab.Runs.Calibrations;

/// <summary>Any job that calibrates starts from the calibration in force, and ends in a report and at most one version.</summary>
internal sealed class CalibrationRecorder(CalibrationStore store, JobStore jobs, StaleCircuits staleCircuits, TimeProvider time)
{
    public async Task RunAsync(JobContext context, Func<Calibrator, Task> calibrate)
    {
        CalibrationChoice start = store.Choice;
        Calibrator calibrator = new(start.State, time);

        // A resumed job keeps the data of its earlier tries, which a stored version may rest on.
        CalibrationReport earlier = CalibrationReport.Of(context.Job, jobs);
        CalibrationReport Report(bool finished) => CalibrationReport.Of(calibrator, finished) with
        {
            Routines = [.. earlier.Routines, .. calibrator.Results],
            Version = earlier.Version,
            Applied = earlier.Applied,
        };

        calibrator.Finished += _ => context.SaveOutput(CalibrationReport.OutputName, StoredJson.Write(Report(finished: false)));
        bool finished = false;
        try
        {
            await calibrate(calibrator);
            finished = true;
        }
        finally
        {
            // Each accepted fit stands on its own, so a cancellation or a failed instrument does not throw it away.
            Conclude(context, calibrator, Report(finished), start.Version.Number, finished);
        }
    }

    private void Conclude(JobContext context, Calibrator calibrator, CalibrationReport found, long basedOn, bool finished)
    {
        string[] accepted = [.. calibrator.Results.Where(result => result.IsAccepted()).Select(result => result.Routine)];
        (long version, bool applied) = calibrator.HasNews
            ? store.Add(calibrator.State, basedOn, context.Job.Id, accepted)
            : (found.Version, found.Applied);
        CalibrationReport report = found with
        {
            Version = version,
            Applied = applied,
            StaleCircuits = staleCircuits.At(store.Current.Values),
        };
        string outcome = !calibrator.HasNews ? "Nothing changed." : $"Version {version} is {(applied ? "in force" : "stored")}.";
        string why = store.Choice.Pinned ? "pinned" : "chosen meanwhile";
        string[] withheld = !calibrator.HasNews || applied
            ? []
            : [$"Version {version} is not in force, because version {store.Current.Version} was {why}."];
        context.Commit(
            job => job.WithWarnings([.. withheld, .. report.StaleCircuits.Select(circuit => circuit.Warning())]) with
            {
                Done = finished ? job.Total : job.Done,
                Message = report.Reason is null ? outcome : $"Rejected, {report.Reason} {outcome}",
            },
            connection => JobStore.SaveOutput(connection, context.Job, CalibrationReport.OutputName, StoredJson.Write(report)));
    }
}
