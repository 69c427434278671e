using nietras.SeparatedValues;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Training.Tuning;

namespace Qcds.Lab.TrainingJobs.Tuning;

/// <summary>Reads what tuning jobs have stored.</summary>
public sealed class TuningArchive(JobStore store, BatchStore batches)
{
    internal const string PlanOutput = "plan";
    internal const string MeasurementsOutput = "measurements";
    internal const string CircuitOutput = "circuit";

    private static readonly string[] ShotColumns =
        ["batch", "measurement", "stage", "point", "alpha_x", "alpha_p", "label", "i_volts", "q_volts", "outcome", "calibration_version"];

    /// <summary>Each knob's turn in its own unit.</summary>
    public static IEnumerable<KeyValuePair<string, double>> TurnsOf(TuningPlan plan, TuningMeasurement measurement) =>
        plan.Knobs.Zip(measurement.Setting, (knob, misses) => KeyValuePair.Create(knob.Name, knob.TypicalMiss * misses));

    public TuningRequest RequestOf(Job job) => TuningRequest.FromJson(store.InputOf(job).RequestJson);

    /// <summary>Null until the curvature has been computed.</summary>
    public TuningPlan? PlanOf(Job job) => store.OutputOf(job, PlanOutput) is { } json ? StoredJson.Read<TuningPlan>(json) : null;

    public IReadOnlyList<TuningMeasurement> MeasurementsOf(Job job) =>
        StoredJson.Read<TuningMeasurement[]>(store.OutputOf(job, MeasurementsOutput) ?? "[]");

    /// <summary>Null until the job has completed, since an unchecked candidate might be worse than what was given.</summary>
    public string? CircuitJsonOf(Job job) => store.OutputOf(job, CircuitOutput);

    /// <summary>Every stored shot, with the measurement that it is part of. That is empty for one that is still being made.</summary>
    public OutputFile ShotsOf(Job job) => new("shots.csv", stream =>
    {
        Dataset dataset = RequestOf(job).Dataset;
        Dictionary<int, (int Index, TuningStage Stage)> owners = MeasurementsOf(job)
            .SelectMany((measurement, index) => measurement.Batches.Select(batch => (batch, (index, measurement.Stage))))
            .ToDictionary();
        using SepWriter writer = CsvExport.Writer(stream, ShotColumns);
        foreach ((BatchRecord record, ShotBatch batch) in BatchesOf(job))
        {
            Discriminator discriminator = Discriminator.Of(record.Calibration.Values);
            bool isOwned = owners.TryGetValue(record.Index, out (int Index, TuningStage Stage) owner);
            (string measurement, string stage) = isOwned ? ($"{owner.Index}", owner.Stage.Word()) : ("", "");
            for (int index = 0; index < batch.Shots.Length; index++)
            {
                (int point, IqShot shot) = (batch.Request.Points[index / batch.Request.ShotsPerPoint], batch.Shots.Span[index]);
                using SepWriter.Row row = writer.NewRow();
                row[0].Format(record.Index);
                row[1].Set(measurement);
                row[2].Set(stage);
                row[3].Format(point);
                row[4].Format(dataset.Points.Alphas[point].Real);
                row[5].Format(dataset.Points.Alphas[point].Imaginary);
                row[6].Set(dataset.Labels[point].ToString());
                row[7].Format(shot.I);
                row[8].Format(shot.Q);
                row[9].Format(discriminator.IsOne(shot) ? 1 : 0);
                row[10].Format(record.Calibration.Version);
            }
        }
    });

    internal IEnumerable<StoredBatch> BatchesOf(Job job) => batches.Batches(job, 0, TuningSummary.Of(job).Batches);
}
