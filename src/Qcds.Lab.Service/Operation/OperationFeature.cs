using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;
using Qcds.Lab.Service.Hosting;
using Serilog;
using HostOptions = Qcds.Lab.Service.Hosting.HostOptions;

namespace Qcds.Lab.Service.Operation;

/// <summary>
/// Logs for every host; health, reflection, metrics and the service manager for a server, since a command would only wait for them.
/// </summary>
internal sealed class OperationFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options)
    {
        services.AddSerilog(
            (provider, logger) =>
                Logs.Configure(logger, options, provider.GetRequiredService<ServiceSettings>()).ReadFrom.Services(provider),
            preserveStaticLogger: true);
        services.AddSingleton<IHostLifetime, CallerLifetime>();
        if (options.Role == HostRole.Server)
        {
            RegisterServer(services);
        }
    }

    public void Map(IEndpointRouteBuilder routes)
    {
        if (routes.ServiceProvider.GetRequiredService<HostOptions>().Role == HostRole.Server)
        {
            MapServer(routes);
        }
    }

    private static void RegisterServer(IServiceCollection services)
    {
        services.AddSystemd().AddWindowsService().AddGrpcReflection().AddMetrics().AddSingleton<LabMetrics>();
        services.AddGrpcHealthChecks().AddCheck<InstrumentHealth>("instruments");
        services.Configure<HealthCheckPublisherOptions>(
            watchers => (watchers.Delay, watchers.Period) = (TimeSpan.Zero, TimeSpan.FromSeconds(1)));
        services.AddOpenTelemetry().WithMetrics(
            metrics => metrics.AddMeter(LabMetrics.MeterName, "System.Runtime").AddPrometheusExporter());
        services.ConfigureOpenTelemetryMeterProvider(LeaveOutOtherHosts);
    }

    /// <summary>OpenTelemetry listens by name to the whole process. A host's meters have its factory as their scope.</summary>
    private static void LeaveOutOtherHosts(IServiceProvider services, MeterProviderBuilder metrics)
    {
        IMeterFactory own = services.GetRequiredService<IMeterFactory>();
        metrics.AddView(instrument => instrument.Meter.Scope is { } scope && scope != own ? MetricStreamConfiguration.Drop : null);
    }

    private static void MapServer(IEndpointRouteBuilder routes)
    {
        _ = routes.ServiceProvider.GetRequiredService<LabMetrics>();
        routes.MapGrpcReflectionService();
        routes.MapGrpcHealthChecksService();
        routes.MapHealthChecks("/healthz");
        routes.MapPrometheusScrapingEndpoint("/metrics");
    }

    /// <summary>Leaves Ctrl-C and SIGTERM to whoever started the host, who must stop the queue before the ports close.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
