using Qcds.Lab.Core;
using Qcds.Lab.Figures.Rendering;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Catalog;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Views;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>One job of any kind: live with its buttons, or as a report with its pictures inside.</summary>
internal sealed class JobPage(JobViews views, JobQueue queue, RunCatalog catalog, FigureCache figures, TimeProvider time)
{
    public const string ReportName = "report.html";

    public Page Render(Job job, bool canAct)
    {
        JobView view = views.Of(job);
        Html pulses = $"""<a href="{UrlOf(job)}/pulses">Zoom in on the pulse sheet</a>""";
        Html Picture(FigureCard card) => Figure(card, $"{UrlOf(job)}/figures", Html.If(card.Name == CircuitCards.PulsesName, pulses));
        Html? resume = Html.If(job.State != JobState.Completed, Button($"{UrlOf(job)}/resume", "Resume", style: "primary"));
        Html Download(string name) => $"""<a href="{UrlOf(job)}/files/{name}" download>{name}</a>""";
        CatalogEntry? entry = EntryOf(job);
        Html toolbar =
            $"""
            {(entry is null ? null : RunNotes.ForPage(job, entry, canAct))}
            <div class="bar" id="toolbar">
            <div class="buttons">
            {Html.If(job.Kind == RunJob.KindName, $"""<a class="button" href="{UrlOf(job)}/pulses">Pulse sheet</a>""")}
            {Html.If(canAct, $"{view.Actions}{(job.IsActive ? Cancel(job) : resume)}")}
            {Html.If(entry is not null, RunNotes.Buttons(job, canAct))}
            </div>
            <nav class="downloads"><span>Download</span>
            {view.Files.Select(file => file.Path).Prepend(ReportName).Select(Download)}</nav>
            </div>
            """;
        return new Page(TitleOf(job), Content(job, view, toolbar, Picture), job.IsActive ? Page.Busy : Page.Idle);
    }

    /// <param name="drawing">Hears of each figure as its turn comes, and of all that the report has.</param>
    public async Task<OutputFile> ReportAsync(Job job, CancellationToken cancellation, Action<FigureCard, List<FigureCard>>? drawing = null)
    {
        JobView view = views.Of(job, cancellation: cancellation);
        Dictionary<string, Html> pictures = [];
        List<FigureCard> cards = [.. view.Cards.Where(card => card.Build is not null)];
        foreach (FigureCard card in cards)
        {
            drawing?.Invoke(card, cards);
            try
            {
                // Base64 has nothing that needs escaping, and the encoder would spell out every plus sign.
                Html source = new(0, 0);
                source.AppendLiteral(Convert.ToBase64String((await figures.DrawAsync(card, ImageFormat.Png, cancellation)).Bytes));
                pictures[card.Name] =
                    Frame(card, $"""<img src="data:image/png;base64,{source}" alt="{card.Description}. {card.Subtitle}">""");
            }
            catch (BadInputException error)
            {
                pictures[card.Name] = Absent(card, error.Message);
            }
        }

        Html content = Content(job, view, EntryOf(job) is { } entry ? RunNotes.ForReport(entry) : null, card => pictures[card.Name]);
        Html body = $"""<main>{content}<p class="muted">Written by Qcds.Lab at {Time(time.GetUtcNow())}.</p></main>""";
        return OutputFile.OfText(ReportName, Layout.Document(TitleOf(job), body));
    }

    private static string TitleOf(Job job) => $"{Words.Capitalised(job.Kind)} {job.Id}";

    private static Html? MessageOf(Job job)
    {
        string onward = job.Kind == RunJob.KindName
            ? "Its shots so far are kept, and resuming it takes the rest."
            : "Resuming it goes on from what it has stored.";
        string command = job.Kind == RunJob.KindName ? "runs" : "jobs";
        Html resume = $"{onward} From a terminal: <code>qcds {command} resume {job.Id} --server URL</code>";
        return job.State switch
        {
            JobState.Failed => Notice("error", $"<b>It failed.</b> {job.Message}<br>Mend the cause first. {resume}"),
            JobState.Cancelled or JobState.Interrupted => Notice("warning", $"<b>It was {job.State.Word()}.</b> {job.Message} {resume}"),
            _ => Html.If(job.Message is not "", Notice("", $"<b>{(job.IsActive ? "Now:" : "At its end:")}</b> {job.Message}")),
        };
    }

    private CatalogEntry? EntryOf(Job job) => job.Kind == RunJob.KindName ? catalog.EntryOf(job) : null;

    private Html Content(Job job, JobView view, Html? underName, Func<FigureCard, Html> picture)
    {
        Html Card(FigureCard card) => card.Build is not null
            ? picture(card)
            : Absent(card, job.IsActive ? "It appears with the first data." : "The job stopped before it had data. Resume it to get some.");
        Html SectionOf(Section section) =>
            $"""
            <section id="{section.Id}" class="{(section.IsWide ? "wide" : "half")}">
            <div>{section.Text}</div><div class="figures">{section.Cards.Select(Card)}</div>
            </section>
            """;
        string submitter = job.SubmittedBy is "" ? "" : $" by {job.SubmittedBy}";
        Html share = $"{Math.Floor(100.0 * job.Done / Math.Max(job.Total, 1))}% {Progress(job)}";
        Html progress = view.IsEndless
            ? Tile("progress", "Progress", $"{job.Done:N0}", $"{view.ProgressUnit}, until cancelled")
            : Tile("progress", "Progress", share, $"{job.Done:N0} of {job.Total:N0} {view.ProgressUnit}");
        (string, Html?)[] facts =
        [
            .. view.Facts,
            ("Driver", Html.Of($"{job.Driver}{(job.IsSimulated ? " (simulated, not measured)" : "")}")),
            ("Submitted", Html.Of($"{Time(job.SubmittedAt)}{submitter}, at {job.Priority.Word()} priority")),
            ("Seed", Html.Of($"{job.Seed}")),
        ];
        return
            $"""
            <h1>{TitleOf(job)} <span id="state">{Badge(job.State)}</span> {Simulated(job.IsSimulated)}</h1>
            <p class="name" id="name">{job.Name}</p>
            {underName}
            <div id="notice">{MessageOf(job)}</div>
            {Warnings(job.Warnings)}
            <div class="tiles" id="tiles">
            {view.Tiles}
            {progress}
            {Timing(job, view.IsEndless)}
            </div>
            <div class="sections">{view.Sections.Select(SectionOf)}</div>
            <section id="record"><h2>Record</h2><div class="card">{Facts(facts)}</div></section>
            """;
    }

    private Html Timing(Job job, bool isEndless) => queue.OutlookOf(job) switch
    {
        { ExpectedStart: { } start } outlook => Tile("time", "Place in line", $"{outlook.Position}", $"starts about {Time(start)}"),
        var outlook when job.IsActive && !isEndless =>
            Tile("time", "Time left", $"{Words.Span(outlook.RemainingSeconds)}", $"{Words.Span(job.ActiveSeconds)} so far"),
        _ => Tile(
            "time", "Time taken", $"{Words.Span(job.ActiveSeconds)}", job.FinishedAt is { } end ? Html.Of($"ended {Time(end)}") : null),
    };
}
