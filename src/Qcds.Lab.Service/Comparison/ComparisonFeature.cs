using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Baselines.Networks;
using Qcds.Lab.ComparisonJobs;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Training;

namespace Qcds.Lab.Service.Comparison;

internal sealed class ComparisonFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options) => services
        .AddSingleton<Func<IPerceptronEngine>>(() => OptionalTorch.Create<IPerceptronEngine>("TorchPerceptronEngine", "classifier"))
        .AddSingleton<Func<JobQueue>>(provider => provider.GetRequiredService<JobQueue>)
        .AddSingleton<Func<JobWatcher>>(provider => provider.GetRequiredService<JobWatcher>)
        .AddSingleton<ComparisonPlanner>()
        .AddSingleton<CircuitRuns>()
        .AddSingleton<ComparisonMessages>()
        .AddSingleton<IJobKind, ComparisonJob>();

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<ComparisonEndpoint>();
}
