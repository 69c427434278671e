using Microsoft.Extensions.Logging;

namespace Qcds.Lab.Jobs;

public static partial class JobLog
{
    [LoggerMessage(100, LogLevel.Information, "Job {JobId} ({Kind}) queued at {Priority} priority")]
    public static partial void Queued(this ILogger logger, string jobId, string kind, JobPriority priority);

    [LoggerMessage(101, LogLevel.Information, "Job {JobId} started at {Done} of {Total}")]
    public static partial void Started(this ILogger logger, string jobId, long done, long total);

    [LoggerMessage(102, LogLevel.Information, "Job {JobId} is {State} at {Done} of {Total}. {Reason}")]
    public static partial void Stopped(this ILogger logger, string jobId, JobState state, long done, long total, string reason);

    [LoggerMessage(103, LogLevel.Error, "Job {JobId} hit a fault in the software")]
    public static partial void Crashed(this ILogger logger, string jobId, Exception error);

    [LoggerMessage(104, LogLevel.Error, "After job {JobId} the outputs could not be confirmed off: {Reason}")]
    public static partial void NotSafe(this ILogger logger, string jobId, string reason);

    [LoggerMessage(105, LogLevel.Information, "Job {JobId} ({Kind}) was deleted by the caller \"{Caller}\"")]
    public static partial void Deleted(this ILogger logger, string jobId, string kind, string caller);
}
