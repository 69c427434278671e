using System.Runtime.CompilerServices;

namespace Qcds.Lab.Jobs;

/// <summary>
/// Follows jobs through the store. A watcher holds nothing that a job needs, so it cannot slow one however slowly it reads.
/// </summary>
public sealed class JobWatcher(JobStore store, JobQueue queue, TimeProvider time)
{
    private const double ShortestPeriodSeconds = 0.25;
    private const double LongestPeriodSeconds = 5;

    /// <summary>All watchers share this many looks at the store, so that a crowd of them takes little from a job's cores.</summary>
    private const double LooksPerSecond = 25;

    private int _watchers;

    /// <summary>How often each watcher looks for progress. A change of state is seen at once.</summary>
    private TimeSpan ProgressPeriod =>
        TimeSpan.FromSeconds(Math.Clamp(Volatile.Read(ref _watchers) / LooksPerSecond, ShortestPeriodSeconds, LongestPeriodSeconds));

    /// <summary>
    /// The job now, and after each change that the reader keeps up with. The last one is the job once it has stopped.
    /// </summary>
    /// <param name="kind">Null for any.</param>
    public async IAsyncEnumerable<Job> WatchAsync(string id, string? kind, [EnumeratorCancellation] CancellationToken cancellation)
    {
        Interlocked.Increment(ref _watchers);
        try
        {
            (long Revision, int Position) seen = (-1, 0);
            while (true)
            {
                Task stateChanged = queue.StateChanged;
                Job job = store.Get(id, kind);
                (long, int) now = (job.Revision, job.State == JobState.Queued ? queue.OutlookOf(job).Position : 0);
                if (now != seen)
                {
                    seen = now;
                    yield return job;
                }

                if (!job.IsActive)
                {
                    yield break;
                }

                await stateChanged.WaitAsync(ProgressPeriod, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                cancellation.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            Interlocked.Decrement(ref _watchers);
        }
    }

    /// <summary>For a job that waits for another: that one once it has stopped, unless the service is stopping both.</summary>
    /// <param name="cancellation">The waiting job's own.</param>
    public async Task<Job> EndOfAsync(string id, Action<Job>? changed, CancellationToken cancellation)
    {
        Job? last = null;
        await foreach (Job job in WatchAsync(id, kind: null, cancellation))
        {
            changed?.Invoke(job);
            last = job;
        }

        // When the service stops, the other job may be seen to end before this one hears of it.
        await Task.Delay(last!.State == JobState.Interrupted ? Timeout.Infinite : 0, cancellation);
        return last;
    }
}
