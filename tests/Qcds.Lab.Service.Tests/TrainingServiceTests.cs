using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Mapping;
using Qcds.Lab.TrainingJobs;

namespace Qcds.Lab.Service.Tests;

public sealed class TrainingServiceTests
{
    [Fact]
    public async Task A_training_streams_its_progress_and_its_circuit_outlives_a_restart()
    {
        await using TestLab lab = await TestLab.StartAsync("device.cross_kerr_hz=15000");
        V1.SubmitTrainingRequest request = await RequestAsync(lab, evaluations: 600);
        request.Depth.Most = 3;
        request.SecondDepth = new V1.DepthRange { Least = 4 };
        string id = (await Client(lab).SubmitTrainingAsync(request)).Job.JobId;

        using var watch =
            Client(lab).WatchTraining(new V1.WatchTrainingRequest { JobId = id }, deadline: DateTime.UtcNow + Expect.Patience);
        V1.Training last = await watch.ResponseStream.ReadAllAsync().LastAsync();
        await lab.RestartAsync();

        Assert.Equal((V1.JobState.Completed, last.Result.Evaluations), (last.Job.State, last.Job.Done));
        Assert.Equal([(2, 4), (3, 4)], last.Result.DepthScores.Select(score => (score.Depth, score.SecondDepth)));
        Assert.Equal(("starting", "finishing"), (last.Curve[0].Stage, last.Latest.Stage));
        Assert.Equal(last.Curve.Select(point => point.Evaluations).Order(), last.Curve.Select(point => point.Evaluations));
        Assert.Equal(15_000, CircuitFile.Parse(last.Result.Circuit.Json, "trained").Training!.Calibration.Model.CrossKerrHz);
        Assert.Equal(last.Result, (await Client(lab).GetTrainingAsync(new V1.GetTrainingRequest { JobId = id })).Result);
    }

    [Fact]
    public async Task A_run_goes_ahead_while_it_trains_and_cancelling_keeps_the_best_so_far()
    {
        await using TestLab lab = await TestLab.StartAsync(WithoutHurry);
        V1.SubmitTrainingRequest request = await RequestAsync(lab, evaluations: int.MaxValue);
        string id = (await Client(lab).SubmitTrainingAsync(request)).Job.JobId;
        await lab.WaitAsync(id, job => job.Message.Contains("pulse model", StringComparison.Ordinal));

        V1.Experiment experiment =
            new()
            {
                Classification = new() { Circuit = Repository.ExampleCircuit.ToMessage(), Dataset = request.Dataset },
                ShotsPerPoint = 1,
            };
        V1.Job run = await lab.WaitAsync((await lab.Runs.SubmitRunAsync(new V1.SubmitRunRequest { Experiment = experiment })).Job.JobId);
        V1.Training meanwhile = await Client(lab).GetTrainingAsync(new V1.GetTrainingRequest { JobId = id });
        await lab.Jobs.CancelJobAsync(new V1.CancelJobRequest { JobId = id });
        V1.Training cancelled = await Client(lab).GetTrainingAsync(new V1.GetTrainingRequest { JobId = id });

        Assert.Equal(
            (V1.JobState.Completed, V1.JobState.Running, V1.JobState.Cancelled), (run.State, meanwhile.Job.State, cancelled.Job.State));
        Assert.Null(meanwhile.Result);
        Assert.NotEmpty(meanwhile.Curve);
        Assert.InRange(cancelled.Result.Accuracy, 0.8, 1);
    }

    [Fact]
    public async Task Bad_requests_make_no_job()
    {
        await using TestLab lab = await TestLab.StartAsync();
        async Task RefusedAsync(Action<V1.SubmitTrainingRequest> spoil, params string[] mentions)
        {
            V1.SubmitTrainingRequest request = await RequestAsync(lab, evaluations: 100);
            spoil(request);
            RpcException error = await Assert.ThrowsAsync<RpcException>(() => Client(lab).SubmitTrainingAsync(request).ResponseAsync);
            Assert.Equal(StatusCode.InvalidArgument, error.StatusCode);
            Expect.Mentions(error.Status.Detail, mentions);
        }

        await RefusedAsync(request => request.Depth = null, "depth", "missing");
        await RefusedAsync(request => request.Depth.Most = 5000, "depth", "200");
        await RefusedAsync(request => request.Recipe = (V1.Recipe)9, "recipe", "9");
        await RefusedAsync(request => request.Robust = true, "robust", "qcds calibrate");
        await RefusedAsync(request => request.Dataset.AlphaX[3] = 30, "row 4", "24.2");
        await RefusedAsync(request => request.Dataset.Labels.Clear(), "0 labels");
        Assert.Empty((await lab.Jobs.ListJobsAsync(new V1.ListJobsRequest())).Jobs);
    }

    /// <summary>Lets a cancelled training compute its circuit's figures, however slow the machine is.</summary>
    internal static void WithoutHurry(IServiceCollection services) => services.AddSingleton(provider => new TrainingJob(
        provider.GetRequiredService<TrainingArchive>(),
        provider.GetRequiredService<ICalibrationSource>(),
        provider.GetRequiredService<TimeProvider>())
    { Grace = Timeout.InfiniteTimeSpan });

    private static V1.TrainingService.TrainingServiceClient Client(TestLab lab) => new(lab.Channel);

    private static async Task<V1.SubmitTrainingRequest> RequestAsync(TestLab lab, int evaluations) => new()
    {
        Dataset = await Client(lab).GetTaskDatasetAsync(new V1.GetTaskDatasetRequest { Task = "line", PerClass = 24, Seed = 1 }),
        Depth = new V1.DepthRange { Least = 2 },
        Evaluations = evaluations,
        Options = new V1.JobOptions { Seed = 1 },
    };
}
