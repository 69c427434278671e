using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Rendering;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;
using Qcds.Lab.Service.Web.Views;

namespace Qcds.Lab.Service.Web;

/// <summary>All that a browser can read. None of it changes anything, so a read-only token may have it.</summary>
internal static class PageRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        void Get(string pattern, Func<WebRequest, Task> answer) => routes.MapGet(pattern, WebRequest.Handle(answer));
        void Show(string pattern, Func<WebRequest, Page> render) =>
            Get(pattern, request => Layout.WriteAsync(request.Context, render(request)));

        Show(
            "/",
            request => request.Service<QueuePage>().Render(request.Query("kind"), request.Query("page"), request.CanAct, GrpcUrl(request)));
        Show(RunsPage.Path, request => request.Service<RunsPage>().Render(request));
        Show(RunDiffPage.Path, request => request.Service<RunDiffPage>().Render(request.RunIds()));
        Show(DeletionPage.Path, request => request.Service<DeletionPage>().Ask(request.RunIds(), request.CanAct));
        Show("/runs/new", _ => NewRunPage.Render());
        Show("/jobs/{id}", request => request.Service<JobPage>().Render(request.Job(), request.CanAct));
        Show("/calibration", request => request.Service<CalibrationPage>().Render(request.Number<long>("before"), request.CanAct));
        Get("/jobs/{id}/pulses", async request => await Layout.WriteAsync(
            request.Context,
            await request.Service<PulsePage>().RenderAsync(request.Job(RunJob.KindName), request.PulseView, request.Aborted)));
        Get("/jobs/{id}/figures/{name}.{format}", request =>
            SendFigureAsync(request, request.Service<JobViews>().Of(request.Job(), request.PulseView).Cards, request.Route("id")));
        Get("/calibration/figures/{name}.{format}", request =>
            SendFigureAsync(request, [request.Service<CalibrationCards>().History()], "calibration"));
        Get("/jobs/{id}/files/{name}", SendFileAsync);
        Get("/assets/{name}.js", request =>
        {
            string script = Layout.Asset($"{request.Route("name")}.js") ?? throw new NotFoundException("There is no such script.");
            return Results.Text(script, "text/javascript; charset=utf-8").ExecuteAsync(request.Context);
        });
    }

    /// <summary>
    /// The gRPC port comes first among the server's addresses. The browser knows the host's name better than the host does.
    /// </summary>
    private static string GrpcUrl(WebRequest request)
    {
        string first = request.Service<IServer>().Features
            .Get<IServerAddressesFeature>()!.Addresses.First();
        return $"{request.Context.Request.Scheme}://{request.Context.Request.Host.Host}:{BindingAddress.Parse(first).Port}";
    }

    private static async Task SendFigureAsync(WebRequest request, IReadOnlyList<FigureCard> cards, string owner)
    {
        (ImageFormat format, string type) = request.Route("format") switch
        {
            "png" => (ImageFormat.Png, "image/png"),
            "svg" => (ImageFormat.Svg, "image/svg+xml"),
            var other => throw new NotFoundException($"Figures come as png or svg, not as {Require.Quote(other)}."),
        };
        FigureCard card = FigureCache.Find(cards, request.Route("name"));
        FigureImage image = await request.Service<FigureCache>().DrawAsync(card, format, request.Aborted);
        string? saveAs = request.Context.Request.Query.ContainsKey("download") ? $"{owner}-{card.Name}.{format.Word()}" : null;
        await Results.Bytes(image.Bytes, type, saveAs).ExecuteAsync(request.Context);
    }

    private static async Task SendFileAsync(WebRequest request)
    {
        (Job job, string name) = (request.Job(), request.Route("name"));
        OutputFile file = name == JobPage.ReportName
            ? await request.Service<JobPage>().ReportAsync(job, request.Aborted)
            : request.Service<JobViews>().Of(job, cancellation: request.Aborted).Files.FirstOrDefault(file => file.Path == name)
                ?? throw new NotFoundException($"The {job.Kind} {job.Id} has no file {Require.Quote(name)}.");
        FileStream content = file.Open(request.Service<HostOptions>().DataFolder);
        await Results.Stream(content, "application/octet-stream", $"{job.Id}-{name}").ExecuteAsync(request.Context);
    }
}
