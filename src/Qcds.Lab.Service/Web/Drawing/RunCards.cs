using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Figures;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Figures.Experiments;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Service.Web.Drawing;

/// <summary>The figures of a stored run.</summary>
internal sealed class RunCards(StoredRun run, BatchStore batches)
{
    /// <summary>The I/Q figure reads no more than this, however long the run.</summary>
    private const int MostBatchesRead = 8;

    /// <summary>The ROC curve takes the latest batches that hold about this many shots.</summary>
    private const int MostShotsOfRoc = 1_000_000;

    /// <summary>At the calibration that the run's latest batch used.</summary>
    public CircuitCards Circuit { get; } =
        new(run.Calibrations[^1], run.Request.Pulses, $"run {run.Job.Id}", $"{run.Job.Id}-c{run.Calibrations[^1].Values.GetHashCode():x}");

    public FigureCard[] All(PulseView view) => run.Request.Experiment switch
    {
        Classification task =>
        [
            Live("accuracy", "The running accuracy", _ => Accuracy(task), hasData: run.Summary.Estimate is not null),
            Circuit.Response(task.Circuit, task.Dataset),
            Live(
                "dataset", "The dataset, coloured by outcome", _ => OutcomeFigures.Dataset(task.Dataset, run.Tally)) with { IsWide = true },
            Readout(),
            Roc(task),
            Circuit.Probe(task.Circuit),
            Circuit.Pulses(task, view),
        ],
        ResponseMap map =>
        [
            Live("response", "The response map", _ => Response(map.Grid)),
            Circuit.Response(map.Circuit, map.Grid.Radius, overlay: null),
            Readout(),
            Circuit.Probe(map.Circuit),
            Circuit.Pulses(map, view),
        ],
        UnlabelledPoints task =>
        [
            Live("points", "The points, coloured by outcome", _ => OutcomeFigures.Unlabelled(task.Points, run.Tally)),
            Circuit.Response(task.Circuit, CircuitCards.RadiusOf(task.Points), overlay: null),
            Readout(),
            Circuit.Probe(task.Circuit),
            Circuit.Pulses(task, view),
        ],
        Listening listening =>
        [
            Live("share", "The share of class B against time", _ => Share()) with { IsWide = true },
            Readout(),
            Circuit.Pulses(listening, view),
        ],
        PulseSweep sweep =>
        [
            Live("sweep", "The outcomes over the sweep's axes", _ => Sweep(sweep)) with { IsWide = true },
            Readout(),
            Circuit.Pulses(sweep, view),
        ],
        var sequences =>
        [
            Live("outcomes", "The outcome of each sequence", _ => OutcomeFigures.Sequences(run.Tally)) with { IsWide = true },
            Readout(),
            Circuit.Pulses(sequences, view),
        ],
    };

    private FigureCard Live(string name, string description, Func<CancellationToken, Figure> build, bool hasData = true) =>
        new(name, description, $"{run.Job.Id}-b{run.Batches.Count}", hasData && run.Batches.Count > 0 ? build : null)
        {
            Subtitle = FigureCard.SubtitleOf(run.Job),
        };

    private Figure Accuracy(Classification task) => AccuracyFigure.Of(
        [
            .. run.Batches.Where(batch => batch.Accuracy is not null)
                .Select(batch => (batch.ShotsDone, batch.Accuracy!.Value, batch.AccuracyError!.Value)),
        ],
        run.Job.Total,
        TrainingRecordFile.Known(task.Circuit.Training?.PredictedAccuracy ?? double.NaN));

    private Figure Share() => ShareFigure.Of(
        [
            .. from batch in run.Batches
               let heard = batch.Heard!
               select (heard.FirstShotAt, heard.TimeOf(heard.Shots), heard.Shots, heard.Ones),
        ],
        run.Summary.Listening is { Share: not null } summary ? summary.Confusion!.Rates : null);

    private Figure Sweep(PulseSweep sweep) =>
        SweepFigure.Of([.. sweep.Axes.Select(axis => (new Axis(axis.Name, axis.Unit), axis.Values))], run.Tally);

    private Figure Response(PolarGrid grid) => OutcomeFigures.ResponseMap(
        "Response map",
        "fraction of ones",
        grid.Radius,
        grid.Radii,
        [.. Enumerable.Range(0, run.Tally.PointCount).Select(run.Tally.FractionOnes)]);

    private FigureCard Roc(Classification task)
    {
        Figure Build(CancellationToken cancellation)
        {
            Discriminator own = Discriminator.Of(run.Batches[^1].Calibration.Values);
            int first = run.Batches.First(batch => batch.ShotsDone > run.Batches[^1].ShotsDone - MostShotsOfRoc).Index;
            StoredBatch[] latest = [.. batches.Batches(run.Job, first, run.Batches.Count)];
            PointTally tally = new(task.PointCount);
            Array.ForEach(latest, batch => batch.Shots.AddTo(tally, own));
            cancellation.ThrowIfCancellationRequested();
            return RocFigure.Of(
                RunRoc.Of(task.Dataset, tally, latest, own).Points(),
                new RocPoint(own.ThresholdVolts, run.Summary.Estimate!.PA, run.Summary.Estimate.PB),
                task.Circuit.Training?.FalseAlarm?.Rate,
                tally.TotalShots,
                run.Job.Done);
        }

        return Live("roc", "The ROC curve with the operating point", Build, run.Summary.Estimate is not null) with { IsWide = true };
    }

    /// <summary>Only batches at the latest calibration, since the one threshold drawn must be theirs.</summary>
    private FigureCard Readout() => Live("readout", "The I/Q shots with the threshold", _ =>
    {
        BatchRecord latest = run.Batches[^1];
        List<(IqShot, ClassLabel?)> shots =
        [
            .. from record in run.Batches.Where(batch => batch.Calibration == latest.Calibration).ToArray().Thinned(MostBatchesRead)
               from batch in batches.Batches(run.Job, record.Index, record.Index + 1)
               from point in batch.Shots.Request.Points.Index()
               from shot in batch.Shots.ShotsAt(point.Index).ToArray()
               select (shot, run.Labels?[point.Item]),
        ];
        return ShotFigure.Of(shots, Discriminator.Of(latest.Calibration.Values), run.Job.Done);
    }) with
    { IsWide = true };
}
