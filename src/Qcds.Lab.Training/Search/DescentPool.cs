using System.Collections.Concurrent;
using Qcds.Lab.Physics;

namespace Qcds.Lab.Training.Search;

/// <summary>What the stages of one training share: the threads and their workspaces, and the count of evaluations.</summary>
/// <param name="cancellation">Makes every descent throw.</param>
internal sealed class DescentPool(IEngine engine, int threads, EvaluationCounter counter, CancellationToken cancellation)
{
    private readonly ConcurrentQueue<Descent> _idle = [];

    /// <summary>For work on one candidate, which spreads each evaluation over the threads.</summary>
    public Descent Alone => field ??= new(engine, threads, counter.Count, cancellation);

    public long Evaluations => counter.Evaluations;

    /// <summary>Runs jobs side by side. Each must depend on its number alone, which makes the results independent of the threads.</summary>
    public T[] Each<T>(int count, Func<int, Descent, T> job)
    {
        if (count == 1)
        {
            return [job(0, Alone)];
        }

        T[] results = new T[count];
        Workers.For(count, () => 0, (index, _) =>
        {
            Descent descent = _idle.TryDequeue(out Descent? idle) ? idle : new Descent(engine, threads: 1, counter.Count, cancellation);
            results[index] = job(index, descent);
            _idle.Enqueue(descent);
        }, cancellation, engine.HasOwnThreads ? 1 : threads);
        return results;
    }
}
