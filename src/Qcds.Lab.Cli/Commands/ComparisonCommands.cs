using Qcds.Lab.Baselines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Service.Comparison;
using Qcds.Lab.Service.Mapping;
using Request = Qcds.V1.SubmitComparisonRequest;

namespace Qcds.Lab.Cli.Commands;

internal static class ComparisonCommands
{
    private static readonly Option<string?> TaskName =
        new("--task") { Description = $"A built-in task: {string.Join(", ", SensingTask.Names)}.", HelpName = "NAME" };

    private static readonly Option<double?> Winding = GlobalOptions.Number("--winding", "The spiral's turns. Default: 3.5.");
    private static readonly Option<double?> Radius =
        GlobalOptions.Number("--radius", "The task's largest |α|. Default: 8.7 for the spiral, else 7.2.");
    private static readonly Option<double?> Scale = GlobalOptions.Number("--scale", "A further factor on every α of the task.");

    private static readonly Option<string?> Dataset = new("--dataset")
    {
        Description = "Your own training points. Without --test or --run, a quarter is held out for scoring.",
        HelpName = "CSV",
    };

    private static readonly Option<string?> Test = new("--test") { Description = "Score on these points.", HelpName = "CSV" };

    private static readonly Option<string?> Run =
        new("--run") { Description = "A stored run stands for qcds, and the others are scored on its points.", HelpName = "ID" };

    private static readonly Option<string[]> Only = new("--only")
    {
        Description = $"Default: {string.Join(", ", ProtocolCatalog.Default)}. \"all\" adds {string.Join(", ", ProtocolCatalog.Slow)}. " +
            "Families take your numbers: heterodyne-4, squeezed-6db, two-mode-10db-0.8, csnap-5.",
        HelpName = "NAME,…",
    };

    private static readonly Option<int?> Depth = GlobalOptions.Count("--depth", "Layers of QCDS and of the SNAP sensors. Default: 12.");
    private static readonly Option<int?> Shots =
        GlobalOptions.Count("--shots", "Shots a point on the device. Default: 8 for a task's 4,096 points, else 32.");

    private static readonly Option<string> Classifier =
        GlobalOptions.Choice("--classifier", "How readings become a class; mlp needs the TorchSharp engine.", "bayes", "bayes", "mlp");

    private static readonly Option<double?> Effort = GlobalOptions.Number("--effort", "Scales the length of the trainings. Default: 1.");
    private static readonly Option<double?> PhotonPenalty =
        GlobalOptions.Number("--photon-penalty", "λ in QCDS's training loss, pA − pB + λ n̄.");
    private static readonly Option<string?> Figure =
        new("--figure") { Description = "Draw the result, as .png or .svg.", HelpName = "FILE" };
    private static readonly Argument<string> Id = new("id") { Description = "A comparison's id, as qcds jobs list shows it." };

    public static Command[] All() => [Compare(), Comparisons(), ReproduceCommand.Create()];

    /// <summary>Submits a comparison, shows its progress, and returns it once it has stopped.</summary>
    public static async Task<V1.Comparison> CompareAsync(Invocation invocation, LabClient client, Request request)
    {
        invocation.Stop.ThrowIfCancellationRequested();
        V1.Comparison submitted = await new V1.ComparisonService.ComparisonServiceClient(client.Calls).SubmitComparisonAsync(request);
        return await GetAsync(invocation, client, (await invocation.FollowAsync(client, submitted.Job)).JobId);
    }

