using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Service.Tests.Jobs;

internal enum Stop
{
    Cancel,
    Shutdown,
    Crash,
}

/// <summary>
/// Stops a job of one kind at a chosen moment, with no waiting. A moment is the job's start, its end, or any look that it takes at the
/// clock, as it does before each commit. This clock jumps by a minute each time, so a job makes every commit that it ever would.
/// </summary>
internal sealed class JobStopper(string kind) : TimeProvider
{
    public const int Never = int.MaxValue;

    /// <summary>After the job's last commit, and before the queue stores its end.</summary>
    public const int AtTheEnd = int.MaxValue - 1;

    private readonly AsyncLocal<JobContext?> _job = new();
    private TaskCompletionSource _go = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private IServiceProvider _services = null!;
    private long _minutes;
    private int _moments;
    private int _stopAt = Never;
    private Stop _how;
    private Func<long> _commitsAfterStop = () => 0;

    public override long TimestampFrequency => 1;

    /// <summary>Since <see cref="Go"/>.</summary>
    public int Moments => _moments;

    public bool HasStopped { get; private set; }

    public long CommitsAfterStop => _commitsAfterStop();

    /// <summary>The store as a killed process would have left it; empty unless the stop was a crash.</summary>
    public string KilledStore { get; private set; } = "";

    public void Install(IServiceCollection services) => services.AddSingleton<TimeProvider>(this).AddSingleton(provider =>
    {
        _services = provider;
        IEnumerable<IJobKind> kinds =
            [.. provider.GetServices<IJobKind>().Select(each => each.Name == kind ? new Watched(each, this) : each)];
        return ActivatorUtilities.CreateInstance<JobQueue>(provider, kinds);
    });

    /// <summary>Each try of the job waits for this, so that a test can look at the store first.</summary>
    public void Go(Stop how, int moment)
    {
        (_moments, _how, _stopAt, HasStopped, KilledStore) = (0, how, moment, false, "");
        _go.SetResult();
    }

    public override long GetTimestamp()
    {
        Pass();
        return 60 * Interlocked.Increment(ref _minutes);
    }

    public override DateTimeOffset GetUtcNow()
    {
        Pass();
        return base.GetUtcNow();
    }

    private void Pass()
    {
        if (_job.Value is not { } context || Interlocked.Increment(ref _moments) != _stopAt)
        {
            return;
        }

        long revision = context.Job.Revision;
        (HasStopped, _commitsAfterStop) = (true, () => context.Job.Revision - revision);
        if (_how == Stop.Crash)
        {
            Database database = _services.GetRequiredService<Database>();
            KilledStore = Path.Combine(database.Folder, "killed.db");
            database.Query($"VACUUM INTO {KilledStore}", _ => 0);
        }

        // Both set the job's token before they return.
        JobQueue queue = _services.GetRequiredService<JobQueue>();
        _ = _how == Stop.Cancel ? queue.CancelAsync(context.Job.Id) : queue.StopAsync();
    }

    private async Task RunAsync(IJobKind inner, JobContext context, CancellationToken cancellation)
    {
        await _go.Task.WaitAsync(cancellation);
        _go = new(TaskCreationOptions.RunContinuationsAsynchronously);
        _job.Value = context;
        Pass();
        await inner.RunAsync(context, cancellation);
        _stopAt = _stopAt == AtTheEnd ? _moments + 1 : _stopAt;
        Pass();
    }

    private sealed class Watched(IJobKind inner, JobStopper stopper) : IJobKind
    {
        public string Name => inner.Name;

        public JobResource Resource => inner.Resource;

        public bool WouldPlay(Job job) => inner.WouldPlay(job);

        public Task RunAsync(JobContext context, CancellationToken cancellation) => stopper.RunAsync(inner, context, cancellation);
    }
}
