using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Training;

internal sealed class TrainingFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options)
    {
    }

    public void Map(IEndpointRouteBuilder routes)
    {
    }
}
