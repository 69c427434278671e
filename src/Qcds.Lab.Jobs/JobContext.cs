using Microsoft.Data.Sqlite;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Jobs;

/// <summary>A running job's view of the service. While it runs, nothing else changes its record. Safe from any thread.</summary>
public sealed class JobContext(Job job, JobStore store, IDriver? driver, Func<long, bool> urgentJobWaits, TimeProvider time)
{
    private readonly Lock _committing = new();
    private readonly long _startTimestamp = time.GetTimestamp();
    private readonly double _earlierSeconds = job.ActiveSeconds;
    private JobInput? _input;

    public Job Job { get; private set; } = job;

    public JobInput Input => _input ??= store.InputOf(Job);

    public IDriver Driver => driver ?? throw new InvalidOperationException("Only a job on the instruments has the driver.");

    public bool HasGivenWay { get; private set; }

    /// <summary>If this is true an urgent job is waiting: return at once, and be run again after it.</summary>
    /// <param name="nextStep">How much it will do before it asks again, in the unit of <see cref="Job.Done"/>.</param>
    public bool GivesWay(long nextStep) => HasGivenWay = urgentJobWaits(nextStep);

    /// <summary>
    /// Stores progress, and in the same transaction whatever <paramref name="alongside"/> writes. It waits for the disk,
    /// so call it a few times a second at most.
    /// </summary>
    public void Commit(Func<Job, Job> change, Action<SqliteConnection>? alongside = null)
    {
        lock (_committing)
        {
            Job = store.Save(
                change(Job) with { ActiveSeconds = _earlierSeconds + time.GetElapsedTime(_startTimestamp).TotalSeconds }, alongside);
        }
    }

    /// <summary>Stores or replaces a result that is too large for the summary.</summary>
    public void SaveOutput(string name, string content) =>
        Commit(same => same, connection => JobStore.SaveOutput(connection, Job, name, content));
}
