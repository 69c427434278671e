using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.LabOne;

/// <summary>
/// Connections to the data server, each opened when it is first used. Every call waits for its answer, so the only documented way to
/// overlap round trips is to have several connections, each on a thread of its own. The first belongs to the driver's thread.
/// </summary>
/// <param name="size">The most connections; with 1, everything is done in turn.</param>
internal sealed class LinkPool(Func<ILabOneLink> open, int size) : IDisposable
{
    /// <summary>Marks each stretch of overlapping calls, for whoever traces where the time between batches goes.</summary>
    private static readonly ActivitySource Tracing = new("Qcds.Lab.Zurich");

    [ThreadStatic]
    private static Connection? _ofThisThread;

    private readonly Connection _main = new(open);
    private readonly List<Worker> _workers = [];

    /// <summary>The calling thread's connection.</summary>
    public ILabOneLink Link => (_ofThisThread ?? _main).Link;

    /// <summary>The calling thread's connection, with this device connected.</summary>
    public ILabOneLink LinkTo(LabOneDevice device) => (_ofThisThread ?? _main).To(device);

    /// <summary>
    /// Takes steps that do not depend on each other, and returns when none is under way. If several fail, it throws what the
    /// earliest in the list threw, as if they had been taken in turn.
    /// </summary>
    /// <param name="steps">The first is taken on the main connection, which has the subscriptions. None may call this in turn.</param>
    public void SideBySide(IReadOnlyList<Action> steps)
    {
        int helpers = Math.Min(size, steps.Count) - 1;
        ExceptionDispatchInfo?[] failures = new ExceptionDispatchInfo?[steps.Count];
        void Take(int first, int stride)
        {
            int step = first;
            try
            {
                for (; step < steps.Count; step += stride)
                {
                    steps[step]();
                }
            }
            catch (Exception error)
            {
                failures[step] = ExceptionDispatchInfo.Capture(error);
            }
        }

        while (_workers.Count < helpers)
        {
            _workers.Add(new Worker(new Connection(open)));
        }

        using (Tracing.StartActivity(nameof(SideBySide)))
        {
            Task[] others = [.. _workers.Take(helpers).Select((worker, index) => worker.Run(() => Take(index + 1, helpers)))];
            Take(0, helpers > 0 ? steps.Count : 1);
            Task.WaitAll(others);
        }

        Array.Find(failures, failure => failure is not null)?.Throw();
    }

    /// <summary>Closes every connection. A later call opens new ones.</summary>
    public void Dispose()
    {
        _workers.ForEach(worker => worker.Dispose());
        _workers.Clear();
        _main.Dispose();
    }

    private sealed class Connection(Func<ILabOneLink> open) : IDisposable
    {
        private readonly HashSet<LabOneDevice> _devices = [];
        private ILabOneLink? _link;

        public ILabOneLink Link => _link ??= open();

        public ILabOneLink To(LabOneDevice device)
        {
            if (!_devices.Contains(device))
            {
                Link.ConnectDevice(device.Serial, device.Interface);
                _devices.Add(device);
            }

            return Link;
        }

        public void Dispose()
        {
            _link?.Dispose();
            _link = null;
            _devices.Clear();
        }
    }

    /// <summary>A thread of its own, since its calls block and the thread pool would start too few.</summary>
    private sealed class Worker : IDisposable
    {
        private readonly BlockingCollection<Action> _inbox = [];
        private readonly Connection _connection;
        private readonly Thread _thread;

        public Worker(Connection connection)
        {
            _connection = connection;
            _thread = new Thread(Serve) { IsBackground = true, Name = "LabOne link" };
            _thread.Start();
        }

        /// <param name="work">It must not throw.</param>
        public Task Run(Action work)
        {
            TaskCompletionSource done = new();
            _inbox.Add(() =>
            {
                work();
                done.SetResult();
            });
            return done.Task;
        }

        public void Dispose()
        {
            _inbox.CompleteAdding();
            _thread.Join();
            _inbox.Dispose();
            _connection.Dispose();
        }

        private void Serve()
        {
            _ofThisThread = _connection;
            foreach (Action work in _inbox.GetConsumingEnumerable())
            {
                work();
            }
        }
    }
}
