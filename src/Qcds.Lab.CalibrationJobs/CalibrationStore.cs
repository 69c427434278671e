using System.Collections.Immutable;
using Microsoft.Data.Sqlite;
using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.CalibrationJobs;

/// <summary>This device's calibration versions, and which one is in force. Only the store's owner changes that, so it is cached.</summary>
public sealed class CalibrationStore(Database database, LabIdentity lab, ConfiguredDevice config, TimeProvider time) : ICalibrationSource
{
    private readonly Lock _choosing = new();
    private volatile CalibrationChoice? _choice;

    public CalibrationChoice Choice => _choice ?? LoadChoice();

    public CalibrationInForce Current => Choice.InForce;

    /// <summary>The settings of this service's config.</summary>
    public LabSettings Settings { get; } = StoredSettings.Of(lab.ConfigJson);

    public Freshness Freshness => new(Choice.State, Settings, time.GetUtcNow());

    public IReadOnlyList<string> Warnings => [.. Choice.Warnings, .. Doubts];

    /// <summary>Why circuits may not score as they did, apart from edits of the config.</summary>
    public IEnumerable<string> Doubts => [.. Freshness.Warnings(), .. Choice.Setback is { } setback ? [setback] : Array.Empty<string>()];

    /// <exception cref="NotFoundException">This device has no such version.</exception>
    public CalibrationVersion this[long number] => number == 0
        ? CalibrationVersion.Of(config)
        : (List(1, number + 1) is [var found] && found.Number == number ? found : null)
            ?? throw new NotFoundException(
                $"The device {Require.Quote(lab.Device)} has no calibration version {number} in the store at {database.Folder}.");

    /// <summary>Newest first.</summary>
    public List<CalibrationVersion> List(int count, long before = long.MaxValue) => database.Query(
        $"""
        SELECT calibration_versions.*, config_json FROM calibration_versions
        LEFT JOIN jobs ON id = job_id AND measured_under_json IS NULL LEFT JOIN job_inputs ON job = sequence
        WHERE device = {lab.Device} AND version < {before} ORDER BY version DESC LIMIT {count}
        """,
        Read);

    /// <summary>A version with the edits of [device], and with how the device last answered to it.</summary>
    public CalibrationChoice AsChosen(long number, bool pinned)
    {
        CalibrationVersion version = this[number];
        ImmutableSortedDictionary<string, Verdict> verdicts = database.Query(
            $"SELECT verdicts_json FROM calibration_verdicts WHERE device = {lab.Device} AND version = {number}",
            row => StoredJson.Read<ImmutableSortedDictionary<string, Verdict>>(row.GetString(0))).SingleOrDefault(version.State.Verdicts);
        string setbacks = version.JobId is "" ? "" : string.Join(", ", Setbacks.Between(this[version.BasedOn].State, version.State));
        return CalibrationChoice.Of(version with { State = version.State with { Verdicts = verdicts } }, pinned, config) with
        {
            Setback = setbacks is "" ? null : $"The device has changed since calibration version {version.BasedOn}: {setbacks}. " +
                "Circuits may score less than they did.",
        };
    }

    /// <summary>Stores how the device has answered to a version, which from then on is what users of that version are told.</summary>
    public void SaveVerdicts(long number, IReadOnlyDictionary<string, Verdict> verdicts)
    {
        lock (_choosing)
        {
            database.Write(connection => SaveVerdicts(connection, number, verdicts));
            _choice = null;
        }
    }

    /// <summary>
    /// Stores values that were found elsewhere as a version. A routine whose main value is among them counts as measured.
    /// </summary>
    public (long Number, bool Applied, IReadOnlyList<string> Notes) Set(
        IReadOnlyDictionary<string, double> values, IReadOnlyDictionary<string, double> errors)
    {
        lock (_choosing)
        {
            List<string> notes = [];
            CalibrationState state = UserValues.LaidOver(Freshness, values, errors, notes);
            (long number, bool applied) =
                Add(Findings.Of(state, lab.Device, Choice.Version.Number, [UserValues.Routine], config), jobId: "");
            return (number, applied, notes);
        }
    }

