using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Jobs;

/// <summary>
/// Queued → Running → Completed, Cancelled, Failed or Interrupted. A run that gives way goes back to Queued, a queued job can be
/// cancelled, and resuming takes any of the last three back to Queued. The numbers are those of the API.
/// </summary>
public enum JobState
{
    Queued = 1,
    Running = 2,
    Completed = 3,
    Cancelled = 4,
    Failed = 5,
    Interrupted = 6,
}

/// <summary>The numbers are those of the API.</summary>
public enum JobPriority
{
    Low = 1,
    Normal = 2,
    High = 3,

    /// <summary>Gets in between the batches of a less urgent run.</summary>
    Urgent = 4,
}

/// <summary>A job as it stands at one moment.</summary>
/// <param name="Sequence">Its place in the order of submission.</param>
/// <param name="ExpectedSeconds">For the whole job; the instrument's time, where it uses the instrument.</param>
public sealed record Job(
    long Sequence,
    string Id,
    string Kind,
    string Name,
    JobPriority Priority,
    string SubmittedBy,
    ulong Seed,
    string Driver,
    bool IsSimulated,
    DateTimeOffset SubmittedAt,
    double ExpectedSeconds)
{
    public JobState State { get; init; } = JobState.Queued;

    /// <summary>Why it failed or stopped, or what it is doing.</summary>
    public string Message { get; init; } = "";

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The kind's own small result so far, which lists and watchers show.</summary>
    public string SummaryJson { get; init; } = "{}";

    /// <summary>Progress, in the kind's own unit.</summary>
    public long Done { get; init; }

    public long Total { get; init; }

    /// <summary>Wall time spent on <see cref="Done"/>.</summary>
    public double ActiveSeconds { get; init; }

    public DateTimeOffset? StartedAt { get; init; }

    public DateTimeOffset? FinishedAt { get; init; }

    /// <summary>Rises with every change.</summary>
    public long Revision { get; init; }

    public bool IsActive => State is JobState.Queued or JobState.Running;

    public Job WithWarnings(IEnumerable<string> warnings) => this with { Warnings = [.. Warnings.Union(warnings)] };
}

/// <summary>What every submission says, whatever its kind.</summary>
/// <param name="RequestDigest">Tells a retry from another request under the same idempotency key.</param>
public sealed record JobOptions(
    ulong Seed,
    string Name = "",
    JobPriority Priority = JobPriority.Normal,
    string? IdempotencyKey = null,
    string RequestDigest = "",
    string SubmittedBy = "")
{
    /// <summary>The id of the job that queues this one as a part of its own work, and so needs it.</summary>
    public string? PartOf { get; init; }

    public static string CheckedText(string text, string field, int maxLength = Limits.MaxNameLength) =>
        text.Length <= maxLength
            ? text
            : throw new BadInputException(field, $"{Require.Quote(text)} has {text.Length} characters; the limit is {maxLength}.");

    /// <summary>For one of several jobs that are submitted together. The first keeps the key, so that a retry finds it.</summary>
    public JobOptions ForPart(int index, string partName) => this with
    {
        Name = $"{Name} {partName}".Trim(),
        Seed = SeededRandom.Derive(Seed, index) >> 11,
        IdempotencyKey = IdempotencyKey is null || index == 0 ? IdempotencyKey : $"{IdempotencyKey}\n{RequestDigest}\n{index}",
    };
}

/// <summary>A checked request, ready for the queue.</summary>
/// <param name="RequestJson">All that the kind needs to run the job, also after a restart.</param>
public sealed record JobDraft(string Kind, JobOptions Options, string RequestJson, long Total, double ExpectedSeconds)
{
    public string SummaryJson { get; init; } = "{}";

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The ids of the stored jobs that its result rests on. They cannot be deleted before it is.</summary>
    public IReadOnlyList<string> Needs { get; init; } = [];
}

/// <summary>What a job was given.</summary>
/// <param name="Calibration">In force at submission.</param>
public sealed record JobInput(string RequestJson, string ConfigJson, string SoftwareVersion, CalibrationInForce Calibration);
