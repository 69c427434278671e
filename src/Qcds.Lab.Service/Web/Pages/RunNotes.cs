using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Catalog;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>A run's tags and note on its own page and in its report.</summary>
internal static class RunNotes
{
    public static Html TagLink(string tag) => $"""<a class="badge tag" href="{RunsPage.Path}?tag={Uri.EscapeDataString(tag)}">{tag}</a> """;

    /// <summary>Without links, which a report could not follow.</summary>
    public static Html ForReport(CatalogEntry entry) =>
        Shown(entry, tag => $"""<span class="badge tag">{tag}</span> """);

    public static Html ForPage(Job job, CatalogEntry entry, bool canAct)
    {
        Html Remove(string tag) => Button($"{UrlOf(job)}/untag?tag={Uri.EscapeDataString(tag)}", $"Remove {tag}", style: "wraps");

        // A browser drops the line break that follows <textarea>, and would otherwise drop the note's own.
        Html editor =
            $"""
            <details id="annotate"><summary>Edit tags and note</summary><div class="card fields">
            <form class="buttons" method="post" action="{UrlOf(job)}/tag">
            <input name="tag" aria-label="New tag" placeholder="New tag" maxlength="{CatalogEntry.MaxTagLength}" required>
            <button>Add tag</button>
            </form>
            {Html.If(entry.Tags.Count > 0, $"""<div class="buttons">{entry.Tags.Select(Remove)}</div>""")}
            <form class="fields" method="post" action="{UrlOf(job)}/note">
            <textarea name="note" aria-label="Note" placeholder="Note" rows="4">
            {entry.Note}</textarea>
            <div><button class="primary">Save the note</button> <small>up to {CatalogEntry.MaxNoteLength:N0} characters</small></div>
            </form>
            </div></details>
            """;
        return $"{Shown(entry, TagLink)}{Html.If(canAct, editor)}";
    }

    public static Html Buttons(Job job, bool canAct) =>
        $"""
        <a class="button" href="{RunDiffPage.Path}?run={job.Id}">Compare…</a>
        {Html.If(canAct && !job.IsActive, $"""<a class="button danger" href="{DeletionPage.Path}?run={job.Id}">Delete…</a>""")}
        """;

    private static Html Shown(CatalogEntry entry, Func<string, Html> tag) =>
        $"""<p id="tags">{entry.Tags.Select(tag)}</p><p id="note" class="card">{entry.Note}</p>""";
}
