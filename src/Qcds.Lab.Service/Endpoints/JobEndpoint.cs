using Grpc.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Endpoints;

internal sealed class JobEndpoint(JobStore store, JobQueue queue, JobWatcher watcher, JobMessages messages, LongCalls calls)
    : V1.JobService.JobServiceBase
{
    public override Task<V1.Job> GetJob(V1.GetJobRequest request, ServerCallContext context) =>
        Task.FromResult(messages.ToMessage(store.Get(request.JobId)));

    public override Task<V1.ListJobsResponse> ListJobs(V1.ListJobsRequest request, ServerCallContext context)
    {
        (List<Job> jobs, string next) =
            messages.Page(request.Kind is "" ? null : request.Kind, request.ActiveOnly, request.PageSize, request.PageToken);
        return Task.FromResult(new V1.ListJobsResponse { Jobs = { jobs.Select(messages.ToMessage) }, NextPageToken = next });
    }

    public override async Task WatchJob(V1.WatchJobRequest request, IServerStreamWriter<V1.Job> responseStream, ServerCallContext context)
    {
        await foreach (Job job in watcher.WatchAsync(request.JobId, kind: null, context.CancellationToken))
        {
            await responseStream.WriteAsync(messages.ToMessage(job), context.CancellationToken);
        }
    }

    public override async Task<V1.Job> CancelJob(V1.CancelJobRequest request, ServerCallContext context) =>
        messages.ToMessage(await queue.CancelAsync(request.JobId));

    public override Task<V1.Job> ResumeJob(V1.ResumeJobRequest request, ServerCallContext context) =>
        Task.FromResult(messages.ToMessage(queue.Resume(request.JobId)));

    public override Task<V1.ListCallsResponse> ListCalls(V1.ListCallsRequest request, ServerCallContext context) =>
        Task.FromResult(new V1.ListCallsResponse { Calls = { calls.Of(request.ClientId) } });
}
