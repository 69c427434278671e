using Microsoft.Extensions.Logging;

namespace Qcds.Lab.Zurich;

internal static partial class Log
{
    [LoggerMessage(3001, LogLevel.Information, "Connected to LabOne {Release}")]
    public static partial void Connected(ILogger logger, string release);

    [LoggerMessage(3002, LogLevel.Warning, "Attempt {Attempt} of {Attempts} at a batch was discarded: {Cause}")]
    public static partial void Retrying(ILogger logger, int attempt, int attempts, string? cause);

    [LoggerMessage(3003, LogLevel.Warning, "{Instrument}: {Warning}")]
    public static partial void InstrumentWarning(ILogger logger, string instrument, string warning);

    [LoggerMessage(3004, LogLevel.Error, "{Problem}")]
    public static partial void NotSafe(ILogger logger, string problem);
}
