using System.Collections.Concurrent;
using Qcds.Lab.Physics;

namespace Qcds.Lab.Training.Search;

/// <summary>
/// What the stages of one training share: the threads and their workspaces, the count of evaluations, progress and cancel.
/// </summary>
internal sealed class Workshop(
    IEngine engine, int threads, long expectedEvaluations, Action<TrainingProgress>? progress, CancellationToken cancellation)
{
    private readonly ConcurrentQueue<Descent> _idle = [];
    private long _sideBySide;

    /// <summary>For work on one candidate, which spreads each evaluation over the threads.</summary>
    public Descent Alone { get; } = new(engine, threads);

    /// <summary>Descents end early on it and return what they have; nothing throws.</summary>
    public CancellationToken Cancellation => cancellation;

    public long Evaluations => Interlocked.Read(ref _sideBySide) + Alone.Evaluations;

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
            Descent descent = _idle.TryDequeue(out Descent? idle) ? idle : new Descent(engine, threads: 1);
            long before = descent.Evaluations;
            results[index] = job(index, descent);
            Interlocked.Add(ref _sideBySide, descent.Evaluations - before);
            _idle.Enqueue(descent);
        }, CancellationToken.None, engine.HasOwnThreads ? 1 : threads);
        return results;
    }

    public void Report(TrainingStage stage, Candidate best) =>
        progress?.Invoke(new TrainingProgress(stage, Evaluations, Math.Max(Evaluations, expectedEvaluations), best.Layout, best.Score));
}
