using Grpc.Core;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Service.Mapping;
using Request = Qcds.V1.SubmitComparisonRequest;

namespace Qcds.Lab.Service.Tests;

public class ComparisonServiceTests
{
    private static readonly SensingTask Spiral = SensingTask.Named("spiral", 1, 4);

    [Fact]
    public async Task Circuits_are_stored_runs_and_the_advantage_is_over_the_best_of_each_standing()
    {
        await using TestLab lab = await TestLab.StartAsync();
        V1.Comparison comparison = await FinishAsync(lab, OnOwnPoints("heterodyne-2.3", "two-mode-10db", "cat", "qcds"));

        Assert.Equal(["heterodyne-2.3", "two-mode-10db", "cat", "qcds"], comparison.Results.Select(row => row.Protocol));
        foreach (V1.Comparison.Types.Result row in comparison.Results.Skip(2))
        {
            V1.RunDetails run = await lab.Runs.GetRunAsync(new V1.GetRunRequest { RunId = row.RunId });
            Assert.Equal((run.Run.Estimate.Accuracy, run.Run.Estimate.AccuracyError), (row.Accuracy, row.AccuracyError));
            Assert.Equal(128, run.Run.Points);
            Assert.InRange(row.LosslessAccuracy, row.Accuracy, 1);
        }

        V1.Comparison.Types.Result qcds = comparison.Results[3];
        Assert.Equal((3.54, 6, 11), (qcds.DurationUs, qcds.EntanglingGates, qcds.Parameters));
        V1.Comparison.Types.Result best = new[] { comparison.Results[0], comparison.Results[2] }.MaxBy(row => row.Accuracy)!;
        Assert.Equal((best.Protocol, qcds.Accuracy - best.Accuracy), (comparison.Advantage.Over, comparison.Advantage.Value));
        Assert.Equal("two-mode-10db", comparison.AdvantageOverIdealised.Over);
        Assert.True(comparison.AdvantageOverIdealised.Value < 0);
    }

    [Fact]
    public async Task Simulated_protocols_finish_while_a_run_holds_the_instruments()
    {
        await using TestLab lab = await TestLab.StartAsync("simulator.real_time=true");
        string blocker = await BlockAsync(lab);
        V1.Comparison comparison = await FinishAsync(lab, OnOwnPoints("heterodyne", "gkp-ion"));

        Assert.Equal(2, comparison.Results.Count);
        Assert.Null(comparison.Advantage);
        Assert.Equal(V1.JobState.Running, (await lab.Jobs.GetJobAsync(new V1.GetJobRequest { JobId = blocker })).State);
    }

    [Fact]
    public async Task Cancelling_withdraws_its_run_and_resuming_keeps_what_was_done()
    {
        await using TestLab lab = await TestLab.StartAsync("simulator.real_time=true");
        string blocker = await BlockAsync(lab);
        Request request = OnOwnPoints("cat", "heterodyne");
        request.ShotsPerPoint = 1;
        string id = (await Client(lab).SubmitComparisonAsync(request)).Job.JobId;
        await lab.WaitAsync(id, job => job.Message.StartsWith("waiting for run", StringComparison.Ordinal));

        await lab.Jobs.CancelJobAsync(new V1.CancelJobRequest { JobId = id });
        V1.Job run = (await lab.Runs.ListRunsAsync(new V1.ListRunsRequest())).Runs[0].Job;
        Assert.Equal(($"cat of comparison {id}", V1.JobState.Cancelled), (run.Name, run.State));
        Assert.Equal("heterodyne", Assert.Single((await GetAsync(lab, id)).Results).Protocol);

        await lab.Jobs.CancelJobAsync(new V1.CancelJobRequest { JobId = blocker });
        await lab.Jobs.ResumeJobAsync(new V1.ResumeJobRequest { JobId = id });
        Assert.Equal(V1.JobState.Completed, (await lab.WaitAsync(id)).State);
        Assert.Equal(run.JobId, (await GetAsync(lab, id)).Results[0].RunId);
        Assert.Equal(2, (await lab.Runs.ListRunsAsync(new V1.ListRunsRequest())).Runs.Count);
    }

