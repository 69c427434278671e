using System.Collections.Concurrent;

namespace Qcds.Lab.Studies;

internal static class Cases
{
    /// <summary>Runs cases side by side, and prints each as it ends. Once stopped, it finishes those that it has begun.</summary>
    public static async Task<TOutcome[]> RunAsync<TCase, TOutcome>(
        IEnumerable<TCase> cases, Func<TCase, Task<TOutcome>> run, CancellationToken stop)
    {
        ConcurrentQueue<TOutcome> outcomes = [];
        await Parallel.ForEachAsync(cases.TakeWhile(_ => !stop.IsCancellationRequested), CancellationToken.None, async (each, _) =>
        {
            TOutcome outcome = await run(each);
            outcomes.Enqueue(outcome);
            Console.WriteLine(outcome);
        });
        return [.. outcomes];
    }
}
