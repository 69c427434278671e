using Microsoft.Extensions.Logging;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Jobs;

/// <summary>Takes one job from queued to its next resting state. It never throws, and it leaves the instruments safe.</summary>
public sealed class JobRunner(JobStore store, IDriver driver, TimeProvider time, ILogger<JobRunner> logger)
{
    /// <param name="started">Called once the job is stored as running.</param>
    /// <returns>The job in its new state, not yet stored. A cancellation comes back as cancelled, whatever its reason.</returns>
    public async Task<Job> RunAsync(
        Job job, IJobKind kind, Action started, Func<long, bool> urgentJobWaits, CancellationToken cancellation)
    {
        using IDisposable? scope = logger.BeginScope(new Dictionary<string, object> { ["JobId"] = job.Id });
        JobContext context = new(job, store, kind.Resource == JobResource.Instrument ? driver : null, urgentJobWaits, time);
        try
        {
            context.Commit(
                queued => queued with { State = JobState.Running, Message = "", StartedAt = queued.StartedAt ?? time.GetUtcNow() });
            logger.Started(job.Id, job.Done, job.Total);
            started();
            await kind.RunAsync(context, cancellation);
            job = context.HasGivenWay
                ? context.Job with { State = JobState.Queued, Message = "Paused for an urgent job." }
                : context.Job with { State = JobState.Completed };
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            job = context.Job with { State = JobState.Cancelled, Message = "" };
        }
        catch (Exception error) when (error is BadInputException or InstrumentException or StoreException or BusyException)
        {
            job = context.Job with { State = JobState.Failed, Message = error.Message };
        }
        catch (Exception error)
        {
            logger.Crashed(job.Id, error);
            job = context.Job with
            {
                State = JobState.Failed,
                Message = $"A fault in qcds itself; the service's log has the details. {error.Message}",
            };
        }

        return kind.Resource == JobResource.Instrument ? await MakeSafeAsync(job) : job;
    }

    private async Task<Job> MakeSafeAsync(Job job)
    {
        try
        {
            await driver.MakeSafeAsync();
            return job;
        }
        catch (Exception error)
        {
            logger.NotSafe(job.Id, error.Message);
            return job.WithWarnings([$"The outputs and the pump could not be confirmed off. {error.Message}"]);
        }
    }
}
