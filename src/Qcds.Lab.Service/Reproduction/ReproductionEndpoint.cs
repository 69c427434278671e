using System.Text;
using Grpc.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Endpoints;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Reproduction;

internal sealed class ReproductionEndpoint(
    ReproductionJob reproductions, JobMessages jobMessages, JobQueue queue, JobStore store, FileSender files)
    : V1.ReproductionService.ReproductionServiceBase
{
    public override Task<V1.Reproduction> SubmitReproduction(V1.SubmitReproductionRequest request, ServerCallContext context)
    {
        JobOptions options = jobMessages.ToOptions(request.Options, request, context);
        return Task.FromResult(ToMessage(queue.Submit(options, () => reproductions.Draft(request, options))));
    }

    public override Task<V1.Reproduction> GetReproduction(V1.GetReproductionRequest request, ServerCallContext context) =>
        Task.FromResult(ToMessage(store.Get(request.JobId, ReproductionJob.KindName)));

    public override Task ExportReproduction(
        V1.ExportReproductionRequest request, IServerStreamWriter<V1.FileChunk> responseStream, ServerCallContext context)
    {
        Job job = store.Get(request.JobId, ReproductionJob.KindName);
        ReproductionSummary summary = ReproductionSummary.Of(job);
        OutputFile Stored(string path, Func<string, byte[]> decode) =>
            new(path, stream => stream.Write(decode(store.OutputOf(job, path)!)));
        OutputFile[] all =
        [
            OutputFile.OfText(Manifest.FileName, Manifest.ToJson(Manifest.Fields(summary.ToScope(), job.Driver, summary.Device, job.Seed))),
            .. summary.Steps.Select(step => Stored(StepFile.PathOf(step), Encoding.UTF8.GetBytes)),
            .. summary.Files.Select(path => Stored(path, Convert.FromBase64String)),
        ];
        return files.SendAsync(all.ExceptBy(request.Skip, file => file.Path), responseStream, context);
    }

    private V1.Reproduction ToMessage(Job job)
    {
        ReproductionSummary summary = ReproductionSummary.Of(job);
        return new V1.Reproduction
        {
            Job = jobMessages.ToMessage(job),
            Mode = summary.ToScope().Name,
            Parts = { summary.Parts },
            StepsDone = summary.Steps.Count - summary.StepsReused,
            StepsReused = summary.StepsReused,
            Files = { summary.Files },
            Provenance = summary.ProvenanceOf(job),
        };
    }
}
