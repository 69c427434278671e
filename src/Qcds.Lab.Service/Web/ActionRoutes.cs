using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Access;
using Qcds.Lab.Service.Calibration;
using Qcds.Lab.Service.Hosting;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;

namespace Qcds.Lab.Service.Web;

/// <summary>The page's buttons. Each does what the matching RPC does, and then sends the browser to where the result shows.</summary>
internal static class ActionRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        void Post(string pattern, Func<WebRequest, Task<string>> act) =>
            routes.MapPost(
                pattern, WebRequest.Handle(async request => BrowserSession.Redirect(request.Context.Response, await act(request))));
        void Choose(string action, Action<WebRequest, CalibrationStore> choose) => Post($"/calibration/{action}", request =>
        {
            choose(request, request.Service<CalibrationStore>());
            return Task.FromResult("/calibration");
        });

        Post("/runs", SubmitRunAsync);
        Post("/jobs/{id}/cancel", async request => Parts.UrlOf(await request.Service<JobQueue>().CancelAsync(request.Route("id"))));
        Post("/jobs/{id}/resume", request => Task.FromResult(Parts.UrlOf(request.Service<JobQueue>().Resume(request.Route("id")))));
        Post("/jobs/{id}/map", request => Task.FromResult(SubmitMap(request)));
        Post("/jobs/{id}/tag", async request => Tag(request, add: [(await ReadFormAsync(request))["tag"].ToString()], remove: []));
        Post("/jobs/{id}/untag", request => Task.FromResult(Tag(request, add: [], remove: [request.Query("tag")])));
        Post("/jobs/{id}/note", NoteAsync);
        routes.MapPost(DeletionPage.Path, WebRequest.Handle(DeleteAsync));
        Post("/calibration/jobs", CalibrateAsync);
        Choose("rollback", (request, store) => store.RollBack(request.Number<long>("version"), request.Caller.Name));
        Choose("pin", (request, store) => store.Pin(request.Number<long>("version"), request.Caller.Name));
        Choose("unpin", (request, store) => store.Unpin(request.Caller.Name));
    }

    private static async Task<string> SubmitRunAsync(WebRequest request)
    {
        request.Context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = ServiceSettings.MaxMessageBytes;
        IFormCollection form = await ReadFormAsync(request);
        (string circuitName, byte[] circuit) = Upload(form, "circuit", Limits.MaxDocumentBytes);
        (string datasetName, byte[] dataset) = Upload(form, "dataset", Limits.MaxTableBytes);
        Classification task =
            new(CircuitFile.Parse(TextFile.DecodeTable(circuit, circuitName), circuitName), DatasetFile.Decode(dataset, datasetName));
        string name = form["name"].ToString();
        return SubmitRun(request, name is "" ? circuitName : name, task, WebRequest.Number<int>(form["shots"], "shots"));
    }

    private static string SubmitMap(WebRequest request)
    {
        string id = request.Route("id");
        SensingExperiment run = request.Service<RunArchive>().Get(id).Request.Experiment as SensingExperiment
            ?? throw new BadInputException($"run {id}", "it has no circuit to map.");
        ResponseMap map = new(run.Circuit, new PolarGrid(CircuitCards.RadiusOf(run.Points)));
        return SubmitRun(request, $"response map of {id}", map, shots: null);
    }

    private static string Tag(WebRequest request, string[] add, string[] remove) =>
        Parts.UrlOf(request.Service<RunCatalog>().Tag([request.Route("id")], add, remove)[0].Job);

    private static async Task<string> NoteAsync(WebRequest request)
    {
        string text = (string?)(await ReadFormAsync(request))["note"] ?? throw new BadInputException("note", "the form has none.");
        return Parts.UrlOf(request.Service<RunCatalog>().Note(request.Route("id"), text, append: false).Job);
    }

    /// <summary>Its result has no page to go to, so it is the answer.</summary>
    private static Task DeleteAsync(WebRequest request) => Layout.WriteAsync(
        request.Context, request.Service<DeletionPage>().Delete(request.RunIds(), request.Query("confirm") is "yes", request.Caller.Name));

    private static async Task<string> CalibrateAsync(WebRequest request)
    {
        string routine = (await ReadFormAsync(request))["routine"].ToString();
        JobDraft Draft(JobOptions options) => request.Service<CalibrationJob>()
            .Draft(routine, force: false, CheckPriority.For(routine, options, request.Service<JobStore>()));
        return Submit(request, routine, Draft);
    }

    private static string SubmitRun(WebRequest request, string name, Experiment experiment, int? shots) =>
        Submit(request, name, options => request.Service<RunPlanner>().Plan(experiment, shots, options.Seed).ToDraft(options));

    private static string Submit(WebRequest request, string name, Func<JobOptions, JobDraft> draft)
    {
        JobOptions options =
            new(request.Service<JobSeeds>().Next(), JobOptions.CheckedText(name, "name"), SubmittedBy: request.Caller.Name);
        return Parts.UrlOf(request.Service<JobQueue>().Submit(options, () => draft(options)));
    }

    /// <summary>Uploads stay in memory, since a service may have no temporary folder that it can write to.</summary>
    private static Task<IFormCollection> ReadFormAsync(WebRequest request) => request.Context.Request.HasFormContentType
        ? request.Context.Request.ReadFormAsync(
            new FormOptions { MemoryBufferThreshold = ServiceSettings.MaxMessageBytes, ValueCountLimit = 16 }, request.Aborted)
        : throw new BadInputException("request", "it holds no form.");

    private static (string Name, byte[] Content) Upload(IFormCollection form, string field, int maxBytes)
    {
        IFormFile file = form.Files[field] ?? throw new BadInputException(field, "no file was chosen.");
        string name = JobOptions.CheckedText(file.FileName, $"{field} file name", Limits.MaxPathLength);
        byte[] content = file.Length <= maxBytes
            ? new byte[file.Length]
            : throw new BadInputException(name, $"it has {file.Length} bytes; the limit is {maxBytes}.");
        using Stream stream = file.OpenReadStream();
        stream.ReadExactly(content);
        return (name, content);
    }
}
