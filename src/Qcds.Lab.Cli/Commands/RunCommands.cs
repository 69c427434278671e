using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Cli.Commands;

/// <summary>The commands that play circuits and pulse sweeps.</summary>
internal static class RunCommands
{
    public static readonly Argument<string> Circuit = new("circuit") { Description = "A circuit file (JSON)." };

    public static readonly Option<string> Dataset =
        new("--dataset") { Description = "Points and their classes: alpha_x, alpha_p, label.", HelpName = "CSV", Required = true };

    public static readonly Option<int?> Shots = GlobalOptions.Count("--shots", "Shots a point. Default: 32.");

    public static Command Run()
    {
        Option<double?> targetError = GlobalOptions.Number("--target-error", "Stop as soon as the accuracy's error is down to this.");
        Option<string?> dataset = new(Dataset.Name) { Description = Dataset.Description, HelpName = Dataset.HelpName };
        Option<string?> points =
            new("--points") { Description = "Points without labels, in place of --dataset: alpha_x, alpha_p.", HelpName = "CSV" };
        return new QcdsCommand(
            "run",
            "Run a circuit on a dataset, store the shots and estimate the accuracy.",
            "qcds run examples/spiral-depth12.circuit.json --dataset examples/spiral-test.csv",
            invocation =>
            {
                V1.Experiment experiment = (invocation.Get(dataset), invocation.Get(points)) switch
                {
                    ({ } path, null) => ReadClassification(invocation, path),
                    (null, { } path) => ReadPoints(invocation, path),
                    _ => throw new BadInputException(
                        dataset.Name, "it is required, or else --points for points without labels. Give one of the two."),
                };
                if (invocation.Get(targetError) is { } target)
                {
                    V1.Classification labelled = experiment.Classification
                        ?? throw new BadInputException(targetError.Name, "points without labels have no accuracy.");
                    labelled.TargetError = target;
                }

                return SubmitAsync(invocation, experiment);
            })
        { Circuit, dataset, points, Shots, targetError, GlobalOptions.JobName, GlobalOptions.Priority };
    }

    public static Command Map()
    {
        Option<double?> radius = GlobalOptions.Number("--radius", "The largest |α|. Default: 8.7.");
        Option<int?> radii = GlobalOptions.Count("--radii", "Rings of the grid. Default: 30.");
        Option<int?> angles = GlobalOptions.Count("--angles", "Points a ring. Default: 100.");
        Option<int?> shots = GlobalOptions.Count("--shots", "Shots a point. Default: 128.");
        return new QcdsCommand(
            "map",
            "Run a circuit on a polar grid of displacements: its response map.",
            "qcds map examples/spiral-depth12.circuit.json",
            invocation =>
            {
                Runs.Experiments.PolarGrid defaults = new();
                V1.ResponseMap map = new()
                {
                    Circuit = ReadCircuit(invocation.Get(Circuit)),
                    Radius = invocation.Get(radius) ?? defaults.Radius,
                    Radii = invocation.Get(radii) ?? defaults.Radii,
                    Angles = invocation.Get(angles) ?? defaults.Angles,
                };
                return SubmitAsync(invocation, WithShots(new V1.Experiment { ResponseMap = map }, invocation.Get(shots)));
            })
        { Circuit, radius, radii, angles, shots, GlobalOptions.JobName, GlobalOptions.Priority };
    }

    public static Command Sweep()
    {
        Argument<string[]> circuits = new("circuits") { Description = "Circuit files (JSON).", Arity = ArgumentArity.OneOrMore };
        return new QcdsCommand(
            "sweep",
            "Run several circuits on one dataset. None is played unless all can be.",
            "qcds sweep depth4.json depth8.json depth12.json --dataset examples/spiral-test.csv",
            invocation => SweepAsync(invocation, invocation.Get(circuits)))
        { circuits, Dataset, Shots, GlobalOptions.JobName, GlobalOptions.Priority };
    }

    public static Command PulseSweep()
    {
        Argument<string> file = new("file") { Description = "A sweep's axes and steps (JSON)." };
        return new QcdsCommand(
            "pulse-sweep",
            "Play a pulse sequence of your own over one or two axes, such as a chevron.",
            "qcds pulse-sweep examples/chevron.sweep.json --shots 64",
            invocation => SubmitAsync(
                invocation,
                WithShots(new V1.Experiment { PulseSweep = PulseSweepFile.Read(invocation.Get(file)) }, invocation.Get(Shots)),
                invocation.Get(file)))
        { file, Shots, GlobalOptions.JobName, GlobalOptions.Priority };
    }

