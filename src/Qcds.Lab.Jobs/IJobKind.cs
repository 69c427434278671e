namespace Qcds.Lab.Jobs;

/// <summary>What a job occupies. Each resource runs one job at a time, beside the others.</summary>
public enum JobResource
{
    Instrument,
    Compute,

    /// <summary>For a job that queues others on both of those resources and waits for them.</summary>
    Coordination,
}

public interface IJobKind
{
    /// <summary>Stored with each job, so it never changes.</summary>
    string Name { get; }

    JobResource Resource { get; }

    /// <summary>Whether the rest of this job would play on the instruments, itself or through jobs that it submits.</summary>
    bool WouldPlay(Job job) => Resource == JobResource.Instrument;

    /// <summary>
    /// Does the job, or the rest of it. Returning completes it, unless it has given way; cancellation, which must take under 2 s,
    /// and failure are exceptions, and whatever was committed before them is kept. It may be run again after any commit, its
    /// last included, and must then store nothing twice. The queue makes the instruments safe afterwards.
    /// </summary>
    Task RunAsync(JobContext context, CancellationToken cancellation);
}
