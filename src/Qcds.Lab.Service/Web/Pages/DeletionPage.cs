using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Web.Views;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>Asks before runs are deleted. It is a page and no dialog, so that it also asks where scripts are off.</summary>
internal sealed class DeletionPage(JobDeletion deletion, JobViews views)
{
    public const string Path = "/runs/delete";

    public Page Ask(string[] ids, bool canAct)
    {
        if (ids is [] || !canAct)
        {
            string reason = canAct ? "No run was ticked." : "Deleting needs the operator role.";
            return Titled("Delete runs", Notice("warning", $"{reason} {Link(RunsPage.Path, "Back to the runs")}"));
        }

        IReadOnlyList<Job> runs = deletion.Check(ids, RunJob.KindName);
        string action = $"{Path}?confirm=yes{string.Concat(runs.Select(run => $"&run={run.Id}"))}";
        return Titled(
            $"Delete {Words.Count(runs.Count, "run")}?",
            $"""
            {Notice("warning", $"This cannot be undone. The shots, tags and notes go too, so export first what you may still want.")}
            {Table(["Run", "Name", "Shots", "Result", "Submitted"], runs.Select(Row))}
            <div class="buttons">{Button(action, "Delete for good", style: "danger")}<a class="button" href="{RunsPage.Path}">Keep</a></div>
            """);
    }

    public Page Delete(string[] ids, bool isConfirmed, string deletedBy)
    {
        Deleted deleted = isConfirmed
            ? deletion.Delete(ids, RunJob.KindName, deletedBy)
            : throw new BadInputException("confirm", "the deletion was not confirmed.");
        return Titled(
            $"Deleted {Words.Count(deleted.Jobs.Count, "run")}",
            $"""
            {Notice("", $"The store shrank by {deleted.FreedBytes / 1e6:0.##} MB. {Link(RunsPage.Path, "Back to the runs")}")}
            {Warnings(deleted.Warnings)}
            """);
    }

    private static Page Titled(string title, Html content) => new(title, $"<h1>{title}</h1>{content}", RefreshSeconds: 0);

    private Html Row(Job job) =>
        $"""
        <tr><td>{Link(UrlOf(job), job.Id)}</td><td class="text">{job.Name}</td><td>{job.Done:N0}</td>
        <td class="text">{views.ResultOf(job)} {Simulated(job.IsSimulated)}</td><td>{Time(job.SubmittedAt)}</td></tr>
        """;
}
