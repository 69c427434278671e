using nietras.SeparatedValues;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Runs.Export;

/// <summary>
/// A run as two tables and its provenance. Users' text goes only into the JSON, so no spreadsheet can take it for a formula.
/// An axis's name, which heads its column, has only letters, digits and underscores.
/// </summary>
public static class CsvExport
{
    public static OutputFile[] Files(StoredRun run, IEnumerable<StoredBatch> batches) =>
    [
        OutputFile.OfText("run.json", Provenance.Of(run).ToJsonString(StoredJson.Indented) + "\n"),
        new("points.csv", stream => WritePoints(stream, run)),
        new("shots.csv", stream => WriteShots(stream, batches, timed: run.Summary.Listening is not null)),
    ];

    public static SepWriter Writer(Stream stream, params string[] columns)
    {
        SepWriter writer = Sep.New(',').Writer().To(new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" });
        writer.Header.Add(columns);
        return writer;
    }

    /// <summary>For a classification this is itself a dataset file.</summary>
    private static void WritePoints(Stream stream, StoredRun run)
    {
        using SepWriter writer = Writer(stream);
        for (int point = 0; point < run.Tally.PointCount; point++)
        {
            using SepWriter.Row row = writer.NewRow();
            row["point"].Format(point);
            foreach ((int index, SweepAxis axis) in (run.Sweep?.Axes ?? []).Index())
            {
                row[axis.Name].Format(run.Sweep!.ValueOn(index, point));
            }

            if (run.Points is { } points)
            {
                row["alpha_x"].Format(points.Alphas[point].Real);
                row["alpha_p"].Format(points.Alphas[point].Imaginary);
            }

            if (run.Labels is { } labels)
            {
                row["label"].Set(labels[point].ToString());
            }

            if (run.Dataset?.Weights is { } weights)
            {
                row["weight"].Format(weights[point]);
            }

            row["shots"].Format(run.Tally.Shots[point]);
            row["ones"].Format(run.Tally.Ones[point]);
            row["fraction_ones"].Set(run.Tally.Shots[point] > 0 ? $"{run.Tally.FractionOnes(point)}" : "");
        }
    }

    private static void WriteShots(Stream stream, IEnumerable<StoredBatch> batches, bool timed)
    {
        string[] columns = ["point", "shot", "i_volts", "q_volts", "outcome", "batch", "calibration_version"];
        using SepWriter writer = Writer(stream, timed ? [.. columns, "unix_time_seconds"] : columns);
        foreach ((BatchRecord record, ShotBatch batch) in batches)
        {
            Discriminator discriminator = Discriminator.Of(record.Calibration.Values);
            for (int index = 0; index < batch.Shots.Length; index++)
            {
                (int position, int repetition) = Math.DivRem(index, batch.Request.ShotsPerPoint);
                IqShot shot = batch.Shots.Span[index];
                using SepWriter.Row row = writer.NewRow();
                row[0].Format(batch.Request.Points[position]);
                row[1].Format(batch.Request.FirstShot + repetition);
                row[2].Format(shot.I);
                row[3].Format(shot.Q);
                row[4].Format(discriminator.IsOne(shot) ? 1 : 0);
                row[5].Format(record.Index);
                row[6].Format(record.Calibration.Version);
                if (record.Heard is { } heard)
                {
                    row[7].Format(heard.TimeOf(index), "F6");
                }
            }
        }
    }
}
