using Microsoft.Extensions.Logging;

namespace Qcds.Lab.Zurich;

internal static partial class Log
{
    [LoggerMessage(3001, LogLevel.Information, "Connected to LabOne {Release}")]
    public static partial void Connected(ILogger logger, string release);

    [LoggerMessage(3002, LogLevel.Warning, "{Notice}")]
    public static partial void Notice(ILogger logger, string notice);

    [LoggerMessage(3003, LogLevel.Warning, "The idle rack has a fault: {Fault}")]
    public static partial void IdleFault(ILogger logger, string fault);

    [LoggerMessage(3004, LogLevel.Error, "{Problem} {Reason}")]
    public static partial void NotSafe(ILogger logger, string problem, string reason);
}
