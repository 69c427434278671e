using Grpc.Core;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Instruments;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Endpoints;

internal sealed class RunEndpoint(
    RunPlanner planner,
    RunArchive archive,
    BatchStore batches,
    JobQueue queue,
    JobWatcher watcher,
    JobMessages jobMessages,
    RunMessages messages,
    CatalogMessages catalog,
    DriverChoice driver,
    LongCalls calls,
    FileSender files) : V1.RunService.RunServiceBase
{
    private const int BatchesPerUpdate = 1000;

    public override Task<V1.CompileResponse> Compile(V1.CompileRequest request, ServerCallContext context) =>
        Task.FromResult(RunMessages.ToMessage(Plan(request.Experiment, request.Seed)));

    public override Task CompileFiles(
        V1.CompileRequest request, IServerStreamWriter<V1.FileChunk> responseStream, ServerCallContext context)
    {
        PlannedRun run = Plan(request.Experiment, request.Seed);
        return files.SendAsync(
            ProgramFiles.Of(run).Concat(driver.UploadFiles(run.Compiled.Program, run.Request.Plan)),
            responseStream,
            context);
    }

    public override Task<V1.Run> SubmitRun(V1.SubmitRunRequest request, ServerCallContext context)
    {
        JobOptions options = jobMessages.ToOptions(request.Options, request, context);
        return Task.FromResult(messages.ToMessage(queue.Submit(options, () => Plan(request.Experiment, options.Seed).ToDraft(options))));
    }

    public override Task<V1.SubmitSweepResponse> SubmitSweep(V1.SubmitSweepRequest request, ServerCallContext context)
    {
        Require.InRange(request.Circuits.Count, 1, JobQueue.MaxWaitingJobs, "the number of circuits");
        JobOptions sweep = jobMessages.ToOptions(request.Options, request, context);
        JobOptions[] options = [.. request.Circuits.Select((circuit, index) => sweep.ForPart(index, circuit.Name))];
        Dataset dataset = SharedMessages.ToDataset(request.Dataset);
        IReadOnlyList<Job> jobs = queue.Submit(options, index => planner
            .Plan(
                new Classification(SharedMessages.ToCircuit(request.Circuits[index], $"circuits[{index}]"), dataset),
                request.HasShotsPerPoint ? request.ShotsPerPoint : null,
                options[index].Seed)
            .ToDraft(options[index]));
        return Task.FromResult(new V1.SubmitSweepResponse { Runs = { jobs.Select(messages.ToMessage) } });
    }

    public override async Task WatchRun(
        V1.WatchRunRequest request, IServerStreamWriter<V1.RunUpdate> responseStream, ServerCallContext context)
    {
        int next = Require.InRange(request.FromBatch, 0, int.MaxValue, "from_batch");
        await foreach (Job job in watcher.WatchAsync(request.RunId, RunJob.KindName, context.CancellationToken))
        {
            V1.Run run = messages.ToMessage(job);
            foreach (BatchRecord[] records in batches.Records(job, next, run.BatchesStored).Chunk(BatchesPerUpdate).DefaultIfEmpty([]))
            {
                await responseStream.WriteAsync(
                    new V1.RunUpdate { Run = run, Batches = { records.Select(RunMessages.ToMessage) } }, context.CancellationToken);
            }

            next = Math.Max(next, run.BatchesStored);
        }
    }

    public override Task<V1.RunDetails> GetRun(V1.GetRunRequest request, ServerCallContext context) =>
        Task.FromResult(messages.ToMessage(archive.Get(request.RunId)));

    public override Task<V1.ListRunsResponse> ListRuns(V1.ListRunsRequest request, ServerCallContext context) =>
        Task.FromResult(catalog.List(request));

    public override async Task StreamShots(
        V1.StreamShotsRequest request, IServerStreamWriter<V1.ShotBatch> responseStream, ServerCallContext context)
    {
        int next = Require.InRange(request.FromBatch, 0, int.MaxValue, "from_batch");
        await foreach (Job job in watcher.WatchAsync(request.RunId, RunJob.KindName, context.CancellationToken)
            .Take(request.Follow ? int.MaxValue : 1))
        {
            foreach (StoredBatch batch in batches.Batches(job, next, RunSummary.Of(job).Batches))
            {
                await responseStream.WriteAsync(RunMessages.ToMessage(batch), context.CancellationToken);
                next = batch.Record.Index + 1;
            }
        }
    }

    public override Task<V1.RunDetails> RescoreRun(V1.RescoreRunRequest request, ServerCallContext context)
    {
        double angle = Require.Finite(request.AngleRadians, "angle_radians");
        double threshold = Require.Finite(request.ThresholdVolts, "threshold_volts");
        if (request.HasFalseAlarm && threshold != 0)
        {
            throw new BadInputException("false_alarm", $"it sets the threshold, so leave out the threshold of {threshold} V.");
        }

        calls.Doing(context, "reading the shots");
        StoredRun run = archive.Get(request.RunId);
        if (request.HasFalseAlarm)
        {
            threshold = RunRoc.ThresholdFor(request.FalseAlarm, run, archive.ShotsOf(run, context.CancellationToken), angle);
        }

        V1.RunDetails details = messages.ToMessage(archive.Rescore(run, new Discriminator(angle, threshold), context.CancellationToken));
        details.ThresholdVolts = threshold;
        return Task.FromResult(details);
    }

    public override Task ExportRun(V1.ExportRunRequest request, IServerStreamWriter<V1.FileChunk> responseStream, ServerCallContext context)
    {
        StoredRun run = archive.Get(request.RunId);
        IEnumerable<StoredBatch> shots = archive.ShotsOf(run, context.CancellationToken);
        OutputFile[] export = request.Format switch
        {
            V1.ExportFormat.Hdf5 or V1.ExportFormat.Unspecified => [Hdf5Export.File(run, shots)],
            V1.ExportFormat.Csv => CsvExport.Files(run, shots),
            _ => throw new BadInputException("format", $"{(int)request.Format} is not HDF5 or CSV."),
        };
        return files.SendAsync(export, responseStream, context);
    }

    private PlannedRun Plan(V1.Experiment? experiment, ulong seed) =>
        planner.Plan(ExperimentMessages.ToExperiment(experiment), experiment!.HasShotsPerPoint ? experiment.ShotsPerPoint : null, seed);
}
