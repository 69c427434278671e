using Qcds.Lab.Core;
using Qcds.Lab.TrainingJobs;
using Qcds.Lab.TrainingJobs.Tuning;

namespace Qcds.Lab.Cli.Commands;

/// <summary>The queue: jobs of every kind.</summary>
internal static class JobsCommand
{
    private static readonly Argument<string> Id = new("id") { Description = "A job's id, as qcds jobs list shows it." };
    private static readonly Option<bool> Active = new("--active") { Description = "Only queued and running jobs." };
    private static readonly Option<int?> Last = GlobalOptions.Count("--last", "The newest N jobs, up to 1000. Default: 100.");

    public static Command Create() => new("jobs", "See the queue, and cancel or resume a job of any kind.")
    {
        new QcdsCommand(
            "list",
            "List jobs, newest first, with their places in the queue.",
            "qcds jobs list --active --server http://127.0.0.1:50551",
            ListAsync) { Active, Last },
        new QcdsCommand(
            "cancel",
            "Stop a job and keep what it has stored.",
            "qcds jobs cancel 20260131-0001 --server http://127.0.0.1:50551",
            CancelAsync) { Id },
        new QcdsCommand("resume", "Queue a stopped job again, and wait for it.", "qcds jobs resume 20260131-0001", ResumeAsync) { Id },
        new QcdsCommand(
            "circuit",
            "Write the circuit of a stored training or tuning. Of a training that did not complete, that is its best so far.",
            "qcds jobs circuit 20260131-0001 --out spiral.circuit.json",
            FetchCircuitAsync) { Id, TrainCommand.Out },
        new QcdsCommand(
            "shots",
            "Write the shots of a stored tuning. For those of a run, see qcds runs export.",
            "qcds jobs shots 20260131-0002 --out shots.csv",
            invocation => TuneCommand.ExportShotsAsync(invocation, invocation.Get(Id))) { Id, TuneCommand.ShotsOut },
    };

    private static async Task<int> FetchCircuitAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectAsync(HostRole.Reader);
        V1.Job job = await client.Jobs.GetJobAsync(new V1.GetJobRequest { JobId = invocation.Get(Id) }, cancellationToken: invocation.Stop);
        return await (job.Kind == TuningJob.KindName
            ? TuneCommand.FetchAsync(invocation, client, job.JobId)
            : TrainCommand.FetchAsync(invocation, job.JobId));
    }

    private static IEnumerable<string> Table(params IEnumerable<V1.Job> jobs) => Output.Table(
        jobs.Select(job => new[]
            {
                job.JobId,
                job.Kind,
                job.State.Word(),
                job.Priority.Word(),
                $"{job.Done}/{job.Total}",
                job.SubmittedBy,
                job.Name,
                job.ExpectedStart is { } start ? $"number {job.QueuePosition}, expected at {Reports.LocalTime(start)}" : job.Message,
            })
            .Prepend(["job", "kind", "state", "priority", "progress", "by", "name", "note"]));

    private static async Task<int> ListAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        V1.ListJobsRequest request = new() { ActiveOnly = invocation.Get(Active), PageSize = invocation.Get(Last) ?? 0 };
        V1.ListJobsResponse page = await client.Jobs.ListJobsAsync(request, cancellationToken: invocation.Stop);
        if (page.NextPageToken is not "")
        {
            invocation.Output.Note($"These are the newest {page.Jobs.Count}; there are older ones.");
        }

        invocation.Output.Result(
            new JsonObject { ["jobs"] = new JsonArray([.. page.Jobs.Select(job => Reports.ToJson(job))]) },
            page.Jobs.Count > 0 ? Table(page.Jobs) : ["No jobs."]);
        return ExitStatus.Success;
    }

    private static async Task<int> CancelAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.StoreOwner);
        V1.Job job =
            await client.Jobs.CancelJobAsync(new V1.CancelJobRequest { JobId = invocation.Get(Id) }, cancellationToken: invocation.Stop);
        invocation.Output.Result(Reports.ToJson(job), Table(job));
        return ExitStatus.Success;
    }

    private static async Task<int> ResumeAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.InstrumentOwner);
        V1.Job job =
            await invocation.FollowAsync(client, await client.Jobs.ResumeJobAsync(new V1.ResumeJobRequest { JobId = invocation.Get(Id) }));
        invocation.Output.Result(Reports.ToJson(job), Table(job));
        if (job.Kind is TrainingJob.KindName or TuningJob.KindName)
        {
            invocation.Output.Note($"To write its circuit: qcds jobs circuit {job.JobId} --out FILE{invocation.SameLabOptions}");
        }

        return ExitStatus.Of(job);
    }
}