    /// <summary>Names may come in one list or after several options.</summary>
    public static string[] Names(IEnumerable<string>? lists) =>
        [.. (lists ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))];

    private static QcdsCommand Compare() => new(
        "compare",
        "Set QCDS beside the conventional sensors on one task: accuracy, advantage and resources.",
        "qcds compare --task spiral --winding 3.5 --only heterodyne,two-mode-3db,cat",
        RunAsync)
    {
        TaskName, Winding, Radius, Scale, Dataset, Test, Run, Only, Depth, Shots, Classifier, Effort, PhotonPenalty, Figure,
        GlobalOptions.JobName, GlobalOptions.Priority,
    };

    private static Command Comparisons() => new("comparisons", "Look at stored comparisons. qcds jobs lists, cancels and resumes them.")
    {
        new QcdsCommand(
            "show", "Show a comparison, as far as it has got.", "qcds comparisons show 20260131-0001 --figure advantage.png", ShowAsync)
        { Id, Figure },
    };

    private static async Task<V1.Comparison> GetAsync(Invocation invocation, LabClient client, string id) =>
        await new V1.ComparisonService.ComparisonServiceClient(client.Calls).GetComparisonAsync(
            new V1.GetComparisonRequest { JobId = id }, cancellationToken: invocation.Terminal.Terminate);

    private static async Task<int> RunAsync(Invocation invocation)
    {
        Request request = ReadRequest(invocation);
        using ChartFile? figure = ChartFile.OpenIfNamed(invocation.Get(Figure));
        V1.Comparison comparison = await CompareAsync(invocation, await invocation.ConnectAsync(RoleFor(request)), request);
        Present(invocation, comparison, figure);
        if (comparison.Job is { State: not V1.JobState.Completed } job)
        {
            invocation.Output.Failure(
                $"Comparison {job.JobId} ended as {job.State.Word()}. {job.Message}\n" +
                $"To go on: qcds jobs resume {job.JobId}{invocation.SameLabOptions}\n" +
                $"And to see it then: qcds comparisons show {job.JobId}{invocation.SameLabOptions}");
        }

        return ExitStatus.Of(comparison.Job);
    }

    private static async Task<int> ShowAsync(Invocation invocation)
    {
        using ChartFile? figure = ChartFile.OpenIfNamed(invocation.Get(Figure));
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        Present(invocation, await GetAsync(invocation, client, invocation.Get(Id)), figure);
        return ExitStatus.Success;
    }

    private static void Present(Invocation invocation, V1.Comparison comparison, ChartFile? figure)
    {
        invocation.Output.Warn(comparison.Job.Warnings);
        invocation.Output.Result(ComparisonReport.ToJson(comparison), ComparisonReport.Lines(comparison));
        if (comparison.Results.Count > 0)
        {
            figure?.Save(ComparisonFigure.Of(comparison));
        }
        else if (figure is not null)
        {
            invocation.Output.Warn(["No protocol has a result yet, so no figure was drawn."]);
        }
    }

    private static HostRole RoleFor(Request request) =>
        ProtocolCatalog.Named(request.Protocols)
            .Any(protocol => protocol is DeviceProtocol && !(request.HasRunId && protocol.Name == ProtocolCatalog.Qcds))
            ? HostRole.InstrumentOwner
            : HostRole.StoreOwner;

    private static Request ReadRequest(Invocation invocation)
    {
        Request request = new()
        {
            Protocols = { Names(invocation.Get(Only)) },
            Classifier = invocation.Get(Classifier) == "mlp" ? Request.Types.Classifier.Mlp : Request.Types.Classifier.Bayes,
            Depth = invocation.Get(Depth) ?? Study.DefaultDepth,
            Effort = invocation.Get(Effort) ?? 1,
            PhotonPenalty = invocation.Get(PhotonPenalty) ?? 0,
            Options = invocation.JobOptions(invocation.Get(TaskName) ?? Path.GetFileName(invocation.Get(Dataset)) ?? ""),
        };
        if (invocation.Get(Shots) is { } shots)
        {
            request.ShotsPerPoint = shots;
        }

        switch (invocation.Get(TaskName), invocation.Get(Dataset))
        {
            case ({ } name, null):
                request.Task = ReadTask(invocation, name);
                break;
            case (null, { } path):
                request.Dataset = Array.Find([Winding, Radius, Scale], option => invocation.Get(option) is not null) is { } shape
                    ? throw new BadInputException(shape.Name, "it shapes a built-in task, and cannot go with --dataset.")
                    : DatasetFile.Read(path).ToMessage();
                break;
            default:
                throw new BadInputException("--task", "give either --task or --dataset, for the protocols to learn from.");
        }

        switch (invocation.Get(Test), invocation.Get(Run))
        {
            case (not null, not null):
                throw new BadInputException("--test", "it cannot go with --run, whose own points are the ones scored.");
            case ({ } path, null):
                request.Test = DatasetFile.Read(path).ToMessage();
                break;
            case (null, { } id):
                request.RunId = id;
                break;
        }

        return request;
    }

    private static Request.Types.Task ReadTask(Invocation invocation, string name)
    {
        Request.Types.Task task = new() { Name = name, Scale = invocation.Get(Scale) ?? 1 };
        if (invocation.Get(Winding) is { } winding)
        {
            task.Winding = winding;
        }

        if (invocation.Get(Radius) is { } radius)
        {
            task.Radius = radius;
        }

        return task;
    }
}
