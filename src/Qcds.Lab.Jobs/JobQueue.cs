using Microsoft.Extensions.Logging;
using Qcds.Lab.Core;

namespace Qcds.Lab.Jobs;

/// <summary>Where a job stands in the line for its resource.</summary>
/// <param name="Position">1 for the next to start; 0 if it is not queued.</param>
public readonly record struct Outlook(int Position, DateTimeOffset? ExpectedStart, double RemainingSeconds);

/// <summary>The one owner of the instruments. It decides which job starts and how each one ends, and stores every change first.</summary>
public sealed class JobQueue(
    JobStore store,
    JobRunner runner,
    IEnumerable<IJobKind> kinds,
    LabIdentity lab,
    ICalibrationSource calibrations,
    TimeProvider time,
    ILogger<JobQueue> logger)
{
    public const int MaxWaitingJobs = 1000;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, IJobKind> _kinds = kinds.ToDictionary(kind => kind.Name);
    private readonly List<Job> _waiting = [];
    private readonly Dictionary<JobResource, Active> _active = [];

    /// <summary>Wall time over expected time, as last seen: 1 on an instrument, and far less on a simulator that runs flat out.</summary>
    private readonly Dictionary<JobResource, double> _pace = [];

    private TaskCompletionSource _stateChanged = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool _stopping;

    /// <summary>Completes the next time that any job changes state. Take it before reading the job.</summary>
    public Task StateChanged => Volatile.Read(ref _stateChanged).Task;

    public (int Queued, int Running) Load
    {
        get
        {
            lock (_gate)
            {
                return (_waiting.Count, _active.Count);
            }
        }
    }

    /// <summary>Raised for each job that completes, fails, or is cancelled or interrupted.</summary>
    public event Action<Job>? Ended;

    /// <summary>Takes up the stored queue. An interrupted job goes on by itself only where no real instrument is involved.</summary>
    public void AdoptStoredJobs()
    {
        lock (_gate)
        {
            foreach (Job job in store.InState(JobState.Queued).Concat(store.InState(JobState.Interrupted)))
            {
                if (Obstacle(job) is { } obstacle)
                {
                    store.SaveEnd(job with { State = JobState.Interrupted, Message = $"This job is held: {obstacle}." });
                }
                else if (job.State == JobState.Queued || lab.IsSimulated || !_kinds[job.Kind].WouldPlay(job))
                {
                    _waiting.Add(store.SaveEnd(job with { State = JobState.Queued, Message = "", FinishedAt = null }));
                }
            }
        }
    }

    /// <summary>Starts the adopted jobs, once the service is sure to stay.</summary>
    public void Start()
    {
        lock (_gate)
        {
            Advance();
        }
    }

    /// <param name="draft">Checks the request. It is not called for a retry, which must find its job even if the
    /// calibration has moved on.</param>
    public Job Submit(JobOptions options, Func<JobDraft> draft) => Submit([options], _ => draft())[0];

    /// <summary>Queues all of the jobs or none.</summary>
    public IReadOnlyList<Job> Submit(IReadOnlyList<JobOptions> options, Func<int, JobDraft> draft)
    {
        List<Job>? EarlierTry() => store.EarlierTry(options[0]) is null ? null : [.. options.Select(each => store.EarlierTry(each)!)];
        if (EarlierTry() is { } retried)
        {
            return retried;
        }

        RequireRoom(options.Count);
        JobDraft[] drafts = [.. Enumerable.Range(0, options.Count).Select(draft)];
        lock (_gate)
        {
            if (EarlierTry() is { } raced)
            {
                return raced;
            }

            RequireRoom(drafts.Length);
            List<Job> jobs = store.Add(drafts, lab, calibrations.Current, time.GetUtcNow());
            jobs.ForEach(Enqueue);
            Advance();
            return jobs;
        }
    }

    /// <summary>Returns once the job has stopped and the outputs are off.</summary>
    public async Task<Job> CancelAsync(string id)
    {
        Active? active;
        lock (_gate)
        {
            active = _active.Values.FirstOrDefault(running => running.Job.Id == id);
            if (active is null)
            {
                Job job = store.Get(id);
                _waiting.RemoveAll(waiting => waiting.Id == id);
                return job.State is JobState.Queued or JobState.Interrupted
                    ? End(job with { State = JobState.Cancelled, Message = "" })
                    : job;
            }

            active.CancelledByUser = true;
        }

        await active.Cancellation.CancelAsync();
        return await active.Stopped.Task;
    }

    public Job Resume(string id)
    {
        lock (_gate)
        {
            Job job = store.Get(id);
            if (job.State == JobState.Completed
                || _waiting.Concat(_active.Values.Select(active => active.Job)).Any(known => known.Id == id))
            {
                return job;
            }

            if (Obstacle(job) is { } obstacle)
            {
                throw new BadInputException($"job {id}", $"{obstacle}. Resume it under the config that it was submitted with.");
            }

            RequireRoom(1);
            job = store.Save(job with { State = JobState.Queued, Message = "", FinishedAt = null });
            Enqueue(job);
            Advance();
            return job;
        }
    }

    public Outlook OutlookOf(Job job)
    {
        if (!job.IsActive || !_kinds.TryGetValue(job.Kind, out IJobKind? kind))
        {
            return default;
        }

        lock (_gate)
        {
            Job? running = _active.TryGetValue(kind.Resource, out Active? active) ? store.Get(active.Job.Id) : null;
            double pace = (running is null ? null : PaceOf(running)) ?? _pace.GetValueOrDefault(kind.Resource, 1);
            double Seconds(Job each, long work) =>
                each.ExpectedSeconds * (PaceOf(each) ?? pace) * Math.Max(0, work) / Math.Max(each.Total, 1);
            double Remaining(Job each) => Seconds(each, each.Total - each.Done);
            List<Job> line = InLine(kind.Resource);
            int ahead = line.FindIndex(waiting => waiting.Id == job.Id);
            if (ahead < 0)
            {
                return new Outlook(0, null, Remaining(job));
            }

            double waitSeconds = line.Take(ahead).Sum(Remaining);
            if (running is not null)
            {
                // Only a job that asks whether to give way lets an urgent one in, and only when it next asks.
                waitSeconds += Overtakes(job, running) && active!.Step is var (work, began)
                    ? Math.Max(0, Seconds(running, work) - time.GetElapsedTime(began).TotalSeconds)
                    : Remaining(running);
            }

            return new Outlook(ahead + 1, time.GetUtcNow().AddSeconds(Math.Min(waitSeconds, 1e9)), Remaining(job));
        }
    }

    /// <summary>Interrupts what is running, leaves the instruments safe, and keeps the rest of the queue for the next start.</summary>
    public async Task StopAsync()
    {
        Active[] running;
        lock (_gate)
        {
            (_stopping, running) = (true, [.. _active.Values]);
        }

        await Task.WhenAll(running.Select(active => active.Cancellation.CancelAsync()));
        await Task.WhenAll(running.Select(active => active.Stopped.Task));
    }

    /// <summary>Holds back submissions and resumptions, so that what <paramref name="work"/> has checked stays true.</summary>
    internal T WhileNoJobChangesState<T>(Func<T> work)
    {
        lock (_gate)
        {
            return work();
        }
    }

    private static double? PaceOf(Job job) =>
        job is { Done: > 0, ExpectedSeconds: > 0 } ? job.ActiveSeconds * job.Total / job.Done / job.ExpectedSeconds : null;

    private static bool Overtakes(Job waiting, Job running) =>
        waiting.Priority == JobPriority.Urgent && running.Priority != JobPriority.Urgent;

    private string? Obstacle(Job job) =>
        _kinds.ContainsKey(job.Kind) ? lab.DifferenceFrom(store.ConfigJsonOf(job)) : $"this release cannot run a job of kind {job.Kind}";

    private void RequireRoom(int jobs)
    {
        if (Load.Queued + jobs > MaxWaitingJobs)
        {
            throw new BusyException(
                $"The queue holds {Load.Queued} jobs, and {jobs} more would pass its limit of {MaxWaitingJobs}. Try again later.");
        }
    }

    private List<Job> InLine(JobResource resource) =>
        [.. _waiting.Where(job => _kinds[job.Kind].Resource == resource)
            .OrderByDescending(job => job.Priority).ThenBy(job => job.Sequence)];

    private void Enqueue(Job job)
    {
        _waiting.Add(job);
        logger.Queued(job.Id, job.Kind, job.Priority);
    }

    /// <summary>Starts the next job on each free resource. Called under the lock.</summary>
    private void Advance()
    {
        foreach (JobResource resource in Enum.GetValues<JobResource>())
        {
            if (!_stopping && !_active.ContainsKey(resource) && InLine(resource) is [var next, ..])
            {
                _waiting.Remove(next);
                Active active = _active[resource] = new Active(next);

                // The job must not inherit the log scope of the request that happened to start it.
                using AsyncFlowControl flow = ExecutionContext.SuppressFlow();
                _ = Task.Factory.StartNew(
                    () => RunAsync(resource, active), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            }
        }

        Announce();
    }

    private async Task RunAsync(JobResource resource, Active active)
    {
        bool UrgentJobWaits(long nextStep)
        {
            lock (_gate)
            {
                active.Step = (nextStep, time.GetTimestamp());
                return InLine(resource) is [var next, ..] && Overtakes(next, active.Job);
            }
        }

        Job job = await runner.RunAsync(active.Job, _kinds[active.Job.Kind], Announce, UrgentJobWaits, active.Cancellation.Token);
        lock (_gate)
        {
            try
            {
                job = Settle(job, active.CancelledByUser);
                _pace[resource] = PaceOf(job) ?? _pace.GetValueOrDefault(resource, 1);
            }
            catch (Exception error)
            {
                // Nobody awaits this task, and a job that stayed active would hold up the queue and the shutdown for ever.
                logger.Crashed(job.Id, error);
            }

            _active.Remove(resource);
            active.Stopped.SetResult(job);
            Advance();
        }
    }

    /// <summary>Stores where a job has come to rest.</summary>
    private Job Settle(Job job, bool cancelledByUser)
    {
        job = (job.State, cancelledByUser) switch
        {
            (JobState.Cancelled, false) =>
                End(job with { State = JobState.Interrupted, Message = "The service was stopped while this job was running." }),
            (JobState.Queued, true) => End(job with { State = JobState.Cancelled, Message = "" }),
            (JobState.Queued, false) => store.SaveEnd(job),
            _ => End(job),
        };
        if (job.State == JobState.Queued)
        {
            _waiting.Add(job);
        }

        return job;
    }

    private Job End(Job job)
    {
        job = store.SaveEnd(job with { FinishedAt = time.GetUtcNow() });
        logger.Stopped(job.Id, job.State, job.Done, job.Total, job.Message);
        Ended?.Invoke(job);
        Announce();
        return job;
    }

    private void Announce() =>
        Interlocked.Exchange(ref _stateChanged, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();

    private sealed record Active(Job Job)
    {
        /// <summary>It has no timer, so there is nothing to dispose.</summary>
        public CancellationTokenSource Cancellation { get; } = new();

        public TaskCompletionSource<Job> Stopped { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool CancelledByUser { get; set; }

        /// <summary>What it is doing before it next offers to give way, and since when. Null if it has never offered to.</summary>
        public (long Work, long Timestamp)? Step { get; set; }
    }
}
