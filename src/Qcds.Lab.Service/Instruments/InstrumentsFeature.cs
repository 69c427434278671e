using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Instruments;

/// <summary>Looking at the instruments between jobs.</summary>
internal sealed class InstrumentsFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options)
    {
        if (options.Role == HostRole.Server)
        {
            services.AddHostedService<IdleProbe>();
        }
    }

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<InstrumentEndpoint>();
}
