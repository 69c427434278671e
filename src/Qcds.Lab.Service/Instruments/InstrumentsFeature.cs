using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Instruments;

internal sealed class InstrumentsFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options)
    {
    }

    public void Map(IEndpointRouteBuilder routes)
    {
    }
}