    [Fact]
    public async Task A_comparison_goes_on_after_a_restart_and_fails_clearly_if_its_run_is_cancelled()
    {
        await using TestLab lab = await TestLab.StartAsync("simulator.real_time=true");
        Request request = OnOwnPoints("cat");
        request.ShotsPerPoint = 10_000;
        string id = (await Client(lab).SubmitComparisonAsync(request)).Job.JobId;
        await lab.WaitAsync(id, job => job.Message.StartsWith("waiting for run", StringComparison.Ordinal));

        await lab.RestartAsync("simulator.real_time=true");
        await lab.WaitAsync(
            id, job => job.State == V1.JobState.Running && job.Message.StartsWith("waiting for run", StringComparison.Ordinal));
        V1.Job run = Assert.Single((await lab.Runs.ListRunsAsync(new V1.ListRunsRequest())).Runs).Job;
        await lab.Jobs.CancelJobAsync(new V1.CancelJobRequest { JobId = run.JobId });
        V1.Job failed = await lab.WaitAsync(id);
        Assert.Equal(V1.JobState.Failed, failed.State);
        Expect.Mentions(failed.Message, run.JobId, "cancelled", "Resume");
    }

    [Fact]
    public async Task What_could_not_finish_is_refused_at_submission()
    {
        await using TestLab lab = await TestLab.StartAsync();
        async Task RefusedAsync(Request request, StatusCode status, params string[] mentions)
        {
            RpcException refusal = await Assert.ThrowsAsync<RpcException>(async () => await Client(lab).SubmitComparisonAsync(request));
            Assert.Equal(status, refusal.StatusCode);
            Expect.Mentions(refusal.Status.Detail, mentions);
        }

        Request.Types.Task wide = new() { Name = "spiral", Radius = 30 };
        await RefusedAsync(new Request(), StatusCode.InvalidArgument, "task or a dataset");
        await RefusedAsync(new Request { Task = wide, Protocols = { "cat" } }, StatusCode.InvalidArgument, "full scale", "24.2");
        await RefusedAsync(new Request { Task = wide, Protocols = { "snap" } }, StatusCode.InvalidArgument, "snap", "16");
        await RefusedAsync(new Request(OnOwnPoints("qcds")) { Depth = 0 }, StatusCode.InvalidArgument, "depth");
        await RefusedAsync(new Request(OnOwnPoints("qcds")) { Effort = double.NaN }, StatusCode.InvalidArgument, "effort");
        await RefusedAsync(new Request(OnOwnPoints("cat")) { ShotsPerPoint = 0 }, StatusCode.InvalidArgument, "shots_per_point");
        await RefusedAsync(new Request(OnOwnPoints("cat")) { RunId = "20000101-0001" }, StatusCode.NotFound, "20000101-0001");
        Assert.Empty((await lab.Jobs.ListJobsAsync(new V1.ListJobsRequest())).Jobs);
    }

    private static V1.ComparisonService.ComparisonServiceClient Client(TestLab lab) => new(lab.Channel);

    private static async Task<V1.Comparison> GetAsync(TestLab lab, string id) =>
        await Client(lab).GetComparisonAsync(new V1.GetComparisonRequest { JobId = id });

    private static Request OnOwnPoints(params string[] protocols) => new()
    {
        Dataset = Spiral.Draw(128, 1, TaskSplit.Train).ToMessage(),
        Test = Spiral.Draw(64, 1, TaskSplit.Test).ToMessage(),
        Protocols = { protocols },
        Depth = 3,
        Effort = 0.05,
        Options = new() { Seed = 1 },
    };

    private static async Task<V1.Comparison> FinishAsync(TestLab lab, Request request)
    {
        V1.Job job = await lab.WaitAsync((await Client(lab).SubmitComparisonAsync(request)).Job.JobId);
        Assert.True(job.State == V1.JobState.Completed, job.Message);
        return await GetAsync(lab, job.JobId);
    }

    /// <summary>Starts a run that would hold the instruments for hours.</summary>
    private static async Task<string> BlockAsync(TestLab lab)
    {
        V1.Experiment experiment = new()
        {
            Classification = new()
            {
                Circuit = new() { Gates = new() { FinalRotation = new() } },
                Dataset = Spiral.Draw(2, 1, TaskSplit.Test).ToMessage(),
            },
            ShotsPerPoint = 1_000_000,
        };
        string id = (await lab.Runs.SubmitRunAsync(new V1.SubmitRunRequest { Experiment = experiment })).Job.JobId;
        await lab.WaitAsync(id, job => job.State == V1.JobState.Running);
        return id;
    }
}
