using Microsoft.AspNetCore.Http.Extensions;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Service.Mapping;
using Qcds.Lab.Service.Web.Views;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>Searches the runs. Its address holds the whole search, so that one can be bookmarked or sent.</summary>
internal sealed class RunsPage(RunCatalog catalog, JobViews views)
{
    public const string Path = "/runs";

    private const int RunsPerPage = 50;
    private const int LongestNoteShown = 120;
    private const int MostMinutesEast = 14 * 60;

    private static readonly string[] Fields = ["search", "tag", "circuit", "state", "since", "until", "minutes_east"];

    public Page Render(WebRequest request)
    {
        string pageToken = request.Query("page");
        FoundRuns found = catalog.Find(SearchOf(request), RunsPerPage, PageRequest.Of(RunsPerPage, pageToken).Before);
        string newest = $"{Path}{new QueryBuilder(Fields.Select(field => KeyValuePair.Create(field, request.Query(field))))}";
        Html delete = $"""<button class="danger" formaction="{DeletionPage.Path}">Delete ticked…</button>""";
        Html list =
            $"""
            <form action="{RunDiffPage.Path}" id="found">
            <div class="bar"><h2>{Words.Count(found.Matches, "run")}</h2>
            <div class="buttons"><button>Compare two ticked</button>{Html.If(request.CanAct, delete)}</div>
            </div>
            {Table(["Run", "Name", "State", "Result", "Tags and note", "Submitted"], found.Runs.Select(Row))}
            </form>
            {Pager(pageToken is "" ? null : newest, found.HasOlder ? $"{newest}&page={found.Runs[^1].Job.Sequence}" : null)}
            """;
        Html none = $"""<p class="card empty">No stored run matches. {Link(Path, "Show all runs")}</p>""";
        Html content = $"<h1>Runs</h1>{Form(request)}<section>{(found.Runs.Count > 0 ? list : none)}</section>";
        return new Page("Runs", content, RefreshSeconds: 0);
    }

    private static RunSearch SearchOf(WebRequest request)
    {
        // The page's script sends the reader's zone, so that a day is the one that the reader sees.
        int minutes = Require.InRange(request.Number<int>("minutes_east") ?? 0, -MostMinutesEast, MostMinutesEast, "minutes_east");
        TimeZoneInfo zone = TimeZoneInfo.CreateCustomTimeZone("reader", TimeSpan.FromMinutes(minutes), null, null);
        string state = request.Query("state");
        JobState[] states = [.. Enum.GetValues<JobState>().Where(each => state is "" || each.Word() == state)];
        return new RunSearch
        {
            Text = request.Query("search"),
            Tags = request.Query("tag").Trim() is { Length: > 0 } tag ? [tag] : [],
            Circuit = request.Query("circuit").Trim(),
            States = states is [] ? throw new BadInputException("state", $"{Require.Quote(state)} is not a state.") : states,
            Since = RunSearch.ParseTime(request.Query("since"), "since", zone, isEnd: false),
            Until = RunSearch.ParseTime(request.Query("until"), "until", zone, isEnd: true),
        };
    }

    private static Html Form(WebRequest request)
    {
        Html Field(string label, string name, string type) =>
            $"""<label>{label} <input type="{type}" name="{name}" value="{request.Query(name)}"></label>""";
        Html Option(JobState state) => $"<option {Html.If(state.Word() == request.Query("state"), $"selected")}>{state.Word()}</option>";
        return
            $"""
            <form class="card filters" action="{Path}" role="search">
            {Field("Words", "search", "search")}{Field("Tag", "tag", "text")}{Field("Circuit", "circuit", "text")}
            {Field("Since", "since", "date")}{Field("Until", "until", "date")}
            <label>State <select name="state"><option value="">any</option>{Enum.GetValues<JobState>().Select(Option)}</select></label>
            <input type="hidden" name="minutes_east">
            <button class="primary">Search</button>
            </form>
            """;
    }

    private Html Row(ListedRun run)
    {
        (Job job, CatalogEntry entry) = run;
        string note = entry.Note.Length > LongestNoteShown ? $"{entry.Note[..LongestNoteShown]}…" : entry.Note;
        return
            $"""
            <tr id="run-{job.Id}">
            <td><input type="checkbox" name="run" value="{job.Id}" aria-label="Tick {job.Id}"> {Link(UrlOf(job), job.Id)}</td>
            <td class="text">{(job.Name is "" ? entry.CircuitName : job.Name)}</td><td>{Badge(job.State)}</td>
            <td class="text">{views.ResultOf(job)} {Simulated(job.IsSimulated)}</td>
            <td class="text">{entry.Tags.Select(RunNotes.TagLink)}{Html.If(note is not "", $"<small>{note}</small>")}</td>
            <td>{Time(job.SubmittedAt)}</td></tr>
            """;
    }
}
