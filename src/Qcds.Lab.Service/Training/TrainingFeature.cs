using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.TrainingJobs;

namespace Qcds.Lab.Service.Training;

internal sealed class TrainingFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options) => services
        .AddSingleton<TrainingArchive>()
        .AddSingleton<TrainingJob>()
        .AddSingleton<IJobKind>(provider => provider.GetRequiredService<TrainingJob>());

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<TrainingEndpoint>();
}