    /// <summary>
    /// Stores what a job found, and puts it in force unless someone has pinned a version, or chosen another since the job began.
    /// </summary>
    /// <param name="alongside">Writes in the same transaction, given the version's number and whether it is put in force.</param>
    public (long Number, bool Applied) Add(Findings found, string jobId, Action<SqliteConnection, long, bool>? alongside = null)
    {
        lock (_choosing)
        {
            bool applied = !Choice.Pinned && Choice.Version.Number == found.BasedOn;
            long number = database.Write(connection =>
            {
                long next = connection.QueryInteger(
                    $"SELECT coalesce(max(version), 0) + 1 FROM calibration_versions WHERE device = {lab.Device}");
                connection.Execute(
                    $"""
                    INSERT INTO calibration_versions (
                      device, version, based_on, created_at, job_id, routines_json,
                      values_json, errors_json, accepted_at_json, configured_json, measured_under_json, correlations_json)
                    VALUES (
                      {lab.Device}, {next}, {found.BasedOn}, {time.GetUtcNow()}, {jobId}, {StoredJson.Write(found.Routines)},
                      {StoredJson.Write(found.Values)}, {StoredJson.Write(found.Errors)},
                      {StoredJson.Write(found.AcceptedAt)}, {StoredJson.Write(found.Configured)}, {StoredJson.Write(found.MeasuredUnder)},
                      {StoredJson.Write(found.Correlations ?? Correlations.None)})
                    """);
                SaveVerdicts(connection, next, found.Verdicts);
                if (applied)
                {
                    SaveChoice(connection, next, pinned: false, jobId is "" ? UserValues.Routine : $"job {jobId}");
                }

                alongside?.Invoke(connection, next, applied);
                return next;
            });
            _choice = null;
            return (number, applied);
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

    private static CalibrationVersion Read(SqliteDataReader row)
    {
        CalibrationState state = new(
            DeviceKey.FromValues(StoredJson.Read<Dictionary<string, double>>(row.Text("values_json"))),
            StoredJson.Read<ImmutableSortedDictionary<string, double>>(row.Text("errors_json")),
            StoredJson.Read<ImmutableSortedDictionary<string, DateTimeOffset>>(row.Text("accepted_at_json")));

        // Version 1 of the store kept no settings with a calibration, but it has the config of the job that made it.
        LabSettings ofItsJob = row["config_json"] is string configJson ? StoredSettings.Of(configJson) : LabSettings.None;
        state = state with
        {
            Correlations = StoredJson.Read<ImmutableSortedDictionary<string, double>>(row["correlations_json"] as string ?? "{}"),
            MeasuredUnder = row["measured_under_json"] is string json
                ? StoredJson.Read<ImmutableSortedDictionary<string, Dictionary<string, string>>>(json)
                : RoutineCatalog.InOrder.Where(routine => state.AcceptedAt.ContainsKey(routine.Name))
                    .ToImmutableSortedDictionary(routine => routine.Name, routine => ofItsJob.On(routine.Paths)),
        };
        return new(
            row.Integer("version"),
            row.Integer("based_on"),
            row.Time("created_at")!.Value,
            row.Text("job_id"),
            StoredJson.Read<string[]>(row.Text("routines_json")),
            state,
            StoredJson.Read<Dictionary<string, double>>(row.Text("configured_json")));
    }

    private void SaveVerdicts(SqliteConnection connection, long number, IReadOnlyDictionary<string, Verdict> verdicts) =>
        connection.Execute(
            $"""
            INSERT OR REPLACE INTO calibration_verdicts (device, version, verdicts_json)
            VALUES ({lab.Device}, {number}, {StoredJson.Write(verdicts)})
            """);

    private CalibrationChoice Choose(Func<CalibrationChoice, (long Number, bool Pinned)> choose, string by)
    {
        lock (_choosing)
        {
            (long number, bool pinned) = choose(Choice);
            CalibrationChoice chosen = AsChosen(number, pinned);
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
            return _choice ??= AsChosen(number, pinned);
        }
    }
}
