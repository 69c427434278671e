using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1Alpha;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Tests;

public sealed class OperationTests
{
    private const string Shots = @"qcds_shots_total\{[^}]*\}";
    private const string CompletedJobs = @"qcds_jobs_ended_total\{[^}]*state=""completed""[^}]*\}";

    [Fact]
    public async Task Health_follows_the_instruments()
    {
        SteppedDriver driver = new();
        await using TestLab lab = await TestLab.StartAsync(driver.Install);
        using HttpClient web = new(new SocketsHttpHandler { UseProxy = false });
        async Task<(HealthCheckResponse.Types.ServingStatus, HttpStatusCode)> HealthAsync() =>
            ((await new Health.HealthClient(lab.Channel).CheckAsync(new())).Status,
                (await web.GetAsync($"{lab.Host.WebUrl}/healthz")).StatusCode);

        Assert.Equal((HealthCheckResponse.Types.ServingStatus.Serving, HttpStatusCode.OK), await HealthAsync());
        driver.Fault = "The UHFQA does not answer.";
        Assert.Equal((HealthCheckResponse.Types.ServingStatus.NotServing, HttpStatusCode.ServiceUnavailable), await HealthAsync());
        Assert.Equal(driver.Fault, (await new V1.LabService.LabServiceClient(lab.Channel).GetStatusAsync(new())).Fault);
    }

    [Fact]
    public async Task Reflection_lists_the_services()
    {
        await using TestLab lab = await TestLab.StartAsync();
        using var call = new ServerReflection.ServerReflectionClient(lab.Channel).ServerReflectionInfo();
        await call.RequestStream.WriteAsync(new() { ListServices = "" });
        await call.RequestStream.CompleteAsync();

        ServerReflectionResponse response = await call.ResponseStream.ReadAllAsync().SingleAsync();

        Assert.Superset(
            new HashSet<string> { "qcds.v1.RunService", "qcds.v1.JobService", "grpc.health.v1.Health" },
            response.ListServicesResponse.Service.Select(each => each.Name).ToHashSet());
    }

    [Fact]
    public async Task Metrics_count_the_shots_and_the_log_names_the_job()
    {
        await using TestLab lab = await TestLab.StartAsync("service.log_level=information");
        string id = (await lab.RunToEndAsync(Requests.SmallCat(10))).Run.Job.JobId;

        string metrics = await MetricsOnceIdleAsync(lab);
        await lab.StopAsync();

        Assert.Equal(("40", "1"), (Sample(metrics, Shots), Sample(metrics, CompletedJobs)));
        JsonElement[] entries =
            [.. File.ReadLines(Directory.GetFiles(lab.Folder.PathOf("store/logs")).Single()).Select(line => JsonElement.Parse(line))];
        Assert.Equal(3, entries.Count(entry => entry.TryGetProperty("JobId", out JsonElement job) && job.GetString() == id));
    }

    [Fact]
    public async Task Metrics_leave_out_another_service_in_the_same_process()
    {
        await using TestLab lab = await TestLab.StartAsync();
        await using TestLab neighbour = await TestLab.StartAsync();
        await lab.RunToEndAsync(Requests.SmallCat(10));
        await neighbour.RunToEndAsync(Requests.SmallCat(25));

        string ownMetrics = await MetricsOnceIdleAsync(lab);
        string neighbourMetrics = await MetricsOnceIdleAsync(neighbour);

        Assert.Equal(["1", "1"], [Sample(ownMetrics, CompletedJobs), Sample(neighbourMetrics, CompletedJobs)]);
        Assert.Equal(["40", "100"], [Sample(ownMetrics, Shots), Sample(neighbourMetrics, Shots)]);
        Assert.Contains("dotnet_process_memory_working_set_bytes", ownMetrics, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_full_store_fails_the_run_clearly_and_damages_nothing()
    {
        V1.Experiment twoMegabytes = new() { Sequences = new() { Sequences_ = { new V1.Sequence() } }, ShotsPerPoint = 250_000 };
        await using TestLab lab = await TestLab.StartAsync("store.max_megabytes=1");

        V1.Job failed = (await lab.RunToEndAsync(twoMegabytes)).Run.Job;
        List<V1.ShotBatch> kept = await lab.TimelessShotsAsync(failed.JobId);

        Assert.Equal(V1.JobState.Failed, failed.State);
        Expect.Mentions(failed.Message, "disk is full", "resume");
        Assert.InRange(failed.Done, 50_000, 131_072);
        Assert.Equal(failed.Done, kept.Sum(batch => batch.I.Count));

        await lab.RestartAsync();
        await lab.Jobs.ResumeJobAsync(new() { JobId = failed.JobId });
        Assert.Equal([250_000], (await lab.EndOfAsync(failed.JobId)).Shots);
        Assert.Equal(kept, (await lab.TimelessShotsAsync(failed.JobId)).Take(kept.Count));
    }

    [Fact]
    public async Task A_second_owner_of_the_store_is_refused_and_told_where_the_first_listens()
    {
        await using TestLab lab = await TestLab.StartAsync();

        BusyException refusal = await Assert.ThrowsAsync<BusyException>(
            () => LabHost.StartAsync(
                new HostOptions(HostRole.StoreOwner, ConfigDocument.Load(null), lab.Folder.Path, lab.Folder.PathOf("store"))));

        Expect.Mentions(refusal.Message, "in use", $"--server {lab.Host.GrpcUrl}");
    }

    [Fact]
    public void A_second_owner_of_an_instrument_is_refused_until_the_first_lets_go()
    {
        using TemporaryFolder folder = new();
        string instrument = $"test-instrument-{Environment.ProcessId}";
        Ownership Take(HostRole role, string store) => Ownership.Take(role, folder.PathOf(store), [instrument]);

        using (Take(HostRole.Server, "first"))
        {
            Expect.Mentions(Assert.Throws<BusyException>(() => Take(HostRole.InstrumentOwner, "second")).Message, instrument, "in use");
            using Ownership training = Take(HostRole.StoreOwner, "second");
        }

        using Ownership later = Take(HostRole.InstrumentOwner, "second");
        Assert.True(Ownership.StoreHasOwner(folder.PathOf("second")));
        Assert.False(Ownership.StoreHasOwner(folder.PathOf("first")));
    }

    /// <summary>A job is stored as ended just before it is counted. The status call waits for the queue to finish both.</summary>
    private static async Task<string> MetricsOnceIdleAsync(TestLab lab)
    {
        Assert.Equal(0, (await new V1.LabService.LabServiceClient(lab.Channel).GetStatusAsync(new())).RunningJobs);
        using HttpClient web = new(new SocketsHttpHandler { UseProxy = false });
        return await web.GetStringAsync($"{lab.Host.WebUrl}/metrics");
    }

    private static string Sample(string metrics, string seriesPattern) =>
        Assert.Single(Regex.Matches(metrics, $@"(?m)^{seriesPattern} (\S+)")).Groups[1].Value;
}
