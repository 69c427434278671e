using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Runs.Listenings;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Views;

internal sealed class RunPresenter(RunArchive archive, BatchStore batches) : IJobPresenter
{
    /// <summary>A page and each of its figures ask for the same run in turn.</summary>
    private volatile StoredRun? _latest;

    public bool Presents(Job job) => job.Kind == RunJob.KindName;

    public string ResultOf(Job job) => RunSummary.Of(job) switch
    {
        { Estimate: { } estimate } => $"accuracy {Words.Accuracy(estimate)}",
        { Listening: { } heard } => ListeningTiles.ResultOf(heard),
        { Experiment: ResponseMap.Name } map => $"response map of {map.Points:N0} points",
        { Experiment: SequenceExperiment.Name } own => $"{own.Points:N0} sequences",
        { Experiment: PulseSweep.Name } sweep => $"sweep of {sweep.Points:N0} points",
        { Experiment: UnlabelledPoints.Name } points => $"{points.Points:N0} points without labels",
        _ => "",
    };

    public StoredRun RunOf(Job job)
    {
        if (_latest is { } kept && kept.Job.Id == job.Id && kept.Job.Revision >= job.Revision)
        {
            return archive.WithCurrentEntry(kept);
        }

        StoredRun run = archive.Get(job.Id);
        _latest = run;
        return run;
    }

    public RunCards CardsOf(StoredRun run) => new(run, batches);

    public JobView ViewOf(Job job, PulseView pulses, CancellationToken cancellation)
    {
        StoredRun run = RunOf(job);
        Circuit? circuit = (run.Request.Experiment as SensingExperiment)?.Circuit;
        IEnumerable<StoredBatch> shots = archive.ShotsOf(run, cancellation);
        ListeningSummary? heard = run.Summary.Listening;
        string question = "Queue a response map of this circuit? It takes 3,000 points of 128 shots.";
        return new JobView
        {
            ProgressUnit = "shots",
            IsEndless = heard is { UntilCancelled: true },
            Tiles = heard is not null ? ListeningTiles.Of(heard, job) : run.Labels is null ? null : Estimate(run.Summary.Estimate, job),
            Actions = Html.If(run.Labels is not null, Button($"{UrlOf(job)}/map", "Run its response map", question)),
            Sections = [new Section("figures", null, CardsOf(run).All(pulses))],
            Files =
            [
                Hdf5Export.File(run, shots),
                .. CsvExport.Files(run, shots),
                .. circuit is null ? [] : new[] { OutputFile.OfText("circuit.json", CircuitFile.ToJson(circuit)) },
            ],
            Facts =
            [
                ("Circuit", Html.If(circuit is not null, $"{circuit?.Source}, {circuit?.Size}")),
                ("Dataset", Html.If(run.Request.Experiment is Classification or UnlabelledPoints, $"{run.Points?.Source}")),
                ("Axes", Html.If(run.Sweep is not null, $"{string.Join("; ", (run.Sweep?.Axes ?? []).Select(axis => axis.Summary()))}")),
                .. heard is null ? [] : ListeningTiles.Facts(heard),
                ("Shots", Html.If(heard is null, $"{run.Summary.Points:N0} points × {run.Summary.ShotsPerPoint:N0}")),
                ("Instrument time", Html.If(heard is not { UntilCancelled: true }, $"{Words.Span(job.ExpectedSeconds)} for all shots")),
                ("Calibration", Html.Of($"{string.Join(", then ", run.Calibrations.Select(calibration => calibration.Origin))}")),
                ("Software", Html.Of($"{run.Input.SoftwareVersion}")),
            ],
        };
    }

    private static Html Estimate(AccuracyEstimate? estimate, Job job)
    {
        if (estimate is null)
        {
            return Tile("accuracy", "Accuracy", $"–", $"once each class has shots");
        }

        Html interval = $"95% interval {estimate.IntervalLow:F4} to {estimate.IntervalHigh:F4}";
        Html errors = $"± {estimate.PAError:F3}, ± {estimate.PBError:F3}, uncorrected";
        return
            $"""
            {Tile("accuracy", job.IsSimulated ? "Accuracy, simulated" : "Accuracy", $"{Words.Accuracy(estimate)}", interval)}
            {Tile("fractions", "Fraction of ones, A and B", $"{estimate.PA:F3}, {estimate.PB:F3}", errors)}
            """;
    }
}
