using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Calibration;

internal sealed class FitFeature : IFeature
{
    /// <summary>One endpoint for all calls, since they take turns at it.</summary>
    public void Register(IServiceCollection services, HostOptions options) => services.AddSingleton<FitEndpoint>();

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<FitEndpoint>();
}
