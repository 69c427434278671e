using System.Net;
using System.Text.RegularExpressions;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Tests;

public partial class WebPageTests
{
    private const string Hostile = "<script>alert(1)</script>\" onload=\"x";

    [Fact]
    public async Task A_run_s_page_report_and_figures_agree_with_the_api_and_keep_its_name_as_text()
    {
        await using TestLab lab = await TestLab.StartAsync();
        using Browser browser = new(lab);
        string id = (await lab.WaitAsync((await browser.SubmitRunAsync(Hostile)).JobId)).JobId;
        V1.Estimate estimate = (await lab.Runs.GetRunAsync(new() { RunId = id })).Run.Estimate;

        string report = (await FilesAsync(Figures(lab).ExportReport(new() { JobId = id })))["report.html"];
        V1.ExportFiguresRequest accuracy = new() { JobId = id, Names = { "accuracy" }, Format = V1.ImageFormat.Svg };
        string svg = (await FilesAsync(Figures(lab).ExportFigures(accuracy)))["accuracy.svg"];

        foreach (string text in new[] { (await browser.GetAsync("/")).Text, (await browser.GetAsync($"/jobs/{id}")).Text, report, svg })
        {
            Expect.Mentions(text, $"{estimate.Accuracy:F4} ± {estimate.AccuracyError:F4}", "&lt;script&gt;alert(1)", "imulated");
            Assert.DoesNotContain("<script>", text, StringComparison.Ordinal);
        }

        Assert.DoesNotContain("\" onload", report, StringComparison.Ordinal);
        Assert.Equal(7, report.Split("src=\"data:image/png;base64,iVBOR").Length - 1);
        Assert.All(Address().Matches(report), address => Assert.Equal("data:", address.Groups[1].Value));
        Assert.Equal(svg, (await browser.GetAsync($"/jobs/{id}/figures/accuracy.svg")).Text);
        Assert.Equal(1 + 64, (await browser.GetAsync($"/jobs/{id}/files/shots.csv")).Text.TrimEnd().Split('\n').Length);
    }

    [Fact]
    public async Task Bad_input_is_explained_and_queues_nothing()
    {
        await using TestLab lab = await TestLab.StartAsync();
        using Browser browser = new(lab);
        async Task RefusedAsync(Task<Answer> request, HttpStatusCode status, params string[] mentions)
        {
            Assert.Equal(status, (await request).Status);
            Expect.Mentions(WebUtility.HtmlDecode((await request).Text), mentions);
        }

        await RefusedAsync(
            browser.SubmitRunAsync(dataset: "alpha_x,alpha_p,label\n1,2,A\n3,4,C\n"),
            HttpStatusCode.BadRequest,
            "points.csv",
            "line 3",
            "\"C\"");
        await RefusedAsync(browser.SubmitRunAsync(shots: "3,5"), HttpStatusCode.BadRequest, "shots", "\"3,5\"");
        await RefusedAsync(browser.PostAsync("/runs"), HttpStatusCode.BadRequest, "no form");
        await RefusedAsync(browser.PostAsync("/calibration/rollback?version=7"), HttpStatusCode.NotFound, "version 7");
        await RefusedAsync(browser.GetAsync("/jobs/nothing"), HttpStatusCode.NotFound, "\"nothing\"");
        await RefusedAsync(browser.GetAsync("/"), HttpStatusCode.OK, "No job is stored yet", $"--server {lab.Host.GrpcUrl}");

        string id = (await browser.SubmitRunAsync()).JobId;
        await RefusedAsync(browser.GetAsync($"/jobs/{id}/pulses?point=2"), HttpStatusCode.BadRequest, "point", "0 to 1");
        await RefusedAsync(browser.GetAsync($"/jobs/{id}/pulses?from_ns=NaN"), HttpStatusCode.BadRequest, "from_ns");
        await RefusedAsync(browser.GetAsync($"/jobs/{id}/figures/wigner.png"), HttpStatusCode.BadRequest, "\"wigner\"", "probe");
        Assert.Equal(
            StatusCode.InvalidArgument,
            (await Assert.ThrowsAsync<RpcException>(() => FilesAsync(Figures(lab).ExportFigures(new())))).StatusCode);
    }

    [Fact]
    public async Task A_failed_run_and_a_faulty_instrument_say_what_to_do()
    {
        await using TestLab lab = await TestLab.StartAsync(services => services.AddSingleton<IDriver, BrokenDriver>());
        using Browser browser = new(lab);

        V1.Job job = await lab.WaitAsync((await browser.SubmitRunAsync()).JobId);

        Expect.Mentions(
            (await browser.GetAsync($"/jobs/{job.JobId}")).Text, BrokenDriver.Fault, $"qcds runs resume {job.JobId}", "before it had data");
        Expect.Mentions((await browser.GetAsync("/")).Text, BrokenDriver.Fault, "qcds doctor");
        Assert.Equal(
            ["predicted-response.png", "probe.png", "pulses.png"],
            (await FilesAsync(Figures(lab).ExportFigures(new() { JobId = job.JobId }))).Keys);
        _ = lab.TakeErrors();
    }

