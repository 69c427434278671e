using System.Runtime.ExceptionServices;

namespace Qcds.Lab.Physics;

internal static class Workers
{
    /// <summary>
    /// Runs independent items on all cores. Each worker makes its workspace once, and the first failure comes out as itself.
    /// </summary>
    /// <param name="threads">0 for one a core.</param>
    public static void For<TWorkspace>(
        int count, Func<TWorkspace> makeWorkspace, Action<int, TWorkspace> body, CancellationToken cancellation, int threads = 0)
    {
        int workers = Math.Min(count, threads > 0 ? threads : Environment.ProcessorCount);
        int taken = -1;
        try
        {
            Parallel.For(0, workers, new ParallelOptions { CancellationToken = cancellation }, (_, loop) =>
            {
                TWorkspace workspace = makeWorkspace();
                for (int item; !loop.ShouldExitCurrentIteration && (item = Interlocked.Increment(ref taken)) < count;)
                {
                    body(item, workspace);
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
