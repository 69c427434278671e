using Qcds.Lab.Cli.Reproduction;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Cli.Commands;

internal static class ReproduceCommand
{
    /// <summary>The quickest first, so that there is soon something to look at.</summary>
    private static readonly OrderedDictionary<string, Func<Workbook, Task>> Parts = new()
    {
        ["fisher"] = FisherPart.RunAsync,
        ["winding"] = WindingPart.RunAsync,
        ["depth"] = DepthPart.RunAsync,
        ["photons"] = PhotonPart.RunAsync,
    };

    private static readonly Option<string> Out = new("--out")
    {
        Description = "The folder for tables and figures. Name it again to go on where it stopped.",
        HelpName = "DIR",
        Required = true,
    };

    private static readonly Option<bool> Quick = new("--quick") { Description = "Fewer points and short trainings: minutes, not hours." };
    private static readonly Option<string[]> Only =
        new("--only") { Description = $"Some of the parts: {string.Join(", ", Parts.Keys)}.", HelpName = "PART,…" };

    public static Command Create() => new QcdsCommand(
        "reproduce", "Reproduce the paper's results, as tables and figures.", "qcds reproduce --quick --out results", RunAsync)
    { Out, Quick, Only, GlobalOptions.Priority };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string[] parts = ComparisonCommands.Names(invocation.Get(Only)) is [_, ..] named ? [.. named.Distinct()] : [.. Parts.Keys];
        if (parts.FirstOrDefault(part => !Parts.ContainsKey(part)) is { } unknown)
        {
            throw new BadInputException(
                "--only", $"{Require.Quote(unknown)} is not a part. The parts are {string.Join(", ", Parts.Keys)}.");
        }

        // The study of photons plays nothing.
        LabClient client = await invocation.ConnectAsync(parts is ["photons"] ? HostRole.StoreOwner : HostRole.InstrumentOwner);
        Workbook book = await Workbook.OpenAsync(invocation, client, invocation.Get(Out), invocation.Get(Quick) ? Scope.Quick : Scope.Full);
        try
        {
            foreach (string part in parts)
            {
                await Parts[part](book);
            }
        }
        catch (Exception error) when (error is StepStoppedException or OperationCanceledException)
        {
            invocation.Output.Failure(
                $"{(error as StepStoppedException)?.Message ?? "Stopped."}\nThe finished steps are kept. Give the same command to go on.");
            return ExitStatus.Failure;
        }

        invocation.Output.Result(
            new JsonObject
            {
                ["mode"] = book.Scope.Name,
                ["seed"] = book.Seed,
                ["simulated"] = book.IsSimulated,
                ["steps_done"] = book.StepsDone,
                ["steps_reused"] = book.StepsReused,
                ["files"] = Output.Texts(book.Files),
            },
            [$"{book.StepsDone} steps done, and {book.StepsReused} taken from before. {book.Provenance}", .. book.Files]);
        return ExitStatus.Success;
    }
}
