using System.Collections.Immutable;
using Microsoft.Data.Sqlite;
using Qcds.Lab.Calibration;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Runs.Storage;

namespace Qcds.Lab.Runs.Calibrations;

/// <summary>This device's calibration versions, and which one is in force. Only the store's owner changes that, so it is cached.</summary>
internal sealed class CalibrationStore(Database database, LabIdentity lab, ConfiguredDevice config, TimeProvider time) : ICalibrationSource
{
    private readonly Lock _choosing = new();
    private volatile CalibrationChoice? _choice;

    public CalibrationChoice Choice => _choice ?? LoadChoice();

    public CalibrationInForce Current => Choice.InForce;

    public IReadOnlyList<string> Warnings => Choice.Warnings;

    /// <exception cref="NotFoundException">This device has no such version.</exception>
    public CalibrationVersion this[long number] => number == 0
        ? CalibrationVersion.Of(config)
        : database.Query($"SELECT * FROM calibration_versions WHERE device = {lab.Device} AND version = {number}", Read).SingleOrDefault()
            ?? throw new NotFoundException(
                $"The device {Require.Quote(lab.Device)} has no calibration version {number} in the store at {database.Folder}.");

    /// <summary>Newest first.</summary>
    public List<CalibrationVersion> List(int count, long before = long.MaxValue) => database.Query(
        $"SELECT * FROM calibration_versions WHERE device = {lab.Device} AND version < {before} ORDER BY version DESC LIMIT {count}", Read);

    /// <summary>
    /// Stores what a job found, and puts it in force unless someone has pinned a version, or chosen another since the job began.
    /// </summary>
    /// <param name="alongside">Writes in the same transaction, given the version's number and whether it is put in force.</param>
    public void Add(Findings found, string jobId, Action<SqliteConnection, long, bool> alongside)
    {
        lock (_choosing)
        {
            bool applied = !Choice.Pinned && Choice.Version.Number == found.BasedOn;
            database.Write(connection =>
            {
                long next = connection.QueryInteger(
                    $"SELECT coalesce(max(version), 0) + 1 FROM calibration_versions WHERE device = {lab.Device}");
                connection.Execute(
                    $"""
                    INSERT INTO calibration_versions (
                      device, version, based_on, created_at, job_id, routines_json,
                      values_json, errors_json, accepted_at_json, configured_json)
                    VALUES (
                      {lab.Device}, {next}, {found.BasedOn}, {time.GetUtcNow()}, {jobId}, {StoredJson.Write(found.Routines)},
                      {StoredJson.Write(found.Values)}, {StoredJson.Write(found.Errors)},
                      {StoredJson.Write(found.AcceptedAt)}, {StoredJson.Write(found.Configured)})
                    """);
                if (applied)
                {
                    SaveChoice(connection, next, pinned: false, $"job {jobId}");
                }

                alongside(connection, next, applied);
            });
            _choice = null;
        }
    }

    /// <param name="number">Null for the version in force.</param>
    public CalibrationChoice Pin(long? number, string by) => Choose(now => (number ?? now.Version.Number, true), by);

    public CalibrationChoice Unpin(string by) => Choose(now => (now.Version.Number, false), by);

    /// <param name="number">Null for the version that the one in force was based on.</param>
    public CalibrationChoice RollBack(long? number, string by) => Choose(
        now => now switch
        {
            { Pinned: true } => throw new BadInputException(
                "rollback", $"version {now.Version.Number} is pinned. Unpin it first, or pin the other version."),
            { Version.Number: 0 } when number is null =>
                throw new BadInputException("rollback", "[device] of the config is in force, and nothing comes before it."),
            _ => (number ?? now.Version.BasedOn, false),
        },
        by);

    private static CalibrationVersion Read(SqliteDataReader row) => new(
        row.Integer("version"),
        row.Integer("based_on"),
        row.Time("created_at")!.Value,
        row.Text("job_id"),
        StoredJson.Read<string[]>(row.Text("routines_json")),
        new CalibrationState(
            DeviceKey.FromValues(StoredJson.Read<Dictionary<string, double>>(row.Text("values_json"))),
            StoredJson.Read<ImmutableSortedDictionary<string, double>>(row.Text("errors_json")),
            StoredJson.Read<ImmutableSortedDictionary<string, DateTimeOffset>>(row.Text("accepted_at_json"))),
        StoredJson.Read<Dictionary<string, double>>(row.Text("configured_json")));

    private CalibrationChoice Choose(Func<CalibrationChoice, (long Number, bool Pinned)> choose, string by)
    {
        lock (_choosing)
        {
            (long number, bool pinned) = choose(Choice);
            CalibrationChoice chosen = CalibrationChoice.Of(this[number], pinned, config);
            database.Write(connection => SaveChoice(connection, number, pinned, by));
            return _choice = chosen;
        }
    }

    private void SaveChoice(SqliteConnection connection, long number, bool pinned, string by) => connection.Execute(
        $"""
        INSERT INTO calibration_choices (device, version, pinned, chosen_at, chosen_by)
        VALUES ({lab.Device}, {number}, {pinned}, {time.GetUtcNow()}, {by})
        """);

    private CalibrationChoice LoadChoice()
    {
        lock (_choosing)
        {
            (long number, bool pinned) = database.Query(
                $"SELECT * FROM calibration_choices WHERE device = {lab.Device} ORDER BY id DESC LIMIT 1",
                row => (row.Integer("version"), row.Integer("pinned") != 0)).SingleOrDefault();
            return _choice ??= CalibrationChoice.Of(this[number], pinned, config);
        }
    }
}
