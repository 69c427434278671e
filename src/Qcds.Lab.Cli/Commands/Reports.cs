using Google.Protobuf.WellKnownTypes;
using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Commands;

/// <summary>How jobs and runs are shown, as JSON and as text.</summary>
internal static class Reports
{
    public static string LocalTime(Timestamp time) => Output.LocalTime(time.ToDateTimeOffset(), "yyyy-MM-dd HH:mm:ss");

    public static string DriverWords(string driver, bool simulated) => simulated ? $"{driver} (simulated, not measured)" : driver;

    public static string AccuracyWords(V1.Estimate? estimate) =>
        estimate is null ? "" : $"{estimate.Accuracy:F4} ± {estimate.AccuracyError:F4}";

    public static JsonObject ToJson(V1.Job job, string idName = "job_id") => new()
    {
        [idName] = job.JobId,
        ["kind"] = job.Kind,
        ["name"] = job.Name,
        ["state"] = job.State.Word(),
        ["message"] = job.Message,
        ["warnings"] = Output.Texts(job.Warnings),
        ["priority"] = job.Priority.Word(),
        ["done"] = job.Done,
        ["total"] = job.Total,
        ["queue_position"] = job.QueuePosition,
        ["expected_start"] = job.ExpectedStart?.ToDateTimeOffset(),
        ["submitted_at"] = job.SubmittedAt.ToDateTimeOffset(),
        ["seed"] = job.Seed,
        ["driver"] = job.Driver,
        ["simulated"] = job.Simulated,
    };

    public static JsonObject ToJson(V1.CalibrationInForce calibration) => new()
    {
        ["version"] = calibration.Version,
        ["origin"] = calibration.Origin,
        ["values"] = new JsonObject(calibration.Values.Select(value => KeyValuePair.Create(value.Key, (JsonNode?)value.Value))),
    };

    public static JsonObject ToJson(V1.Run run)
    {
        JsonObject fields = ToJson(run.Job, "run_id");
        fields["experiment"] = run.Experiment;
        fields["circuit_name"] = run.CircuitName;
        fields["dataset_name"] = run.DatasetName;
        fields["tags"] = Output.Texts(run.Tags);
        fields["note"] = run.Note;
        fields["accuracy"] = run.Estimate?.Accuracy;
        fields["accuracy_error"] = run.Estimate?.AccuracyError;
        fields["interval_95"] = run.Estimate is { } estimate ? Output.Numbers([estimate.IntervalLow, estimate.IntervalHigh]) : null;
        fields["shot_noise_error"] = run.Estimate?.ShotNoiseError;
        fields["p_a"] = run.Estimate?.PA;
        fields["p_b"] = run.Estimate?.PB;
        fields["points"] = run.Points;
        fields["shots_per_point"] = run.ShotsPerPoint;
        fields["shots"] = run.Job.Done;
        fields["acquire_seconds"] = run.AcquireSeconds;
        fields["instrument_seconds"] = run.InstrumentSeconds;
        fields["calibration_version"] = run.CalibrationVersion;
        if (run.Listening is { } heard)
        {
            ListenCommand.AddTo(fields, heard);
        }

        return fields;
    }

    public static JsonObject ToJson(V1.RunDetails details)
    {
        JsonObject fields = ToJson(details.Run);
        fields["software_version"] = details.SoftwareVersion;
        fields["calibration"] = ToJson(details.Calibrations[^1]);
        fields["fraction_ones"] = Output.Numbers(details.FractionOnes);
        if (details.HasThresholdVolts)
        {
            fields["threshold_volts"] = details.ThresholdVolts;
        }

        if (details.Run.Experiment is Runs.Experiments.ResponseMap.Name or Runs.Experiments.UnlabelledPoints.Name)
        {
            (fields["alpha_x"], fields["alpha_p"]) = (Output.Numbers(details.Dataset.AlphaX), Output.Numbers(details.Dataset.AlphaP));
        }

        if (details.Axes.Count > 0)
        {
            fields["axes"] = new JsonArray(
            [
                .. details.Axes.Select(
                    axis => new JsonObject { ["name"] = axis.Name, ["unit"] = axis.Unit, ["values"] = Output.Numbers(axis.Values) }),
            ]);
        }

        return fields;
    }

    public static IEnumerable<string> Lines(V1.RunDetails details)
    {
        V1.Job job = details.Run.Job;
        return Output.Table(
        [
            ["Run", $"{job.JobId}  {job.Name}"],
            .. TagsAndNote(details.Run),
            ["State", $"{job.State.Word()}  {job.Message}"],
            .. details.Run.Listening is null ? Rows(details) : ListenCommand.Rows(details.Run),
            ["Driver", DriverWords(job.Driver, job.Simulated)],
            ["Calibration", string.Join(", then ", details.Calibrations.Select(calibration => calibration.Origin))],
            ["Seed", $"{job.Seed}"],
        ]);
    }

    private static IEnumerable<string[]?> Rows(V1.RunDetails details)
    {
        (V1.Run run, V1.Job job, V1.Estimate? estimate) = (details.Run, details.Run.Job, details.Run.Estimate);
        string shots = job.Done == job.Total ? $"{job.Done:N0}" : $"{job.Done:N0} of {job.Total:N0}";
        return
        [
            estimate is null ? null : ["Accuracy", AccuracyWords(estimate)],
            estimate is null
                ? null
                :
                [
                    "",
                    $"95% interval {estimate.IntervalLow:F4} to {estimate.IntervalHigh:F4}; ± {estimate.ShotNoiseError:F4} " +
                    "from shot noise alone",
                ],
            estimate is null ? null : ["pA, pB", $"{estimate.PA:F4} ± {estimate.PAError:F4},  {estimate.PB:F4} ± {estimate.PBError:F4}"],
            details.Axes.Count == 0 ? null : ["Axes", string.Join("; ", details.Axes.Select(AxisWords))],
            estimate is null && job.Done > 0 ? ["Ones", OnesWords(details)] : null,
            ["Shots", $"{shots}  ({run.Points:N0} points × {run.ShotsPerPoint:N0})"],
            [
                "Time",
                $"{Output.Duration(run.AcquireSeconds)} acquiring; the whole run takes " +
                $"{Output.Duration(run.InstrumentSeconds)} on an instrument",
            ],
        ];
    }

    public static IEnumerable<string[]?> TagsAndNote(V1.Run run) =>
    [
        run.Tags.Count > 0 ? ["Tags", string.Join(", ", run.Tags)] : null,
        .. run.Note is "" ? [] : run.Note.Split('\n').Select((line, index) => new[] { index == 0 ? "Note" : "", line.Replace('\t', ' ') }),
    ];

    private static string AxisWords(V1.SweepAxis axis) => new Runs.Experiments.SweepAxis(axis.Name, axis.Unit, axis.Values).Summary();

    private static string OnesWords(V1.RunDetails details)
    {
        double[] fractions = [.. details.FractionOnes.Where(double.IsFinite)];
        return $"a fraction of {fractions.Min():F3} to {fractions.Max():F3} by point; --json, qcds plot and qcds runs export give each";
    }
}
