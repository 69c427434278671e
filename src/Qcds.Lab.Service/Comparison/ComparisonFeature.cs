using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Comparison;

internal sealed class ComparisonFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options)
    {
    }

    public void Map(IEndpointRouteBuilder routes)
    {
    }
}
