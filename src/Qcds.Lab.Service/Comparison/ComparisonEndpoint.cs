using Grpc.Core;
using Qcds.Lab.ComparisonJobs;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Comparison;

internal sealed class ComparisonEndpoint(
    ComparisonPlanner planner, ComparisonMessages messages, JobMessages jobMessages, JobQueue queue, JobStore store)
    : V1.ComparisonService.ComparisonServiceBase
{
    public override Task<V1.Comparison> SubmitComparison(V1.SubmitComparisonRequest request, ServerCallContext context)
    {
        JobOptions options = jobMessages.ToOptions(request.Options, request, context);
        return Task.FromResult(
            messages.ToMessage(queue.Submit(options, () => planner.Draft(ComparisonMessages.ToRequest(request), options))));
    }

    public override Task<V1.Comparison> GetComparison(V1.GetComparisonRequest request, ServerCallContext context) =>
        Task.FromResult(messages.ToMessage(store.Get(request.JobId, ComparisonJob.KindName)));
}