    /// <summary>The service parses it, so that a command and a script are refused in the same words.</summary>
    public static V1.Circuit ReadCircuit(string path) => new() { Name = path, Json = TextFile.ReadDocument(path) };

    public static V1.Experiment ReadClassification(Invocation invocation, string dataset) => WithShots(
        new V1.Experiment
        {
            Classification = new()
            {
                Circuit = ReadCircuit(invocation.Get(Circuit)),
                Dataset = DatasetFile.Read(dataset).ToMessage(),
            },
        },
        invocation.Get(Shots));

    /// <summary>Shows a run's progress until it stops, and returns all that is known of it.</summary>
    public static async Task<V1.RunDetails> FollowAsync(Invocation invocation, LabClient client, V1.Job job)
    {
        await invocation.FollowAsync(
            client,
            job,
            stop => client.Runs.WatchRun(new V1.WatchRunRequest { RunId = job.JobId, FromBatch = int.MaxValue }, cancellationToken: stop),
            update => update.Run switch
            {
                { Listening: { } heard } run =>
                    new JobProgress(run.Job, $"{run.Job.Done:N0} shots, {ListenCommand.ShareWords(heard)}", heard.UntilCancelled),
                var run => new JobProgress(run.Job, run.Estimate is { } estimate ? $"accuracy {Reports.AccuracyWords(estimate)}" : ""),
            });
        return await client.Runs.GetRunAsync(new V1.GetRunRequest { RunId = job.JobId }, cancellationToken: invocation.Terminal.Terminate);
    }

    /// <summary>Follows a run and prints its result.</summary>
    public static async Task<int> FinishAsync(Invocation invocation, LabClient client, V1.Job job)
    {
        V1.RunDetails details = await FollowAsync(invocation, client, job);
        invocation.Output.Result(Reports.ToJson(details), Reports.Lines(details));
        ListenCommand.AdviseIfShareIsMissing(invocation, details.Run);

        // Cancelling is how such a listening is meant to end.
        return details.Run is { Listening.UntilCancelled: true, Job.State: V1.JobState.Cancelled }
            ? ExitStatus.Success
            : Conclude(invocation, details.Run.Job);
    }

    public static V1.Experiment WithShots(V1.Experiment experiment, int? shots)
    {
        if (shots is not null)
        {
            experiment.ShotsPerPoint = shots.Value;
        }

        return experiment;
    }

    public static async Task<int> SubmitAsync(Invocation invocation, V1.Experiment experiment, string? file = null)
    {
        LabClient client = await invocation.ConnectAsync(HostRole.InstrumentOwner);
        invocation.Stop.ThrowIfCancellationRequested();
        V1.SubmitRunRequest request =
            new() { Experiment = experiment, Options = invocation.JobOptions(Path.GetFileName(file ?? invocation.Get(Circuit))) };
        return await FinishAsync(invocation, client, (await client.Runs.SubmitRunAsync(request)).Job);
    }

    private static int Conclude(Invocation invocation, V1.Job job)
    {
        if (job.State != V1.JobState.Completed)
        {
            invocation.Output.Failure(
                $"Run {job.JobId} ended as {job.State.Word()} with {job.Done:N0} of {job.Total:N0} shots stored. {job.Message}\n" +
                $"To go on: qcds runs resume {job.JobId}{invocation.SameLabOptions}");
        }

        return ExitStatus.Of(job);
    }

    private static V1.Experiment ReadPoints(Invocation invocation, string path) => WithShots(
        new V1.Experiment
        {
            Points = new() { Circuit = ReadCircuit(invocation.Get(Circuit)), Points = DatasetFile.ReadPoints(path).ToMessage() },
        },
        invocation.Get(Shots));

    private static async Task<int> SweepAsync(Invocation invocation, string[] circuits)
    {
        V1.SubmitSweepRequest request = new()
        {
            Circuits = { circuits.Select(ReadCircuit) },
            Dataset = DatasetFile.Read(invocation.Get(Dataset)).ToMessage(),
            Options = invocation.JobOptions(),
        };
        if (invocation.Get(Shots) is { } shots)
        {
            request.ShotsPerPoint = shots;
        }

        LabClient client = await invocation.ConnectAsync(HostRole.InstrumentOwner);
        List<V1.RunDetails> results = [];
        foreach (V1.Run run in (await client.Runs.SubmitSweepAsync(request)).Runs)
        {
            results.Add(await FollowAsync(invocation, client, run.Job));
        }

        invocation.Output.Result(
            new JsonObject { ["runs"] = new JsonArray([.. results.Select(Reports.ToJson)]) },
            RunsCommand.Table(results.Select(details => details.Run)));
        return results.Select(details => Conclude(invocation, details.Run.Job)).Max();
    }
}
