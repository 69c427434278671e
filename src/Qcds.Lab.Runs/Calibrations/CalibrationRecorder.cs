using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Runs.Jobs;
using Qcds.Lab.Runs.Storage;

namespace Qcds.Lab.Runs.Calibrations;

/// <summary>What every job that calibrates has in common: it starts from the calibration in force, and ends in a report and at most one version.</summary>
internal sealed class CalibrationRecorder(CalibrationStore store, JobStore jobs, StaleCircuits staleCircuits, TimeProvider time)
{
    public async Task RunAsync(JobContext context, Func<Calibrator, Task> calibrate)
    {
        CalibrationChoice start = store.Choice;
        Calibrator calibrator = new(start.State, time);

        // A resumed job keeps the data of its earlier tries, which a stored version may rest on.
        IReadOnlyList<RoutineResult> earlier = CalibrationReport.Of(context.Job, jobs).Routines;
        CalibrationReport Report(bool finished) => CalibrationReport.Of(calibrator, finished) with { Routines = [.. earlier, .. calibrator.Results] };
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
        (long version, bool applied) = calibrator.HasNews ? store.Add(calibrator.State, basedOn, context.Job.Id, accepted) : default;
        CalibrationReport report = found with
        {
            Version = version,
            Applied = applied,
            StaleCircuits = staleCircuits.At(store.Current.Values),
        };
        string outcome = version == 0 ? "Nothing changed." : applied ? $"Version {version} is in force." : $"Version {version} is stored.";
        string[] withheld = version == 0 || applied
            ? []
            : [$"Version {version} is not in force, because version {store.Current.Version} was {(store.Choice.Pinned ? "pinned" : "chosen meanwhile")}."];
        context.Commit(
            job => job.WithWarnings([.. withheld, .. report.StaleCircuits.Select(circuit => circuit.Warning())]) with
            {
                Done = finished ? job.Total : job.Done,
                Message = report.Reason is null ? outcome : $"Rejected, {report.Reason} {outcome}",
            },
            connection => JobStore.SaveOutput(connection, context.Job, CalibrationReport.OutputName, StoredJson.Write(report)));
    }
}
