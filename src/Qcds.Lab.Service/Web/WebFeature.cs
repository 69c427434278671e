using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;
using Qcds.Lab.Service.Web.Views;

namespace Qcds.Lab.Service.Web;

/// <summary>Figures and reports for every host, and the pages for a server.</summary>
internal sealed class WebFeature : IFeature
{
    public void Register(IServiceCollection services, HostOptions options) => services
        .AddSingleton<FigureCache>()
        .AddSingleton<CalibrationCards>()
        .AddSingleton<RunPresenter>()
        .AddSingleton<IJobPresenter>(provider => provider.GetRequiredService<RunPresenter>())
        .AddSingleton<IJobPresenter, CalibrationPresenter>()
        .AddSingleton<IJobPresenter, TrainingPresenter>()
        .AddSingleton<IJobPresenter, ComparisonPresenter>()
        .AddSingleton<JobViews>()
        .AddSingleton<JobPage>()
        .AddSingleton<QueuePage>()
        .AddSingleton<RunsPage>()
        .AddSingleton<RunDiffPage>()
        .AddSingleton<DeletionPage>()
        .AddSingleton<PulsePage>()
        .AddSingleton<CalibrationPage>();

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<FigureEndpoint>();
        if (routes.ServiceProvider.GetRequiredService<HostOptions>().Role == HostRole.Server)
        {
            PageRoutes.Map(routes);
            ActionRoutes.Map(routes);
        }
    }
}
