using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Web.Views;
using Qcds.Lab.TrainingJobs.Tuning;

namespace Qcds.Lab.Service.Training;

internal sealed class TuningFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options) => services
        .AddSingleton<TuningArchive>()
        .AddSingleton<TuningJob>()
        .AddSingleton<IJobKind>(provider => provider.GetRequiredService<TuningJob>())
        .AddSingleton<IJobPresenter, TuningPresenter>();

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<TuningEndpoint>();
}
