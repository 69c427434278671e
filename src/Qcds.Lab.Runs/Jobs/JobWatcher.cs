using System.Runtime.CompilerServices;

namespace Qcds.Lab.Runs.Jobs;

/// <summary>
/// Follows jobs through the store. A watcher holds nothing that a job needs, so it cannot slow one however slowly it reads.
/// </summary>
internal sealed class JobWatcher(JobStore store, JobQueue queue, TimeProvider time)
{
    /// <summary>Progress is looked for this often. A change of state is seen at once.</summary>
    private static readonly TimeSpan ProgressPeriod = TimeSpan.FromMilliseconds(250);

    /// <summary>The job now, and after each change that the reader keeps up with. The last one is the job once it has stopped.</summary>
    /// <param name="kind">Null for any.</param>
    public async IAsyncEnumerable<Job> WatchAsync(string id, string? kind, [EnumeratorCancellation] CancellationToken cancellation)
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
}