    [Fact]
    public async Task A_rejected_calibration_still_shows_its_data()
    {
        await using TestLab lab = await TestLab.StartAsync("simulator.qubit_drive_connected=false");
        using Browser browser = new(lab);

        V1.Job job = await lab.WaitAsync((await browser.PostFormAsync("/calibration/jobs", ("routine", "all"))).JobId);

        Expect.Mentions(
            (await browser.GetAsync($"/jobs/{job.JobId}")).Text, "badge rejected", "badge blocked", "Its values stay as they were");
        Expect.Mentions((await browser.GetAsync($"/jobs/{job.JobId}/figures/qubit-spectroscopy.svg")).Text, "(rejected)", "MHz");
        Expect.Mentions((await browser.GetAsync("/calibration")).Text, "has not been calibrated");
    }

    [Fact]
    public async Task Maps_and_sequences_have_figures_of_their_own()
    {
        await using TestLab lab = await TestLab.StartAsync();
        V1.Sequence wait =
            new() { Steps = { new V1.SequenceStep { Rotation = new() { Theta = 1 } }, new V1.SequenceStep { WaitNs = 5e7 } } };
        async Task<Dictionary<string, string>> DrawAsync(V1.Experiment experiment, params string[] names)
        {
            V1.Job job = await lab.WaitAsync((await lab.Runs.SubmitRunAsync(new() { Experiment = experiment })).Job.JobId);
            return await FilesAsync(
                Figures(lab).ExportFigures(new() { JobId = job.JobId, Names = { names }, Format = V1.ImageFormat.Svg }));
        }

        var own = await DrawAsync(new() { Sequences = new() { Sequences_ = { wait } } });
        var map =
            await DrawAsync(new() { ResponseMap = new() { Circuit = Cat.OfDepth(1).ToMessage(), Radii = 1, Angles = 1 } }, "response");

        Assert.Equal(["outcomes.svg", "readout.svg", "pulses.svg"], own.Keys);
        Expect.Mentions(own["pulses.svg"], "sequence 0", "(µs)");
        Expect.Mentions(map["response.svg"], "Response map", "Simulated, not measured", "<image");
    }

    [Fact]
    public async Task A_comparison_has_its_bars_and_its_table()
    {
        await using TestLab lab = await TestLab.StartAsync();
        using Browser browser = new(lab);
        V1.ComparisonService.ComparisonServiceClient comparisons = new(lab.Channel);
        V1.SubmitComparisonRequest request = new() { Task = new() { Name = "spiral" }, Protocols = { "heterodyne" } };
        string id = (await lab.WaitAsync((await comparisons.SubmitComparisonAsync(request)).Job.JobId)).JobId;

        double accuracy = (await comparisons.GetComparisonAsync(new() { JobId = id })).Results.Single().Accuracy;

        Expect.Mentions((await browser.GetAsync($"/jobs/{id}")).Text, $"{accuracy:F4}", ">heterodyne</td>");
        Expect.Mentions((await browser.GetAsync($"/jobs/{id}/figures/comparison.svg")).Text, $"{accuracy:F3}", "Simulated");
    }

    [GeneratedRegex("(?:src|href|action)=\"(.{0,5})")]
    private static partial Regex Address();

    private static V1.FigureService.FigureServiceClient Figures(TestLab lab) => new(lab.Channel);

    private static async Task<Dictionary<string, string>> FilesAsync(AsyncServerStreamingCall<V1.FileChunk> call) =>
        (await call.ResponseStream.ReadAllAsync().ToListAsync())
        .GroupBy(chunk => chunk.Path)
        .ToDictionary(file => file.Key, file => System.Text.Encoding.UTF8.GetString([.. file.SelectMany(chunk => chunk.Data)]));

    private sealed class BrokenDriver : IDriver
    {
        public const string Fault = "The clock is not locked.";

        public DriverStatus Status => new("broken", IsSimulated: true, OutputState.Off, Fault);

        public LineSetup Lines => new();

        public BatchLimits Check(PulseProgram program) => new(100, 100);

        public Task<ShotBatch> AcquireAsync(PulseProgram program, BatchRequest request, CancellationToken cancellation) =>
            throw new InstrumentException(Fault);

        public Task MakeSafeAsync() => Task.CompletedTask;

        public ValueTask DisposeAsync() => default;
    }
}
