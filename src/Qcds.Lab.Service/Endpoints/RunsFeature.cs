using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses;
using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Listenings;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Endpoints;

/// <summary>The queue, the runs and the models.</summary>
internal sealed class RunsFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options) => services
        .AddSingleton(PulseSettings.Read(options.Config))
        .AddSingleton<CalibrationSnapshots>()
        .AddSingleton(new JobSeeds(options.Seed))
        .AddSingleton<JobStore>()
        .AddSingleton<JobRunner>()
        .AddSingleton<JobQueue>()
        .AddSingleton<JobWatcher>()
        .AddSingleton<JobMessages>()
        .AddSingleton<JobDeletion>()
        .AddSingleton<RunCatalog>()
        .AddSingleton<CatalogMessages>()
        .AddSingleton<BatchStore>()
        .AddSingleton<ConfusionFinder>()
        .AddSingleton<RunPlanner>()
        .AddSingleton<RunArchive>()
        .AddSingleton<RunMessages>()
        .AddSingleton<LongCalls>()
        .AddSingleton<FileSender>()
        .AddSingleton<IJobKind, RunJob>();

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<LabEndpoint>();
        routes.MapGrpcService<JobEndpoint>();
        routes.MapGrpcService<RunEndpoint>();
        routes.MapGrpcService<RunCatalogEndpoint>();
        routes.MapGrpcService<ModelEndpoint>();
    }
}
