using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Web.Views;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>Two runs side by side.</summary>
internal sealed class RunDiffPage(RunArchive archive, JobViews views)
{
    public const string Path = "/runs/diff";

    private const string Title = "Compare two runs";
    private const int RowsShown = 12;

    public Page Render(string[] ids)
    {
        Html Field(string label, int index) =>
            $"""<label>{label} <input name="run" value="{ids.ElementAtOrDefault(index)}" required></label>""";
        Html form =
            $"""
            <div class="narrow"><h1>{Title}</h1>
            {Html.If(ids.Length > 2, Notice("warning", $"{ids.Length} runs were ticked, and only two can be compared at a time."))}
            <form class="card fields" action="{Path}">
            {Field("The first run's id", 0)}{Field("The second run's id", 1)}<button class="primary">Compare</button>
            </form>
            <p>Or tick two in {Link(RunsPage.Path, "the list of runs")}.</p></div>
            """;
        return new Page(Title, ids.Length == 2 ? Content([.. ids.Select(archive.Get).OrderBy(run => run.Job.Sequence)]) : form, 0);
    }

    private static Html Row(Difference row)
    {
        (string first, string second, string change) = DifferenceWords.Cells(row);
        return $"<tr>{new[] { row.Key, first, second, change }.Select(cell => Html.Of($"""<td class="text">{cell}</td>"""))}</tr>";
    }

    private static Html Part(string name, IReadOnlyList<Difference> rows)
    {
        Html Rows(IEnumerable<Difference> some) => Table(["", "Earlier", "Later", "Change"], some.Select(Row));
        Html more = $"<details><summary>{rows.Count - RowsShown} more</summary>{Rows(rows.Skip(RowsShown))}</details>";
        Html table = $"{Rows(rows.Take(RowsShown))}{Html.If(rows.Count > RowsShown, more)}";
        Html same = $"""<p class="card empty">The same.</p>""";
        return $"""<section class="diff" id="{name.ToLowerInvariant()}"><h2>{name}</h2>{(rows.Count > 0 ? table : same)}</section>""";
    }

    private Html Content(StoredRun[] runs)
    {
        RunDiff diff = new(runs[0], runs[1]);
        Html Heading(string label, StoredRun run) => Tile(
            label.ToLowerInvariant(),
            label,
            Link(UrlOf(run.Job), run.Job.Id),
            $"{run.Job.Name}<br>{views.ResultOf(run.Job)} {Simulated(run.Job.IsSimulated)}<br>{Time(run.Job.SubmittedAt)}");
        return
            $"""
            <h1>{Title}</h1>
            <section class="tiles">{Heading("Earlier", runs[0])}{Heading("Later", runs[1])}</section>
            {Part("Results", diff.Results)}{Part("Circuit", diff.Circuit)}{Part("Calibration", diff.Calibration)}
            {Part("Config", diff.Config)}{Part("Experiment", diff.Experiment)}
            """;
    }
}
