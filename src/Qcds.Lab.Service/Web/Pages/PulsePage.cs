using Qcds.Lab.Figures.Experiments;
using Qcds.Lab.Figures.Rendering;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Views;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>A run's pulse sheet. Its address holds the whole view, so a zoom can be bookmarked, sent or undone.</summary>
internal sealed class PulsePage(RunPresenter runs, FigureCache figures)
{
    /// <summary>A stage is shown with this much on either side.</summary>
    private const double ContextNs = 60;

    public async Task<Page> RenderAsync(Job job, PulseView view, CancellationToken cancellation)
    {
        StoredRun run = runs.RunOf(job);
        (Experiment experiment, CircuitCards cards) = (run.Request.Experiment, runs.CardsOf(run).Circuit);
        view = view with { Point = CircuitCards.PointOf(experiment, view) };
        PulseSheet sheet = cards.Sheet(experiment, view);
        (double from, double to) = sheet.Window(view.FromNs, view.ToNs);
        FigureCard card = cards.Pulses(experiment, view);
        FigureImage image = await figures.DrawAsync(card, ImageFormat.Png, cancellation);

        Html Link(string label, PulseView target) =>
            $"""<a data-in-place href="?{QueryOf(target)}" aria-current="{(target == view ? "true" : "false")}">{label}</a>""";
        PulseView Around(double middle, double width)
        {
            width = Math.Clamp(width, PulseSheet.ShortestWindowNs + 0.2, sheet.LengthNs);
            double start = Math.Clamp(middle - (width / 2), 0, sheet.LengthNs - width);
            return view with { FromNs = Math.Round(start, 1), ToNs = Math.Round(start + width, 1) };
        }

        (double middle, double width) = ((from + to) / 2, to - from);
        Html StageLink(Stage stage)
        {
            (double start, double end) = (SampleClock.ToNanoseconds(stage.StartSample), SampleClock.ToNanoseconds(stage.EndSample));
            return Link(stage.Name, Around((start + end) / 2, end - start + (2 * ContextNs)));
        }

        IEnumerable<Html> stages = sheet.Stages.Concat(sheet.ResetStages).Select(StageLink);
        Html zoom = Choices(
            "Zoom",
            Link("Earlier", Around(middle - (width / 2), width)),
            Link("Zoom in", Around(middle, width / 3)),
            Link("Zoom out", Around(middle, width * 3)),
            Link("Later", Around(middle + (width / 2), width)));
        Html hint = $"<span>Drag across the sheet to zoom. Showing {from:0.#} to {to:0.#} ns.</span>";
        Html axes =
            $"""
            data-from="{from}" data-to="{to}" data-shortest="{PulseSheet.ShortestWindowNs}"
            data-left="{image.AxesSpan.Left / image.Width}" data-right="{image.AxesSpan.Right / image.Width}"
            """;
        return new Page(
            $"Pulse sheet of {job.Id}",
            $"""
            <h1>Pulse sheet of <a href="{UrlOf(job)}">run {job.Id}</a></h1>
            <p class="name">{job.Name}</p>
            <div class="bar">
            {Choices("Stage", [Link("Whole shot", view with { FromNs = null, ToNs = null }), .. stages])}
            {zoom}
            {Choices("Signal", Link("Samples", view with { Envelopes = false }), Link("Envelopes", view with { Envelopes = true }))}
            </div>
            <div class="figures zoomable">
            {Figure(card, $"{UrlOf(job)}/figures", hint, $"&{QueryOf(view)}", axes)}
            </div>
            <form class="buttons" id="point-{view.Point}">
            <label>Point, from 0 to {experiment.PointCount - 1}
            <input type="number" name="point" min="0" max="{experiment.PointCount - 1}" value="{view.Point}" required></label>
            <input type="hidden" name="from_ns" value="{view.FromNs}"><input type="hidden" name="to_ns" value="{view.ToNs}">
            <input type="hidden" name="envelopes" value="{(view.Envelopes ? "1" : "")}">
            <button>Show</button>
            </form>
            """,
            RefreshSeconds: 0);
    }

    private static string QueryOf(PulseView view) =>
        $"point={view.Point}&from_ns={view.FromNs}&to_ns={view.ToNs}&envelopes={(view.Envelopes ? "1" : "")}";
}
