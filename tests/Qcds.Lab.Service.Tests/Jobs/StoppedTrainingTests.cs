using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Tests.Jobs;

public sealed class StoppedTrainingTests : IAsyncLifetime
{
    private readonly JobStopper _stopper = new("training");
    private TestLab _lab = null!;
    private string _id = "";

    private V1.TrainingService.TrainingServiceClient Service => new(_lab.Channel);

    public async Task InitializeAsync()
    {
        _lab = await TestLab.StartAsync(services =>
        {
            _stopper.Install(services);
            TrainingServiceTests.WithoutHurry(services);
        });
        _id = (await Service.SubmitTrainingAsync(new()
        {
            Dataset = SensingTask.Named("plus").Draw(16, seed: 1, TaskSplit.Train).ToMessage(),
            Depth = new() { Least = 4 },
            Evaluations = 4000,
            Options = new() { Seed = 1 },
        })).Job.JobId;
    }

    public async Task DisposeAsync() => await _lab.DisposeAsync();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Resuming_and_cancelling_again_never_gives_a_worse_circuit(bool storedWithoutCheckpoint)
    {
        V1.TrainingResult first = await CancelAtAsync(moment: 10);
        if (storedWithoutCheckpoint)
        {
            Execute($"DELETE FROM job_outputs WHERE name = 'checkpoint'");
        }

        await _lab.Jobs.ResumeJobAsync(new() { JobId = _id });
        V1.TrainingResult atOnce = await CancelAtAsync(moment: 1);
        await _lab.Jobs.ResumeJobAsync(new() { JobId = _id });
        V1.TrainingResult later = await CancelAtAsync(moment: 4);

        Assert.InRange(first.Accuracy, 0.6, 1);
        Assert.Equal(first.Accuracy, atOnce.Accuracy, 1e-6);
        Assert.InRange(later.Accuracy, first.Accuracy, 1);
        Assert.True(later.Evaluations > first.Evaluations);
    }

    [Fact]
    public async Task One_that_was_killed_has_its_best_circuit_without_figures()
    {
        V1.TrainingResult cancelled = await CancelAtAsync(moment: 10);
        Execute($"DELETE FROM job_outputs WHERE name = 'outcome'");

        V1.TrainingResult killed = (await Service.GetTrainingAsync(new() { JobId = _id })).Result;

        Assert.Equal(CircuitFile.Parse(cancelled.Circuit.Json, "a").Layers, CircuitFile.Parse(killed.Circuit.Json, "b").Layers);
        Assert.Equal((double.NaN, cancelled.Calibration), (killed.Accuracy, killed.Calibration));
    }

    private void Execute(FormattableString statement) =>
        _lab.Host.Services.GetRequiredService<Database>().Write(connection => connection.Execute(statement));

    private async Task<V1.TrainingResult> CancelAtAsync(int moment)
    {
        _stopper.Go(Stop.Cancel, moment);
        Assert.Equal(V1.JobState.Cancelled, (await _lab.WaitAsync(_id)).State);
        return (await Service.GetTrainingAsync(new() { JobId = _id })).Result;
    }
}
