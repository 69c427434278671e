using System.Security.Cryptography;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Access;

namespace Qcds.Lab.Service.Mapping;

public sealed class JobMessages(JobStore store, JobQueue queue, JobSeeds seeds)
{
    /// <param name="request">The whole submission, by which a retry is recognised.</param>
    public JobOptions ToOptions(V1.JobOptions? options, IMessage request, ServerCallContext context)
    {
        options ??= new V1.JobOptions();
        JobPriority priority = options.Priority == V1.Priority.Unspecified ? JobPriority.Normal : (JobPriority)options.Priority;
        string? key = options.IdempotencyKey is "" ? null : JobOptions.CheckedText(options.IdempotencyKey, "options.idempotency_key");
        return new JobOptions(
            options.HasSeed ? options.Seed : seeds.Next(),
            JobOptions.CheckedText(options.Name, "options.name"),
            System.Enum.IsDefined(priority)
                ? priority
                : throw new BadInputException("options.priority", $"{(int)priority} is not a priority."),
            key,
            key is null ? "" : Convert.ToHexStringLower(SHA256.HashData(request.ToByteArray())),
            AccessMiddleware.CallerOf(context).Name);
    }

    public V1.Job ToMessage(Job job)
    {
        Outlook outlook = queue.OutlookOf(job);
        return new V1.Job
        {
            JobId = job.Id,
            Kind = job.Kind,
            Name = job.Name,
            State = (V1.JobState)job.State,
            Priority = (V1.Priority)job.Priority,
            Message = job.Message,
            Warnings = { job.Warnings },
            Done = job.Done,
            Total = job.Total,
            QueuePosition = outlook.Position,
            ExpectedStart = outlook.ExpectedStart?.ToTimestamp(),
            RemainingSeconds = outlook.RemainingSeconds,
            SubmittedAt = job.SubmittedAt.ToTimestamp(),
            StartedAt = job.StartedAt?.ToTimestamp(),
            FinishedAt = job.FinishedAt?.ToTimestamp(),
            SubmittedBy = job.SubmittedBy,
            Seed = job.Seed,
            Driver = job.Driver,
            Simulated = job.IsSimulated,
        };
    }

    /// <returns>The jobs, newest first, and the token of the next page, which is empty after the last.</returns>
    public (List<Job> Jobs, string NextToken) Page(string? kind, bool activeOnly, int pageSize, string pageToken)
    {
        (int size, long before) = PageRequest.Of(pageSize, pageToken);
        List<Job> jobs = store.List(kind, activeOnly, size + 1, before);
        return jobs.Count > size ? (jobs[..size], $"{jobs[size - 1].Sequence}") : (jobs, "");
    }
}
