using Grpc.Core;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Access;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Endpoints;

internal sealed class RunCatalogEndpoint(RunCatalog catalog, JobDeletion deletion, RunMessages messages, CatalogMessages catalogMessages)
    : V1.RunCatalogService.RunCatalogServiceBase
{
    public override Task<V1.TagRunsResponse> TagRuns(V1.TagRunsRequest request, ServerCallContext context) => Task.FromResult(
        new V1.TagRunsResponse { Runs = { catalog.Tag(request.RunIds, request.Add, request.Remove).Select(messages.ToMessage) } });

    public override Task<V1.Run> NoteRun(V1.NoteRunRequest request, ServerCallContext context) =>
        Task.FromResult(messages.ToMessage(catalog.Note(request.RunId, request.Text, request.Append)));

    public override Task<V1.RunDiff> DiffRuns(V1.DiffRunsRequest request, ServerCallContext context) =>
        Task.FromResult(catalogMessages.Diff(request.FirstRunId, request.SecondRunId));

    public override Task<V1.DeleteRunsResponse> DeleteRuns(V1.DeleteRunsRequest request, ServerCallContext context)
    {
        if (!request.Confirm && !request.DryRun)
        {
            throw new BadInputException("confirm", "it is not set, and deleting cannot be undone. Nothing was deleted.");
        }

        V1.DeleteRunsResponse response = new() { Runs = { deletion.Check(request.RunIds, RunJob.KindName).Select(messages.ToMessage) } };
        if (!request.DryRun)
        {
            Deleted deleted = deletion.Delete(request.RunIds, RunJob.KindName, AccessMiddleware.CallerOf(context).Name);
            response.FreedBytes = deleted.FreedBytes;
            response.Warnings.AddRange(deleted.Warnings);
        }

        return Task.FromResult(response);
    }
}
