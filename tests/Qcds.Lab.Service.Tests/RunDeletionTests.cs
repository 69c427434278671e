using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Service.Tests;

public sealed class RunDeletionTests
{
    [Fact]
    public async Task Deleting_needs_confirmation_frees_the_disk_and_retires_the_id()
    {
        const int Shots = 40_000;
        await using TestLab lab = await TestLab.StartAsync();
        V1.Sequence idle = new() { Steps = { new V1.SequenceStep { WaitNs = 10 } } };
        V1.Experiment many = new() { ShotsPerPoint = Shots, Sequences = new() { Sequences_ = { idle } } };
        string large = (await lab.RunToEndAsync(many)).Run.Job.JobId;
        string kept = (await lab.RunToEndAsync(Requests.SmallCat(8))).Run.Job.JobId;
        string newest = (await lab.RunToEndAsync(Requests.SmallCat(1))).Run.Job.JobId;
        List<V1.ShotBatch> shots = await lab.TimelessShotsAsync(kept);
        await lab.RestartAsync();
        long Bytes() => new DirectoryInfo(lab.Folder.PathOf("store")).GetFiles($"{Database.FileName}*").Sum(file => file.Length);
        long before = Bytes();

        await lab.Catalog.DeleteRunsAsync(new() { RunIds = { large } }).RefusedAsync(StatusCode.InvalidArgument, "confirm");
        await DeleteAsync(lab, large, "absent").RefusedAsync(StatusCode.NotFound, "absent");
        await lab.Catalog.DeleteRunsAsync(new() { RunIds = { large }, Confirm = true, DryRun = true });
        RunArchive archive = lab.Host.Services.GetRequiredService<RunArchive>();
        StoredRun beingExported = archive.Get(large);
        V1.DeleteRunsResponse deleted = await DeleteAsync(lab, large, newest, large);

        Assert.Equal((2, 0, before - Bytes()), (deleted.Runs.Count, deleted.Warnings.Count, deleted.FreedBytes));
        Assert.InRange(deleted.FreedBytes, 8 * Shots, 10 * Shots);
        Assert.Throws<NotFoundException>(() => archive.ShotsOf(beingExported, default).Count());
        Assert.Equal(Shots + 32 + 4, lab.Host.Services.GetRequiredService<JobStore>().TotalDone(RunJob.KindName));
        await lab.RestartAsync();
        await lab.Jobs.ResumeJobAsync(new() { JobId = newest }).RefusedAsync(StatusCode.NotFound, newest, "was deleted");
        Assert.Equal(shots, await lab.TimelessShotsAsync(kept));
        Assert.EndsWith("-0004", await lab.SubmitAsync(Requests.SmallCat(1)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_run_that_is_active_or_needed_is_refused_by_name_and_takes_no_other_with_it()
    {
        SteppedDriver driver = new();
        await using TestLab lab = await TestLab.StartAsync(driver.Install);
        driver.Allow(2);
        string given = (await lab.RunToEndAsync(Requests.SmallCat(4))).Run.Job.JobId;
        string running = await lab.SubmitAsync(Requests.SmallCat(4));
        await lab.WaitAsync(running, job => job.State == V1.JobState.Running);
        string free = await lab.SubmitAsync(Requests.SmallCat(4));
        await DeleteAsync(lab, running, free).RefusedAsync(StatusCode.InvalidArgument, $"{running} is running", $"{free} is queued");
        await lab.Jobs.CancelJobAsync(new() { JobId = free });

        V1.Dataset points = new()
        {
            AlphaX = { new double[12] },
            AlphaP = { Enumerable.Range(0, 12).Select(point => 0.1 * point) },
            Labels = { Enumerable.Range(0, 12).Select(point => point / 6) },
        };
        string comparison = (await new V1.ComparisonService.ComparisonServiceClient(lab.Channel)
            .SubmitComparisonAsync(new() { Dataset = points, RunId = given, Protocols = { "cat" }, Effort = 0.05 })).Job.JobId;
        await lab.WaitAsync(comparison, job => job.Message.StartsWith("waiting for run", StringComparison.Ordinal));
        await lab.Jobs.CancelJobAsync(new() { JobId = comparison });
        string reproduction = (await new V1.ReproductionService.ReproductionServiceClient(lab.Channel)
            .SubmitReproductionAsync(new() { Quick = true, Parts = { "fisher" } })).Job.JobId;
        await lab.WaitAsync(reproduction, job => job.Message.StartsWith("step", StringComparison.Ordinal));
        await lab.Jobs.CancelJobAsync(new() { JobId = reproduction });
        string[] parts = [.. (await lab.Runs.ListRunsAsync(new() { PageSize = 2 })).Runs.Select(run => run.Job.JobId)];

        await DeleteAsync(lab, [free, given, .. parts]).RefusedAsync(
            StatusCode.InvalidArgument,
            $"{given} is needed by the cancelled comparison {comparison}",
            $"{parts[1]} is needed by the cancelled comparison {comparison}",
            $"{parts[0]} is needed by the cancelled reproduction {reproduction}");
        await DeleteAsync(lab, comparison).RefusedAsync(StatusCode.NotFound, "no run");
        Assert.Equal(V1.JobState.Cancelled, Assert.Single((await DeleteAsync(lab, free)).Runs).Job.State);
    }

    private static AsyncUnaryCall<V1.DeleteRunsResponse> DeleteAsync(TestLab lab, params string[] ids) =>
        lab.Catalog.DeleteRunsAsync(new() { RunIds = { ids }, Confirm = true });
}
