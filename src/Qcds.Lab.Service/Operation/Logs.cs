using System.Globalization;
using Qcds.Lab.Service.Hosting;
using Serilog;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Qcds.Lab.Service.Operation;

internal static class Logs
{
    private const long BytesPerFile = 50 << 20;
    private const int FilesKept = 30;

    /// <summary>The store's owner writes JSON lines to rolling files in it. Only a server also writes to standard error.</summary>
    public static LoggerConfiguration Configure(LoggerConfiguration logger, HostOptions options, ServiceSettings settings)
    {
        // The frameworks' own request logs stay off at every level, so that no header, and so no token, can reach a log.
        logger.MinimumLevel.Is(settings.LogLevel)
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
            .MinimumLevel.Override("Microsoft.Extensions.Hosting", LogEventLevel.Fatal)
            .MinimumLevel.Override("Microsoft.Extensions.Diagnostics.HealthChecks", LogEventLevel.Fatal)
            .MinimumLevel.Override("Grpc", LogEventLevel.Warning)
            .Enrich.FromLogContext();
        if (options.Role > HostRole.Reader)
        {
            logger.WriteTo.File(
                new RenderedCompactJsonFormatter(),
                Path.Combine(options.DataFolder, "logs", "qcds-.jsonl"),
                rollingInterval: RollingInterval.Day,
                fileSizeLimitBytes: BytesPerFile,
                rollOnFileSizeLimit: true,
                retainedFileCountLimit: FilesKept);
        }

        return logger.WriteTo.Console(
            options.Role == HostRole.Server ? LogEventLevel.Verbose : LogEventLevel.Error,
            "{Timestamp:HH:mm:sszzz} {Level:u3} {Message:l}{NewLine}{Exception}",
            CultureInfo.InvariantCulture,
            standardErrorFromLevel: LogEventLevel.Verbose);
    }
}
