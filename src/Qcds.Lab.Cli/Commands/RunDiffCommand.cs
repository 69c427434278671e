using Qcds.Lab.Runs.Catalog;

namespace Qcds.Lab.Cli.Commands;

/// <summary>Two runs side by side.</summary>
internal static class RunDiffCommand
{
    private const int RowsPerPart = 12;

    private static readonly Argument<string> First = new("first") { Description = "A run's id." };
    private static readonly Argument<string> Second = new("second") { Description = "The id of the run to compare with it." };
    private static readonly Option<bool> All =
        new("--all") { Description = $"Every difference, and not only each part's first {RowsPerPart}." };

    public static Command Create()
    {
        QcdsCommand command = new(
            "diff",
            "Compare two runs: their results, and what differed in circuit, calibration and config.",
            "qcds runs diff 20260131-0001 20260131-0002",
            DiffAsync) { First, Second, All };
        command.Aliases.Add("compare");
        return command;
    }

    private static async Task<int> DiffAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        V1.RunDiff diff = await client.Catalog.DiffRunsAsync(
            new() { FirstRunId = invocation.Get(First), SecondRunId = invocation.Get(Second) }, cancellationToken: invocation.Stop);
        (string Name, IReadOnlyList<V1.RunDifference> Rows)[] parts =
        [
            ("Results", diff.Results), ("Circuit", diff.Circuit), ("Calibration", diff.Calibration), ("Config", diff.Config),
            ("Experiment", diff.Experiment),
        ];
        JsonObject fields = new()
        {
            ["first"] = Reports.ToJson(diff.First),
            ["second"] = Reports.ToJson(diff.Second),
            ["accuracy_change"] = diff.HasAccuracyChange ? diff.AccuracyChange : null,
            ["accuracy_change_error"] = diff.HasAccuracyChangeError ? diff.AccuracyChangeError : null,
        };
        List<string> lines = [.. RunsCommand.Table([diff.First, diff.Second])];
        foreach ((string name, IReadOnlyList<V1.RunDifference> messages) in parts)
        {
            Difference[] rows = [.. messages.Select(ToDifference)];
            fields[name.ToLowerInvariant()] = new JsonArray([.. rows.Select(ToJson)]);
            lines.AddRange(["", .. Lines(name, rows, invocation.Get(All) ? rows.Length : RowsPerPart)]);
        }

        invocation.Output.Result(fields, lines);
        return ExitStatus.Success;
    }

    private static Difference ToDifference(V1.RunDifference row) =>
        new(row.Key, row.HasFirst ? row.First : null, row.HasSecond ? row.Second : null, row.HasChange ? row.Change : null, row.Remark);

    private static JsonObject ToJson(Difference row) =>
        new() { ["key"] = row.Key, ["first"] = row.First, ["second"] = row.Second, ["change"] = row.Change, ["remark"] = row.Remark };

    private static IEnumerable<string> Lines(string part, Difference[] rows, int shown)
    {
        IEnumerable<string[]> cells =
            from row in rows.Take(shown)
            let words = DifferenceWords.Cells(row)
            select new[] { $"  {row.Key}", words.First, words.Second, words.Change };
        string[] more = rows.Length > shown ? [$"  and {rows.Length - shown} more, which --all shows"] : [];
        return rows is [] ? [$"{part}: the same"] : [.. Output.Table([[part, "first", "second", "change"], .. cells]), .. more];
    }
}
