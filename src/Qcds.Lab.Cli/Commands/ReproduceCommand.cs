using Grpc.Core;
using Qcds.Lab.Core;
using Qcds.Lab.Service.Reproduction;
using Client = Qcds.V1.ReproductionService.ReproductionServiceClient;

namespace Qcds.Lab.Cli.Commands;

internal static class ReproduceCommand
{
    private static readonly Option<string> Out = new("--out")
    {
        Description = "The folder for tables and figures. Name it again to go on where it stopped.",
        HelpName = "DIR",
        Required = true,
    };

    private static readonly Option<bool> Quick = new("--quick") { Description = "Fewer points and short trainings: minutes, not hours." };
    private static readonly Option<string[]> Only =
        new("--only") { Description = $"Some of the parts: {Part.Names}.", HelpName = "PART,…" };

    /// <summary>How often the folder gets the steps that have finished.</summary>
    private static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(1);

    public static Command Create() => new QcdsCommand(
        "reproduce", "Reproduce the paper's results, as tables and figures.", "qcds reproduce --quick --out results", RunAsync)
    { Out, Quick, Only, GlobalOptions.Priority };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        Part[] parts = Part.Named(ComparisonCommands.Names(invocation.Get(Only)), Only.Name);
        Scope scope = invocation.Get(Quick) ? Scope.Quick : Scope.Full;
        LabClient client = await invocation.ConnectAsync(parts.Any(part => part.Plays) ? HostRole.InstrumentOwner : HostRole.StoreOwner);
        V1.LabStatus lab = await new V1.LabService.LabServiceClient(client.Calls).GetStatusAsync(new(), cancellationToken: invocation.Stop);
        ReproductionFolder folder = new(invocation.Get(Out), scope, lab, invocation.Get(GlobalOptions.Seed));
        V1.SubmitReproductionRequest request = new()
        {
            Options = new(invocation.JobOptions($"reproduce {scope.Name}")) { Seed = folder.Seed },
            Quick = invocation.Get(Quick),
            Parts = { parts.Select(part => part.Name) },
            EarlierSteps = { folder.ReadSteps(parts) },
        };

        Client service = new(client.Calls);
        invocation.Stop.ThrowIfCancellationRequested();
        V1.Job job = await TakeUpAsync(client, request, scope, invocation.Stop) ?? (await service.SubmitReproductionAsync(request)).Job;
        Task<V1.Job> followed = invocation.FollowAsync(client, job);
        CancellationToken terminate = invocation.Terminal.Terminate;
        for (bool ended = false; !ended;)
        {
            ended = await Task.WhenAny(followed, Task.Delay(SavePeriod, CancellationToken.None)) == followed;
            await folder.UpdateAsync(service, job.JobId, terminate);
        }

        job = await followed;
        if (job.State != V1.JobState.Completed)
        {
            invocation.Output.Failure(
                $"{$"Reproduction {job.JobId} ended as {job.State.Word()}. {job.Message}".TrimEnd()}\n" +
                "The finished steps are kept. Give the same command to go on.");
            return ExitStatus.Failure;
        }

        V1.Reproduction done = await service.GetReproductionAsync(new() { JobId = job.JobId }, cancellationToken: terminate);
        string[] files = [.. done.Files.Select(folder.PathOf)];
        invocation.Output.Result(
            new JsonObject
            {
                ["job_id"] = job.JobId,
                ["mode"] = done.Mode,
                ["seed"] = job.Seed,
                ["simulated"] = job.Simulated,
                ["steps_done"] = done.StepsDone,
                ["steps_reused"] = done.StepsReused,
                ["files"] = Output.Texts(files),
            },
            [$"{done.StepsDone} steps done, and {done.StepsReused} taken from before. {done.Provenance}", .. files]);
        return ExitStatus.Success;
    }

    /// <summary>The job of an earlier command that was killed or lost its server, if any. A second would play it all again.</summary>
    private static async Task<V1.Job?> TakeUpAsync(
        LabClient client, V1.SubmitReproductionRequest request, Scope scope, CancellationToken stop)
    {
        V1.ListJobsResponse recent = await client.Jobs.ListJobsAsync(new() { Kind = ReproductionJob.KindName }, cancellationToken: stop);
        foreach (V1.Job job in recent.Jobs.Where(job => job.Seed == request.Options.Seed))
        {
            V1.Reproduction earlier =
                await new Client(client.Calls).GetReproductionAsync(new() { JobId = job.JobId }, cancellationToken: stop);
            if (earlier.Mode != scope.Name || !earlier.Parts.Equals(request.Parts))
            {
                continue;
            }

            try
            {
                return job.State is V1.JobState.Queued or V1.JobState.Running or V1.JobState.Interrupted
                    ? await client.Jobs.ResumeJobAsync(new() { JobId = job.JobId }, cancellationToken: CancellationToken.None)
                    : null;
            }
            catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
            {
                // It belongs to another device.
            }
        }

        return null;
    }
}
