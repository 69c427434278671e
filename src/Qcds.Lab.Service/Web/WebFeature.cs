using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Web;

internal sealed class WebFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options)
    {
    }

    public void Map(IEndpointRouteBuilder routes)
    {
    }
}
