using Qcds.Lab.Calibration;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Service.Calibration;

internal static class CheckPriority
{
    /// <summary>Makes a check urgent while there is a listening. That may never end, so the check's turn might never come.</summary>
    public static JobOptions For(string routine, JobOptions options, JobStore jobs)
    {
        bool HasListening() =>
            jobs.List(RunJob.KindName, activeOnly: true, JobQueue.MaxWaitingJobs).Any(run => RunSummary.Of(run).Listening is not null);
        return routine.Equals(CalibrationPlan.Check, StringComparison.OrdinalIgnoreCase) && HasListening()
            ? options with { Priority = JobPriority.Urgent }
            : options;
    }
}
