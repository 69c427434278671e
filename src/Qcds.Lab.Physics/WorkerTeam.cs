using System.Runtime.ExceptionServices;

namespace Qcds.Lab.Physics;

/// <summary>
/// Shares the same numbered items among the caller and the thread pool, again and again. Unlike <see cref="Workers"/> it allocates
/// nothing and never waits for a helper to start, which matters for work that lasts a fraction of a millisecond.
/// </summary>
internal sealed class WorkerTeam
{
    private readonly int _items;
    private readonly Action<int, int> _body;
    private readonly Helper[] _helpers;
    private int _unclaimed;
    private int _unfinished;
    private Exception? _failure;

    /// <param name="body">Takes an item and the number of the member, below <paramref name="members"/>, who has it.</param>
    public WorkerTeam(int items, int members, Action<int, int> body)
    {
        (_items, _body) = (items, body);
        _helpers = [.. Enumerable.Range(1, members - 1).Select(member => new Helper(this, member))];
    }

    public void Run()
    {
        Volatile.Write(ref _unfinished, _items);
        Volatile.Write(ref _unclaimed, _items);
        foreach (Helper helper in _helpers)
        {
            helper.Call();
        }

        Work(member: 0);
        for (SpinWait wait = default; Volatile.Read(ref _unfinished) > 0;)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        if (Interlocked.Exchange(ref _failure, null) is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    private void Work(int member)
    {
        for (int left; (left = Interlocked.Decrement(ref _unclaimed)) >= 0;)
        {
            try
            {
                _body(_items - 1 - left, member);
            }
            catch (Exception error)
            {
                // On a pool thread it would end the process; the caller throws it instead.
                _failure = error;
            }

            Interlocked.Decrement(ref _unfinished);
        }
    }

    private sealed class Helper(WorkerTeam team, int member) : IThreadPoolWorkItem
    {
        private int _called;

        /// <summary>A helper that is still on its way from the last round joins this one, so no member ever runs twice at once.</summary>
        public void Call()
        {
            if (Interlocked.Exchange(ref _called, 1) == 0)
            {
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            }
        }

        public void Execute()
        {
            team.Work(member);
            Volatile.Write(ref _called, 0);
        }
    }
}
