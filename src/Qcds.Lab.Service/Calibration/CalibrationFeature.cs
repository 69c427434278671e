using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Calibration;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Instruments;

namespace Qcds.Lab.Service.Calibration;

internal sealed class CalibrationFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options)
    {
        services
            .AddSingleton(ConfiguredDevice.Read(options.Config, DriverChoice.Read(options).Rack.Lines))
            .AddSingleton(ScanSettings.Read(options.Config))
            .AddSingleton<RoutineDataStore>()
            .AddSingleton<CalibrationStore>()
            .AddSingleton<ICalibrationSource>(provider => provider.GetRequiredService<CalibrationStore>())
            .AddSingleton<StaleCircuits>()
            .AddSingleton<CalibrationRecorder>()
            .AddSingleton<CalibrationJob>()
            .AddSingleton<IJobKind>(provider => provider.GetRequiredService<CalibrationJob>())
            .AddSingleton<RefitJob>()
            .AddSingleton<IJobKind>(provider => provider.GetRequiredService<RefitJob>());
        if (DriftSchedule.ReadPeriod(options.Config) is { } period && options.Role == HostRole.Server)
        {
            services.AddHostedService(provider => ActivatorUtilities.CreateInstance<DriftSchedule>(provider, period));
        }
    }

    public void Recover(IServiceProvider services) => services.GetRequiredService<CalibrationRecorder>().StoreOrphanedFindings();

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<CalibrationEndpoint>();
}
