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
            foreach ((int index, Worker worker) in _workers.Take(helpers).Index())
            {
                worker.Start(() => Take(index + 1, helpers));
            }

            Take(0, helpers > 0 ? steps.Count : 1);
            _workers.ForEach(worker => worker.AwaitIdle());
        }

        Array.Find(failures, failure => failure is not null)?.Throw();
    }

    /// <summary>Closes every connection. A later call opens new ones.</summary>
    public void Dispose()
    {
        SideBySide([_main.Dispose, .. _workers.Select(worker => (Action)worker.Connection.Dispose)]);
        _workers.ForEach(worker => worker.End());
        _workers.Clear();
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

    /// <summary>
    /// A thread of its own, since its calls block and the thread pool would start too few. It waits on a monitor, because the slim
    /// primitives spin, and so many spinning threads would take the cores from those that have work.
    /// </summary>
    private sealed class Worker
    {
        private readonly object _turn = new();
        private Action? _work;
        private bool _ended;

        public Worker(Connection connection)
        {
            Connection = connection;
            new Thread(Serve) { IsBackground = true, Name = "LabOne link" }.Start();
        }

        public Connection Connection { get; }

        /// <param name="work">It must not throw.</param>
        public void Start(Action work) => Change(() => _work = work);

        public void AwaitIdle() => Await(() => _work is null);

        public void End() => Change(() => _ended = true);

        private void Serve()
        {
            _ofThisThread = Connection;
            while (true)
            {
                Await(() => _work is not null || _ended);
                if (_work is not { } work)
                {
                    return;
                }

                work();
                Change(() => _work = null);
            }
        }

        private void Change(Action change)
        {
            lock (_turn)
            {
                change();
                Monitor.PulseAll(_turn);
            }
        }

        private void Await(Func<bool> condition)
        {
            lock (_turn)
            {
                while (!condition())
                {
                    Monitor.Wait(_turn);
                }
            }
        }
    }
}
