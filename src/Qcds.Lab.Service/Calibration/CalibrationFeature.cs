using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Runs;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Calibration;

internal sealed class CalibrationFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options) =>
        services.AddSingleton<ICalibrationSource>(new ConfigCalibration(CalibrationInForce.FromConfig(DeviceKey.ReadBelief(options.Config)), []));

    public void Map(IEndpointRouteBuilder routes)
    {
    }

    private sealed record ConfigCalibration(CalibrationInForce Current, IReadOnlyList<string> Warnings) : ICalibrationSource;
}
