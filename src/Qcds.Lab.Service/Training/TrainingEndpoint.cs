using Grpc.Core;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Mapping;
using Qcds.Lab.TrainingJobs;

namespace Qcds.Lab.Service.Training;

internal sealed class TrainingEndpoint(
    TrainingJob trainings,
    TrainingArchive archive,
    CalibrationStore calibrations,
    JobStore store,
    JobQueue queue,
    JobWatcher watcher,
    JobMessages jobMessages) : V1.TrainingService.TrainingServiceBase
{
    public override Task<V1.Dataset> GetTaskDataset(
        V1.GetTaskDatasetRequest request, ServerCallContext context) => Task.FromResult(SensingTask
        .Named(
            request.Task,
            request.HasWinding ? request.Winding : null,
            request.HasRadius ? request.Radius : null,
            request.HasScale ? request.Scale : 1)
        .Draw(
            request.HasPerClass ? request.PerClass : SensingTask.DefaultPerClass,
            request.Seed,
            request.TestSplit ? TaskSplit.Test : TaskSplit.Train)
        .ToMessage());

    public override Task<V1.Training> SubmitTraining(V1.SubmitTrainingRequest request, ServerCallContext context)
    {
        JobOptions options = jobMessages.ToOptions(request.Options, request, context);
        Job job =
            queue.Submit(options, () => trainings.Draft(TrainingMessages.ToRequest(request, calibrations.Choice.State), options));
        return Task.FromResult(ToMessage(job, whole: !job.IsActive));
    }

    public override Task<V1.Training> GetTraining(V1.GetTrainingRequest request, ServerCallContext context) =>
        Task.FromResult(ToMessage(store.Get(request.JobId, TrainingJob.KindName), whole: true));

    public override async Task WatchTraining(
        V1.WatchTrainingRequest request, IServerStreamWriter<V1.Training> responseStream, ServerCallContext context)
    {
        await foreach (Job job in watcher.WatchAsync(request.JobId, TrainingJob.KindName, context.CancellationToken))
        {
            await responseStream.WriteAsync(ToMessage(job, whole: !job.IsActive), context.CancellationToken);
        }
    }

    private V1.Training ToMessage(Job job, bool whole) => new()
    {
        Job = jobMessages.ToMessage(job),
        Latest = TrainingSummary.Of(job).Latest?.ToMessage(),
        Curve = { whole ? archive.CurveOf(job).Select(TrainingMessages.ToMessage) : [] },
        Result = whole ? archive.OutcomeOf(job)?.ToMessage(job) : null,
    };
}
