using Microsoft.Extensions.Hosting;
using Qcds.Lab.Calibration;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.Service.Calibration;

/// <summary>
/// Queues the drift check, urgently so that it gets in between the batches of a long run. The period counts from the end of
/// the last calibration of any kind, so that checks which take longer than the period cannot starve the runs.
/// </summary>
internal sealed partial class DriftSchedule(
    TimeSpan period,
    JobQueue queue,
    JobStore jobs,
    JobSeeds seeds,
    CalibrationJob job,
    CalibrationStore store,
    TimeProvider time,
    ILogger<DriftSchedule> logger) : BackgroundService
{
    private const string Key = "calibration.check_every_minutes";
    private const double ShortestMinutes = 0.01;
    private const double LongestMinutes = 30 * 24 * 60;

    /// <returns>Null if checks are off.</returns>
    public static TimeSpan? ReadPeriod(ConfigDocument config) => config.Number(Key, 0, 0, LongestMinutes) switch
    {
        0 => null,
        < ShortestMinutes and var minutes =>
            throw new BadInputException(config.FieldName(Key), $"{minutes} is below {ShortestMinutes}. Use 0 for no checks."),
        var minutes => TimeSpan.FromMinutes(minutes),
    };

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (TimeSpan wait = period; ; wait = CheckIfDue())
        {
            await Task.Delay(wait, time, stoppingToken);
        }
    }

    /// <returns>How long to wait before looking again.</returns>
    private TimeSpan CheckIfDue()
    {
        try
        {
            if (store.Choice.Pinned || jobs.List(CalibrationJob.KindName, activeOnly: true, count: 1).Count > 0)
            {
                return period;
            }

            if (jobs.List(CalibrationJob.KindName, activeOnly: false, count: 1) is [{ FinishedAt: { } last }]
                && time.GetUtcNow() - last is var since && since >= TimeSpan.Zero && since < period)
            {
                return period - since;
            }

            JobOptions options = new(seeds.Next(), "scheduled check", JobPriority.Urgent, SubmittedBy: "schedule");
            queue.Submit(options, () => job.Draft(CalibrationPlan.Check, force: false, options));
        }
        catch (Exception error) when (error is BusyException or StoreException)
        {
            NotQueued(error.Message);
        }

        return period;
    }

    [LoggerMessage(500, LogLevel.Warning, "The scheduled drift check was not queued: {Reason}")]
    private partial void NotQueued(string reason);
}
