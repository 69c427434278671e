using Microsoft.Data.Sqlite;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>Where a run stood after a batch.</summary>
public sealed record BatchRecord(
    int Index, CalibrationInForce Calibration, DateTimeOffset AcquiredAt, long ShotsDone, double? Accuracy, double? AccuracyError)
{
    /// <summary>Only of a listening.</summary>
    public HeardBatch? Heard { get; init; }
}

public sealed record StoredBatch(BatchRecord Record, ShotBatch Shots);

/// <summary>The runs' batches. They are read a page at a time, so that no reader holds much memory or a long transaction.</summary>
public sealed class BatchStore(Database database, CalibrationSnapshots snapshots)
{
    private const int RecordsPerPage = 1000;
    private const int BatchesPerPage = 8;

    public static void Append(SqliteConnection connection, Job job, BatchRecord record, ShotBatch batch)
    {
        BatchRequest request = batch.Request;
        int[] ones = batch.CountOnes(Discriminator.Of(record.Calibration.Values));
        connection.Execute(
            $"""
            INSERT INTO batches (
              job, batch, calibration, acquired_at, shots_done, accuracy, accuracy_error, first_shot, shots_per_point, points, ones, shots)
            VALUES (
              {job.Sequence}, {record.Index}, {CalibrationSnapshots.Save(connection, record.Calibration)}, {record.AcquiredAt},
              {record.ShotsDone}, {record.Accuracy}, {record.AccuracyError}, {request.FirstShot}, {request.ShotsPerPoint},
              {Sql.ToBlob<int>([.. request.Points])}, {Sql.ToBlob<int>(ones)}, {Sql.ToBlob(batch.Shots.Span)})
            """);
        if (record.Heard is { } heard)
        {
            connection.Execute(
                $"""
                INSERT INTO heard_batches (job, batch, first_shot_at, period_seconds, heard_shots, heard_ones)
                VALUES ({job.Sequence}, {record.Index}, {heard.FirstShotAt}, {heard.PeriodSeconds}, {heard.Shots}, {heard.Ones})
                """);
        }
    }

    /// <param name="end">Exclusive.</param>
    public IEnumerable<BatchRecord> Records(Job job, int start, int end) => Paged(start, end, RecordsPerPage, (from, to) => database.Query(
        $"""
        SELECT batch, calibration, acquired_at, shots_done, accuracy, accuracy_error, first_shot_at, period_seconds, heard_shots, heard_ones
        FROM batches LEFT JOIN heard_batches USING (job, batch)
        WHERE job = {job.Sequence} AND batch >= {from} AND batch < {to} ORDER BY batch
        """,
        ReadRecord));

    /// <param name="end">Exclusive.</param>
    public IEnumerable<StoredBatch> Batches(Job job, int start, int end) => Paged(start, end, BatchesPerPage, (from, to) => database.Query(
        $"""
        SELECT * FROM batches LEFT JOIN heard_batches USING (job, batch)
        WHERE job = {job.Sequence} AND batch >= {from} AND batch < {to} ORDER BY batch
        """,
        row => new StoredBatch(
            ReadRecord(row),
            new ShotBatch(
                new BatchRequest(row.Blob<int>("points"), (int)row.Integer("first_shot"), (int)row.Integer("shots_per_point"), job.Seed),
                row.Blob<IqShot>("shots")))));

    /// <summary>The counts of the batches that this record of the job knows of, each by its own calibration's discriminator.</summary>
    public PointTally Tally(Job job)
    {
        RunSummary summary = RunSummary.Of(job);
        PointTally tally = new(summary.Points);
        var counts = Paged(0, summary.Batches, RecordsPerPage, (from, to) => database.Query(
            $"SELECT shots_per_point, points, ones FROM batches WHERE job = {job.Sequence} AND batch >= {from} AND batch < {to}",
            row => (Shots: (int)row.Integer("shots_per_point"), Points: row.Blob<int>("points"), Ones: row.Blob<int>("ones"))));
        foreach ((int shots, int[] points, int[] ones) in counts)
        {
            for (int position = 0; position < points.Length; position++)
            {
                tally.Add(points[position], shots, ones[position]);
            }
        }

        return tally;
    }

    private static IEnumerable<T> Paged<T>(int start, int end, int pageSize, Func<int, int, List<T>> readPage)
    {
        for (int from = start; from < end; from += pageSize)
        {
            int to = Math.Min(from + pageSize, end);
            List<T> page = readPage(from, to);

            // An export must not pass for whole when its run has gone halfway through.
            if (page.Count != to - from)
            {
                throw new NotFoundException("The run was deleted while it was being read.");
            }

            foreach (T item in page)
            {
                yield return item;
            }
        }
    }

    private BatchRecord ReadRecord(SqliteDataReader row) => new(
        (int)row.Integer("batch"),
        snapshots[row.Integer("calibration")],
        row.Time("acquired_at")!.Value,
        row.Integer("shots_done"),
        row.Real("accuracy"),
        row.Real("accuracy_error"))
    {
        Heard = row.Real("first_shot_at") is { } start
            ? new HeardBatch(start, row.Real("period_seconds")!.Value, (int)row.Integer("heard_shots"), (int)row.Integer("heard_ones"))
            : null,
    };
}
