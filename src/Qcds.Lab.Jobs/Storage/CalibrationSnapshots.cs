using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Jobs.Storage;

/// <summary>The calibrations that jobs and batches refer to, each stored once.</summary>
public sealed class CalibrationSnapshots(Database database)
{
    private readonly ConcurrentDictionary<long, CalibrationInForce> _read = new();

    public CalibrationInForce this[long id] => _read.GetOrAdd(id, _ => database.Query(
        $"SELECT * FROM calibration_snapshots WHERE id = {id}",
        row => new CalibrationInForce(
            row.Integer("version"),
            row.Text("origin"),
            DeviceKey.FromValues(StoredJson.Read<Dictionary<string, double>>(row.Text("values_json"))))).Single());

    /// <returns>The snapshot's id.</returns>
    public static long Save(SqliteConnection connection, CalibrationInForce calibration)
    {
        (long version, string origin, string values) =
            (calibration.Version, calibration.Origin, StoredJson.Write(DeviceKey.ToValues(calibration.Values)));
        connection.Execute(
            $"INSERT OR IGNORE INTO calibration_snapshots (version, origin, values_json) VALUES ({version}, {origin}, {values})");
        return connection.QueryInteger(
            $"SELECT id FROM calibration_snapshots WHERE version = {version} AND origin = {origin} AND values_json = {values}");
    }
}
