namespace Qcds.Lab.Runs.Jobs;

/// <summary>Each lane runs one job at a time, beside the other.</summary>
internal enum Lane
{
    Instrument,
    Compute,
}

internal interface IJobKind
{
    /// <summary>Stored with each job, so it never changes.</summary>
    string Name { get; }

    Lane Lane { get; }

    /// <summary>
    /// Does the job, or the rest of it. Returning completes it, unless it has given way; cancellation and failure are exceptions,
    /// and whatever was committed before them is kept. The queue makes the instruments safe afterwards.
    /// </summary>
    Task RunAsync(JobContext context, CancellationToken cancellation);
}
