using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Figures.Experiments;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;
using Qcds.Lab.TrainingJobs;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Views;

internal sealed class TrainingPresenter(TrainingArchive archive, JobStore jobs, PulseSettings settings) : IJobPresenter
{
    public bool Presents(Job job) => job.Kind == TrainingJob.KindName;

    public string ResultOf(Job job) => job.Message;

    public JobView ViewOf(Job job, PulseView pulses, CancellationToken cancellation)
    {
        IReadOnlyList<CurvePoint> curve = archive.CurveOf(job);
        string subject = $"training {job.Id}";
        bool shaped = curve is [{ IsShaped: true }, ..];
        var places = curve.Select(place => (place.Evaluations, place.Stage.Word(), place.DepthWords, place.Accuracy));
        FigureCard progress = new(
            "training",
            "The training curve",
            $"{job.Id}-r{job.Revision}",
            curve.Count == 0 ? null : _ => TrainingFigures.Curve([.. places], job.Total))
        { Subtitle = $"{(shaped ? "Simulated with the qubit's relaxation, before readout errors" : CircuitCards.PulseModel)} · {subject}" };
        Html best = Tile(
            "accuracy",
            "Best so far, simulated",
            $"{(curve.Count == 0 ? "–" : $"{curve[^1].Accuracy:F4}")}",
            $"{(shaped ? "before readout errors" : "pulse model")}, on the fitted points");
        JobView view = new()
        {
            ProgressUnit = "evaluations",
            Tiles = best,
            Sections = [new Section("figures", null, [progress with { IsWide = true }])],
        };

        // The circuit of a job that was resumed is behind its curve.
        if (job.IsActive || archive.OutcomeOf(job) is not { } outcome)
        {
            return view;
        }

        Circuit circuit = outcome.ToCircuit(job);
        TrainingRecord record = circuit.Training!;
        Dataset dataset = TrainingRequest.FromJson(jobs.InputOf(job).RequestJson).Dataset;
        CalibrationInForce calibration = new(outcome.CalibrationVersion, outcome.CalibrationOrigin, record.Calibration);
        var scores = outcome.DepthScores.Select(score => (CurvePoint.WordsFor(score.Depth, score.SecondDepth), score.HeldOutAccuracy));
        CircuitCards cards = new(calibration, settings, subject, progress.Version);
        FigureCard depths = new(
            "depths",
            "The accuracy under noise at each depth",
            progress.Version,
            _ => TrainingFigures.Depths([.. scores]))
        { IsWide = true, Subtitle = $"Simulated by the noisy model, with readout errors · {subject}" };
        string detections = Shown(record.PredictedPB, 4);
        FigureCard[] choice = outcome.DepthScores.Count > 1 ? [depths] : [];
        return view with
        {
            Tiles = $"""
                {Tile("accuracy", "Expected of a run, simulated", $"{Shown(record.PredictedAccuracy, 4)}", $"{Shown(record.PulseAccuracy, 4)} without any noise")}
                {Tile("photons", "Photons in the probe", $"{Shown(record.PhotonNumber, 2)}", $"{CurvePoint.WordsFor(circuit)}")}
                """,
            Sections = [new Section("figures", null, [progress, cards.Response(circuit, dataset), .. choice, cards.Probe(circuit)])],
            Files = [OutputFile.OfText("circuit.json", outcome.CircuitJson)],
            Facts =
            [
                ("Dataset", Html.Of($"{dataset.Points.Source}, {dataset.Count:N0} points")),
                ("False-alarm rate", Html.If(record.FalseAlarm is not null, $"{record.FalseAlarm?.Rate}, detecting {detections}")),
                ("Recipe", Html.Of($"{record.Recipe}")),
                ("Calibration", Html.Of($"{outcome.CalibrationOrigin}")),
            ],
        };
    }

    private static string Shown(double figure, int decimals) => double.IsNaN(figure) ? "–" : figure.ToString($"F{decimals}", null);
}
