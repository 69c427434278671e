using System.Globalization;
using Qcds.Lab.Figures.Experiments;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;
using Qcds.Lab.Training.Tuning;
using Qcds.Lab.TrainingJobs.Tuning;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Views;

internal sealed class TuningPresenter(TuningArchive archive) : IJobPresenter
{
    public bool Presents(Job job) => job.Kind == TuningJob.KindName;

    public string ResultOf(Job job) => job.Message;

    public JobView ViewOf(Job job, PulseView pulses, CancellationToken cancellation)
    {
        (TuningRequest request, IReadOnlyList<TuningMeasurement> measurements) = (archive.RequestOf(job), archive.MeasurementsOf(job));
        FigureCard progress = new(
            "tuning",
            "The accuracy of each measurement, and the knobs",
            $"{job.Id}-m{measurements.Count}",
            measurements.Count == 0 ? null : _ => Draw(job, archive.PlanOf(job)!, measurements))
        { IsWide = true, Subtitle = FigureCard.SubtitleOf(job) };
        string title = job.IsSimulated ? "Accuracy, simulated" : "Accuracy";
        OutputFile[] circuit = archive.CircuitJsonOf(job) is { } json ? [OutputFile.OfText("circuit.json", json)] : [];
        return new JobView
        {
            ProgressUnit = "shots",
            Tiles = TuningSummary.Of(job).Outcome is { } outcome
                ? Tiles(title, outcome)
                : Tile("accuracy", title, $"–", $"once it completes"),
            Sections = [new Section("figures", null, [progress])],
            Files = [.. circuit, archive.ShotsOf(job)],
            Facts =
            [
                ("Circuit", Html.Of($"{request.Circuit.Source}, {request.Circuit.Size}")),
                ("Dataset", Html.Of($"{request.Dataset.Points.Source}, {request.Dataset.Count:N0} points")),
                ("Shots", Html.Of($"at most {request.MaxShots:N0}")),
            ],
        };
    }

    /// <summary>To two digits, and without an exponent.</summary>
    private static decimal Rounded(double value) => decimal.Parse($"{value:G2}", NumberStyles.Float, CultureInfo.CurrentCulture);

    private static Html Tiles(string title, TuningOutcome outcome)
    {
        Html after = $"{outcome.Accuracy:F4} ± {outcome.AccuracyError:F4}";
        Html before = $"{outcome.AccuracyBefore:F4} ± {outcome.AccuracyBeforeError:F4}";
        string verdict = outcome.Improved ? "the tuned protocol is better" : "nothing better was found, so it is kept";
        return
            $"""
            {Tile("accuracy", title, after, $"from shots that it was not tuned on")}
            {Tile("before", "As it was given", before, $"{verdict}")}
            """;
    }

    private static Figures.Charts.Figure Draw(Job job, TuningPlan plan, IReadOnlyList<TuningMeasurement> measurements)
    {
        TuningFigure.Measurement[] Of(TuningStage stage) =>
        [
            .. measurements.Where(each => each.Stage == stage)
                .Select(each => new TuningFigure.Measurement((each.Batches[^1] + 1.0) * plan.Budget.BatchShots, each.Accuracy, each.Error)),
        ];
        TuningMeasurement latest = measurements[^1];
        IEnumerable<string> turns = TuningArchive.TurnsOf(plan, latest).Select(turn => $"{turn.Key} = {Rounded(turn.Value)}");
        return TuningFigure.Of(
            (Of(TuningStage.Probe), Of(TuningStage.Given), Of(TuningStage.Candidate), Of(TuningStage.Result)),
            job.Total,
            [.. turns.Zip(latest.Setting)]);
    }
}
