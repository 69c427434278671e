using System.Text.RegularExpressions;
using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Commands;

/// <summary>Tags, notes and deletion of stored runs.</summary>
internal static partial class RunCatalogCommands
{
    private static readonly Argument<string[]> Tags = new("tag")
    {
        Description = "One or more tags. The ids of further runs may come before them.",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Argument<string> Text = new("text") { Description = "The note, in quotes. \"\" removes it." };
    private static readonly Option<bool> Append = new("--append") { Description = "Add a line to the note instead of replacing it." };
    private static readonly Argument<string[]> Ids = new("id") { Description = "The runs' ids.", Arity = ArgumentArity.OneOrMore };
    private static readonly Option<bool> Yes = new("--yes") { Description = "Do not ask. Needed where there is no terminal." };
    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "Only check that they could be deleted." };

    public static Command Tag() => new QcdsCommand(
        "tag", "Add tags to runs.", "qcds runs tag 20260131-0001 good cooldown-7", invocation => TagAsync(invocation, remove: false))
    {
        RunsCommand.Id, Tags,
    };

    public static Command Untag() => new QcdsCommand(
        "untag", "Take tags off runs.", "qcds runs untag 20260131-0001 good", invocation => TagAsync(invocation, remove: true))
    {
        RunsCommand.Id, Tags,
    };

    public static Command Note() => new QcdsCommand(
        "note", "Write a run's note.", "qcds runs note 20260131-0001 \"The pump was retuned before this.\"", NoteAsync)
    {
        RunsCommand.Id, Text, Append,
    };

    public static Command Delete() =>
        new QcdsCommand("delete", "Delete runs and their shots for good.", "qcds runs delete 20260131-0001", DeleteAsync)
        {
            Ids, Yes, DryRun,
        };

    [GeneratedRegex(@"^\d{8}-\d{4,}$")]
    private static partial Regex RunId();

    private static async Task<int> TagAsync(Invocation invocation, bool remove)
    {
        string[] words = invocation.Get(Tags);
        string[] furtherIds = [.. words.TakeWhile(word => RunId().IsMatch(word))];
        V1.TagRunsRequest request = new() { RunIds = { invocation.Get(RunsCommand.Id), furtherIds } };
        (remove ? request.Remove : request.Add).AddRange(words[furtherIds.Length..]);
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.StoreOwner);
        V1.TagRunsResponse tagged = await client.Catalog.TagRunsAsync(request, cancellationToken: invocation.Stop);
        invocation.Output.Result(RunsCommand.ToJson(tagged.Runs), RunsCommand.Table(tagged.Runs));
        return ExitStatus.Success;
    }

    private static async Task<int> NoteAsync(Invocation invocation)
    {
        V1.NoteRunRequest request =
            new() { RunId = invocation.Get(RunsCommand.Id), Text = invocation.Get(Text), Append = invocation.Get(Append) };
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.StoreOwner);
        string earlier = (await client.Runs.GetRunAsync(new() { RunId = request.RunId }, cancellationToken: invocation.Stop)).Run.Note;
        V1.Run run = await client.Catalog.NoteRunAsync(request, cancellationToken: invocation.Stop);
        if (!run.Note.Contains(earlier, StringComparison.Ordinal))
        {
            Array.ForEach($"The note that this replaces was: {earlier}".Split('\n'), invocation.Output.Note);
        }

        invocation.Output.Result(
            Reports.ToJson(run), Output.Table([["Run", $"{run.Job.JobId}  {run.Job.Name}"], .. Reports.TagsAndNote(run)]));
        return ExitStatus.Success;
    }

    private static async Task<int> DeleteAsync(Invocation invocation)
    {
        bool onlyChecks = invocation.Get(DryRun);
        bool asks = !onlyChecks && !invocation.Get(Yes);
        if (asks && invocation.Terminal.In is null)
        {
            throw new BadInputException(
                Yes.Name, "deleting cannot be undone, and there is no terminal to ask at. Add --yes. Nothing was deleted.");
        }

        LabClient client = await invocation.ConnectToStoreAsync(HostRole.StoreOwner);
        async Task<V1.DeleteRunsResponse> SendAsync(bool dryRun) => await client.Catalog.DeleteRunsAsync(
            new() { RunIds = { invocation.Get(Ids) }, Confirm = !dryRun, DryRun = dryRun }, cancellationToken: invocation.Stop);
        if (asks && !await ConfirmAsync(invocation, (await SendAsync(dryRun: true)).Runs))
        {
            invocation.Output.Failure("Nothing was deleted.");
            return ExitStatus.Failure;
        }

        V1.DeleteRunsResponse answer = await SendAsync(onlyChecks);
        JsonObject fields = RunsCommand.ToJson(answer.Runs);
        (fields["deleted"], fields["freed_bytes"], fields["warnings"]) = (!onlyChecks, answer.FreedBytes, Output.Texts(answer.Warnings));
        invocation.Output.Warn(answer.Warnings);
        invocation.Output.Result(
            fields,
            onlyChecks
                ? RunsCommand.Table(answer.Runs).Append($"This would delete {Extent(answer.Runs)}.")
                : [$"Deleted {Extent(answer.Runs)}. The store shrank by {answer.FreedBytes / 1e6:0.##} MB."]);
        return ExitStatus.Success;
    }

    private static async Task<bool> ConfirmAsync(Invocation invocation, IReadOnlyList<V1.Run> runs)
    {
        foreach (string line in RunsCommand.Table(runs))
        {
            invocation.Output.Note(line);
        }

        invocation.Terminal.Error.Write($"Delete {Extent(runs)} for good? [y/N] ");

        // The console's read cannot be cancelled, so Ctrl-C leaves it behind.
        string? answer = await Task.Run(invocation.Terminal.In!.ReadLine).WaitAsync(invocation.Stop);
        return answer?.Trim().ToUpperInvariant() is "Y" or "YES";
    }

    private static string Extent(IReadOnlyList<V1.Run> runs) =>
        $"{runs.Count:N0} run{(runs.Count == 1 ? "" : "s")} with {runs.Sum(run => run.Job.Done):N0} shots";
}
