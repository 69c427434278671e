using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Reproduction;

internal sealed class ReproductionFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options) => services
        .AddSingleton<StepJobs>()
        .AddSingleton<Func<StepJobs>>(provider => provider.GetRequiredService<StepJobs>)
        .AddSingleton<ReproductionJob>()
        .AddSingleton<IJobKind>(provider => provider.GetRequiredService<ReproductionJob>());

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<ReproductionEndpoint>();
}
