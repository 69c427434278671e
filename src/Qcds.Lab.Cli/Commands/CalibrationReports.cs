using System.Text.Json;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Commands;

/// <summary>How calibrations are shown, as JSON and as text.</summary>
internal static class CalibrationReports
{
    /// <summary>Why a report is not accepted: a rejected fit, or a job that did not get to its end.</summary>
    public static string Reason(V1.CalibrationReport report) =>
        report.Reason is ""
            ? $"The job {report.Job.JobId} is {report.Job.State.Word()}. {report.Job.Message}".TrimEnd()
            : report.Reason;

    public static string Stored(long version, bool applied) =>
        $"Version {version} is stored{(applied ? " and in force" : ", but not in force")}.";

    public static JsonObject ToJson(V1.CalibrationReport report)
    {
        JsonObject fields = report.Job is null ? [] : Reports.ToJson(report.Job);
        fields["accepted"] = report.Accepted;
        if (!report.Accepted)
        {
            fields["reason"] = Reason(report);
        }

        fields["values"] = Numbers(report.Values);
        fields["errors"] = Numbers(report.Errors);
        fields["version"] = report.Version > 0 ? report.Version : null;
        fields["applied"] = report.Applied;
        fields["instrument_seconds"] = report.InstrumentSeconds;
        fields["routines"] = new JsonArray([.. report.Routines.Select(ToJson)]);
        fields["stale_circuits"] = ToJson(report.StaleCircuits);
        return fields;
    }

    public static JsonObject ToJson(V1.CurrentCalibration current)
    {
        JsonObject fields = Reports.ToJson(current.InForce);
        fields["errors"] = Numbers(current.Errors);
        fields["device"] = current.Device;
        fields["pinned"] = current.Pinned;
        fields["warnings"] = Output.Texts(current.Warnings);
        fields["stale_circuits"] = ToJson(current.StaleCircuits);
        fields["routines"] = new JsonArray([.. current.Routines.Select(each =>
            new JsonObject { ["routine"] = each.Routine, ["standing"] = Word(each.Standing), ["reason"] = each.Reason })]);
        return fields;
    }

    public static JsonObject ToJson(V1.CalibrationVersion version) => new()
    {
        ["version"] = version.Version,
        ["based_on"] = version.BasedOn,
        ["created_at"] = version.CreatedAt.ToDateTimeOffset(),
        ["job_id"] = version.JobId,
        ["routines"] = Output.Texts(version.Routines),
        ["values"] = Numbers(version.Values),
        ["errors"] = Numbers(version.Errors),
    };

    public static JsonObject ToJson(V1.DiffCalibrationsResponse diff) => new()
    {
        ["from_version"] = diff.FromVersion,
        ["to_version"] = diff.ToVersion,
        ["changes"] = new JsonObject(diff.Changes.Select(change =>
            KeyValuePair.Create(
                change.Key, (JsonNode?)new JsonObject { ["before"] = ToJson(change.Before), ["after"] = ToJson(change.After) }))),
    };

    public static IEnumerable<string> Lines(V1.CalibrationReport report)
    {
        string outcome = report switch
        {
            { Job: null } => "Nothing was stored." + (report.Accepted ? " To use these values, add --apply." : ""),
            { Version: 0 } => "The calibration stays as it was.",
            _ => Stored(report.Version, report.Applied),
        };
        return
        [
            .. report.Routines.SelectMany(Lines),
            "",
            .. Output.Table(
                report.Job is { } job ? ["Job", $"{job.JobId}  {job.State.Word()}"] : null,
                report.InstrumentSeconds > 0 ? ["Driver", Reports.DriverWords(report.Job!.Driver, report.Job.Simulated)] : null,
                report.InstrumentSeconds > 0 ? ["Time", $"{Output.Duration(report.InstrumentSeconds)} on an instrument"] : null,
                ["Result", outcome]),
        ];
    }

    public static IEnumerable<string> Lines(V1.CurrentCalibration current) =>
    [
        $"In force for {current.Device}: {current.InForce.Origin}{(current.Pinned ? " (pinned)" : "")}",
        .. Output.Table(current.InForce.Values.Select(
            value => new[] { "", value.Key, Words(value.Value, current.Errors.GetValueOrDefault(value.Key)) })),
        .. Output.Table(current.Routines.GroupBy(each => each.Standing, each => each.Routine).Select(
            routines => new[] { $"{Word(routines.Key).Replace('-', ' ')}:", string.Join(", ", routines) })),
        .. current.StaleCircuits.Select(circuit => $"Retrain {circuit.Name}: {circuit.Reason}"),
    ];

