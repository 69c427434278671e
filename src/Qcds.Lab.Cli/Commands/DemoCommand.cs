using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Cli.Commands;

/// <summary>The whole way from a task to an accuracy, with no files and no arguments.</summary>
internal static class DemoCommand
{
    private const int PointsPerClass = 1024;
    private const int Evaluations = 60_000;
    private const int ShapedEvaluations = 30_000;

    // Only the gates after sensing feel α, so a short U and a long second half make the most of the qubit's lifetime.
    private const int Depth = 6;
    private const int SecondDepth = 14;

    private static readonly Option<string> Recipe =
        GlobalOptions.Choice(
            "--recipe", "default trains the paper's gates, and shaped the drives themselves.", "default", "default", "shaped");

    private static readonly Option<string?> Out =
        new("--out") { Description = "Keep the circuit, the datasets, a summary and an HTML report here.", HelpName = "DIR" };

    public static Command Create() => new QcdsCommand(
        "demo", "Draw the paper's hardest spiral, train a circuit for it and run that on the simulator.", "qcds demo --out demo", RunAsync)
    { Out, Recipe };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectAsync(HostRole.InstrumentOwner);
        V1.LabStatus lab = await new V1.LabService.LabServiceClient(client.Calls)
            .GetStatusAsync(new V1.GetStatusRequest(), cancellationToken: invocation.Stop);
        if (!lab.Simulated)
        {
            throw new BadInputException(
                "demo", $"the driver {lab.Driver} has real instruments behind it, and the demo is for the simulator. Use train and run.");
        }

        using OutputFolder? folder = invocation.Get(Out) is { } path ? OutputFolder.For("demo", path) : null;
        RequireNoFileOfTheUsers(folder);
        void Keep(string name, string text)
        {
            folder?.AddText(name, text);
            folder?.Commit();
        }

        ulong seed = invocation.Get(GlobalOptions.Seed) ?? SeededRandom.FreshSeed();
        (V1.Dataset train, V1.Dataset test) =
            (await DrawAsync(invocation, client, seed, test: false), await DrawAsync(invocation, client, seed, test: true));
        folder?.AddText("train.csv", DatasetFile.ToCsv(SharedMessages.ToDataset(train)));
        Keep("test.csv", DatasetFile.ToCsv(SharedMessages.ToDataset(test)));

        bool shaped = invocation.Get(Recipe) == "shaped";
        string what = shaped ? "shaped pulses" : $"a circuit of {Depth} + {SecondDepth} layers";
        invocation.Output.Note($"Training {what} on {train.AlphaX.Count:N0} points of {train.Name}.");
        V1.JobOptions options = new() { Name = "demo", Seed = seed };
        V1.Training training = await TrainCommand.TrainAsync(invocation, client, new V1.SubmitTrainingRequest
        {
            Options = options,
            Dataset = train,
            Recipe = shaped ? V1.Recipe.Shaped : V1.Recipe.Unspecified,
            Depth = shaped ? null : new V1.DepthRange { Least = Depth },
            SecondDepth = shaped ? null : new V1.DepthRange { Least = SecondDepth },
            Evaluations = shaped ? ShapedEvaluations : Evaluations,
        });
        if (training.Result is not null)
        {
            Keep("circuit.json", training.Result.Circuit.Json);
        }

        if (!Completed(invocation, training.Job))
        {
            return ExitStatus.Failure;
        }

        invocation.Output.Note($"Running it on {test.AlphaX.Count:N0} fresh points.");
        V1.Experiment experiment = new() { Classification = new() { Circuit = training.Result!.Circuit, Dataset = test } };
        V1.Run submitted = await client.Runs.SubmitRunAsync(new V1.SubmitRunRequest { Experiment = experiment, Options = options });
        V1.RunDetails run = await RunCommands.FollowAsync(invocation, client, submitted.Job);
        if (!Completed(invocation, run.Run.Job))
        {
            return ExitStatus.Failure;
        }

        JsonObject summary = Reports.ToJson(run.Run);
        summary["training"] = TrainingReports.ToJson(training);
        Keep("summary.json", summary.ToJsonString(StoredJson.Indented) + "\n");
        List<string> files = folder is null ? [] : await client.Report(run.Run.Job.JobId, invocation.Stop).SaveUnderAsync(folder);
        summary["files"] = Output.Texts(files);
        invocation.Output.Result(summary, Lines(training.Result, run, files));
        return ExitStatus.Success;
    }

    /// <summary>A user's own train.csv is likely to lie in the folder at hand. The first release kept no record of its demos.</summary>
    private static void RequireNoFileOfTheUsers(OutputFolder? folder)
    {
        string[] names = ["train.csv", "test.csv", "circuit.json", "summary.json", "report.html"];
        string[] foreign = [.. folder?.NotOurs(names) ?? []];
        bool isUnrecordedDemo = foreign.Length == names.Length;
        if (foreign.Length > 0 && !isUnrecordedDemo)
        {
            throw new BadInputException(
                foreign[0], "the demo would overwrite this file, which is not as an earlier demo left it. Move it, or give another --out.");
        }
    }

    private static async Task<V1.Dataset> DrawAsync(Invocation invocation, LabClient client, ulong seed, bool test) =>
        await new V1.TrainingService.TrainingServiceClient(client.Calls).GetTaskDatasetAsync(
            new V1.GetTaskDatasetRequest { Task = SensingTask.Spiral, PerClass = PointsPerClass, Seed = seed, TestSplit = test },
            cancellationToken: invocation.Stop);

    private static bool Completed(Invocation invocation, V1.Job job)
    {
        if (job.State != V1.JobState.Completed)
        {
            invocation.Output.Failure($"The {job.Kind} {job.JobId} ended as {job.State.Word()}. {job.Message}");
        }

        return job.State == V1.JobState.Completed;
    }

    private static IEnumerable<string> Lines(V1.TrainingResult trained, V1.RunDetails details, List<string> files) => Output.Table(
        ["Task", details.Dataset.Name],
        [
            "Circuit",
            (trained.DurationNs > 0 ? $"shaped pulses of {trained.DurationNs:0.#} ns" : $"{Depth} + {SecondDepth} layers") +
            $" and {trained.PhotonNumber:F2} photons, trained in {Output.Duration(trained.Seconds)}",
        ],
        ["Predicted", $"{trained.PredictedAccuracy:F4}  ({trained.Accuracy:F4} without decoherence and readout errors)"],
        ["Accuracy", $"{Reports.AccuracyWords(details.Run.Estimate)}  from one shot; {details.Run.Job.Done:N0} shots in all"],
        ["Driver", Reports.DriverWords(details.Run.Job.Driver, details.Run.Job.Simulated)],
        ["Run", $"{details.Run.Job.JobId}, seed {details.Run.Job.Seed}"],
        files.Count == 0 ? null : ["Files", string.Join(", ", files)]);
}
