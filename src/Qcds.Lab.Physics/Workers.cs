using System.Runtime.ExceptionServices;

namespace Qcds.Lab.Physics;

public static class Workers
{
    /// <summary>
    /// Runs independent items on all cores. Each worker makes its workspace once, and the first failure comes out as itself.
    /// </summary>
    /// <param name="threads">0 for one a core.</param>
    /// <param name="progress">Hears what share of the items is done, on the workers' threads.</param>
    public static void For<TWorkspace>(
        int count,
        Func<TWorkspace> makeWorkspace,
        Action<int, TWorkspace> body,
        CancellationToken cancellation,
        int threads = 0,
        Action<double>? progress = null)
    {
        int workers = Math.Min(count, threads > 0 ? threads : Environment.ProcessorCount);
        (int taken, int done) = (-1, 0);
        try
        {
            Parallel.For(0, workers, new ParallelOptions { CancellationToken = cancellation }, (_, loop) =>
            {
                TWorkspace workspace = makeWorkspace();
                for (int item; !loop.ShouldExitCurrentIteration && (item = Interlocked.Increment(ref taken)) < count;)
                {
                    body(item, workspace);
                    progress?.Invoke((double)Interlocked.Increment(ref done) / count);
                }
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        cancellation.ThrowIfCancellationRequested();
    }
}
