using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Cli.Commands;

internal static class TrainingCommands
{
    private static readonly Argument<string> TaskName = new("task") { Description = $"One of {string.Join(", ", SensingTask.Names)}." };
    private static readonly Option<double?> Winding =
        GlobalOptions.Number("--winding", "The turns of each arm of the spiral. Default: 3.5.");
    private static readonly Option<double?> Radius =
        GlobalOptions.Number("--radius", "The largest |α|. Default: 8.7 for the spiral, else 7.2.");
    private static readonly Option<double?> Scale = GlobalOptions.Number("--scale", "A further factor on every α. Default: 1.");
    private static readonly Option<int?> PerClass = GlobalOptions.Count("--per-class", "Points in each class. Default: 256.");
    private static readonly Option<string> Split =
        GlobalOptions.Choice("--split", "A seed has two independent draws.", "train", "train", "test");
    private static readonly Option<string> Out = new("--out") { Description = "The file to write.", HelpName = "CSV", Required = true };

    public static Command[] All() =>
    [
        DemoCommand.Create(),
        new QcdsCommand("dataset", "Draw a dataset from a built-in task.", "qcds dataset spiral --winding 3.5 --out train.csv", DrawAsync)
        {
            TaskName, Winding, Radius, Scale, PerClass, Split, Out,
        },
        TrainCommand.Create(),
        TuneCommand.Create(),
    ];

    private static async Task<int> DrawAsync(Invocation invocation)
    {
        V1.GetTaskDatasetRequest request = new()
        {
            Task = invocation.Get(TaskName),
            Scale = invocation.Get(Scale) ?? 1,
            PerClass = invocation.Get(PerClass) ?? SensingTask.DefaultPerClass,
            Seed = invocation.Get(GlobalOptions.Seed) ?? SeededRandom.FreshSeed(),
            TestSplit = invocation.Get(Split) == "test",
        };
        if (invocation.Get(Winding) is { } winding)
        {
            request.Winding = winding;
        }

        if (invocation.Get(Radius) is { } radius)
        {
            request.Radius = radius;
        }

        V1.TrainingService.TrainingServiceClient service = new((await invocation.ConnectAsync(HostRole.Reader)).Calls);
        Dataset dataset = SharedMessages.ToDataset(await service.GetTaskDatasetAsync(request, cancellationToken: invocation.Stop));
        string path = invocation.Get(Out);
        SafeFile.WriteText(path, DatasetFile.ToCsv(dataset));
        invocation.Output.Result(
            new JsonObject { ["file"] = path, ["task"] = dataset.Points.Source, ["points"] = dataset.Count, ["seed"] = request.Seed },
            [$"Wrote {dataset.Count:N0} points of {dataset.Points.Source} to {path}, from seed {request.Seed}."]);
        return ExitStatus.Success;
    }
}
