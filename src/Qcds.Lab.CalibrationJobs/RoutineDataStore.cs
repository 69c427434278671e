using Microsoft.Data.Sqlite;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.CalibrationJobs;

public sealed record StoredRoutineData(RoutineData Data, DateTimeOffset TakenAt);

/// <summary>The shots of every routine that a calibration job has finished, accepted or not.</summary>
public sealed class RoutineDataStore(Database database)
{
    public static void Append(SqliteConnection connection, Job job, RoutineData data, DateTimeOffset takenAt)
    {
        Played played = new(
            DeviceKey.ToValues(data.Belief),
            data.Arguments.Values,
            [
                .. data.Acquisitions.Select(each => new Program(
                    each.Name,
                    DeviceKey.ToValues(each.Belief),
                    each.Pulses,
                    each.Columns,
                    each.PointCount,
                    each.ShotsPerPoint,
                    each.Trace.Length)),
            ]);
        byte[] shots = Sql.ToBlob<IqShot>([.. data.Acquisitions.SelectMany(each => each.Shots.Concat(each.Trace))]);
        connection.Execute(
            $"""
            INSERT INTO calibration_data (job, routine, taken_at, played_json, shots)
            VALUES ({job.Sequence}, {data.Routine}, {takenAt}, {StoredJson.Write(played)}, {shots})
            """);
    }

    /// <summary>Each try of the routine, oldest first.</summary>
    public List<StoredRoutineData> Of(Job job, string routine) =>
        database.Query($"SELECT * FROM calibration_data WHERE job = {job.Sequence} AND routine = {routine} ORDER BY id", Read);

    private static StoredRoutineData Read(SqliteDataReader row)
    {
        Played played = StoredJson.Read<Played>(row.Text("played_json"));
        IqShot[] shots = row.Blob<IqShot>("shots");
        List<Acquisition> acquisitions = [];
        int start = 0;
        foreach (Program program in played.Programs)
        {
            int end = start + (program.Points * program.ShotsPerPoint);
            acquisitions.Add(new(
                program.Name,
                DeviceKey.FromValues(program.Belief),
                program.Pulses,
                program.Columns,
                program.ShotsPerPoint,
                shots[start..end])
            {
                Trace = shots[end..(end + program.TraceSamples)],
            });
            start = end + program.TraceSamples;
        }

        return new(
            new RoutineData(row.Text("routine"), DeviceKey.FromValues(played.Belief), new(played.Parameters), acquisitions),
            row.Time("taken_at")!.Value);
    }

    private sealed record Played(Dictionary<string, double> Belief, IReadOnlyDictionary<string, double> Parameters, Program[] Programs);

    /// <param name="TraceSamples">They follow its shots in the blob.</param>
    private sealed record Program(
        string Name,
        Dictionary<string, double> Belief,
        PulseSettings Pulses,
        IReadOnlyDictionary<string, double[]> Columns,
        int Points,
        int ShotsPerPoint,
        int TraceSamples = 0);
}