    public static IEnumerable<string> Lines(V1.DiffCalibrationsResponse diff) => diff.Changes.Count == 0
        ? [$"Versions {diff.FromVersion} and {diff.ToVersion} have the same values."]
        : Output.Table(diff.Changes
            .Select(change => new[] { change.Key, Words(change.Before), Words(change.After) })
            .Prepend(["key", $"version {diff.FromVersion}", $"version {diff.ToVersion}"]));

    private static IEnumerable<string> Lines(V1.RoutineResult routine)
    {
        string Row(string name, string text) => $"    {name,-30}  {text}";
        string fit = routine.HasReducedChiSquare ? $"  (reduced χ² {routine.ReducedChiSquare:F2})" : "";
        return
        [
            $"{routine.Routine}: {routine.Status.Word()}{(routine.Reason is "" ? fit : $", {routine.Reason}")}",
            .. routine.Values.Select(value => Row(value.Key, Words(value.Value))),
            .. routine.Routine == CatRoutine.Id
                ? DepthTable(routine.Details).Select(line => $"    {line}")
                : routine.Details.Select(detail => Row($"({detail.Key})", Words(detail.Value))),
            .. routine.Notes.Select(note => $"    {note}"),
        ];
    }

    /// <summary>The cat's details are named depth_NN_figure.</summary>
    private static IEnumerable<string> DepthTable(IDictionary<string, V1.Measured> details)
    {
        var cells = details.Select(detail => (Name: detail.Key.Split('_', 3), Text: Words(detail.Value))).ToList();
        IEnumerable<string[]> rows =
            cells.GroupBy(cell => cell.Name[1].TrimStart('0'), cell => cell.Text, (depth, row) => row.Prepend(depth).ToArray());
        return cells.Count == 0 ? [] : Output.Table(rows.Prepend(["depth", .. cells.Select(cell => cell.Name[2]).Distinct()]));
    }

    private static JsonObject ToJson(V1.RoutineResult routine) => new()
    {
        ["routine"] = routine.Routine,
        ["status"] = routine.Status.Word(),
        ["reason"] = routine.Reason is "" ? null : routine.Reason,
        ["values"] = ToJson(routine.Values),
        ["details"] = ToJson(routine.Details),
        ["reduced_chi_square"] = routine.HasReducedChiSquare ? routine.ReducedChiSquare : null,
        ["notes"] = Output.Texts(routine.Notes),
        ["instrument_seconds"] = routine.InstrumentSeconds,
    };

    private static JsonArray ToJson(IEnumerable<V1.StaleCircuit> circuits) =>
        [
            .. circuits.Select(
                circuit => new JsonObject { ["name"] = circuit.Name, ["run_id"] = circuit.RunId, ["reason"] = circuit.Reason }),
        ];

    private static JsonObject ToJson(IDictionary<string, V1.Measured> values) =>
        new(values.Select(value => KeyValuePair.Create(value.Key, (JsonNode?)ToJson(value.Value))));

    private static JsonObject ToJson(V1.Measured measured) => new() { ["value"] = measured.Value, ["error"] = measured.Error };

    private static JsonObject Numbers(IDictionary<string, double> values) =>
        new(values.Select(value => KeyValuePair.Create(value.Key, (JsonNode?)value.Value)));

    private static string Word(V1.Standing standing) => JsonNamingPolicy.KebabCaseLower.ConvertName($"{standing}");

    private static string Words(V1.Measured measured) => Words(measured.Value, measured.Error);

    /// <summary>To two digits of the error.</summary>
    private static string Words(double value, double error)
    {
        if (!(error > 0))
        {
            return Math.Abs(value) is >= 1e5 and < 1e12 ? $"{value:F0}" : $"{value:G6}";
        }

        string format = $"F{Math.Clamp(1 - (int)Math.Floor(Math.Log10(error)), 0, 15)}";
        return $"{value.ToString(format, null)} ± {error.ToString(format, null)}";
    }
}
