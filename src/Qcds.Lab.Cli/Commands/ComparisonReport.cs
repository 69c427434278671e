using Qcds.Lab.Core;
using Qcds.Lab.Service.Comparison;
using static Qcds.V1.Comparison.Types;

namespace Qcds.Lab.Cli.Commands;

/// <summary>A comparison as text and as JSON.</summary>
internal static class ComparisonReport
{
    private static readonly string[] Columns = ["protocol", "standing", "accuracy", "photons", "µs", "gates", "parameters", "run"];

    public static JsonObject ToJson(V1.Comparison comparison)
    {
        JsonObject ByProtocol(Func<Result, JsonNode> value) =>
            new(comparison.Results.Select(row => KeyValuePair.Create(row.Protocol, (JsonNode?)value(row))));
        JsonObject json = Reports.ToJson(comparison.Job);
        json["simulated"] = comparison.Results.All(row => row.Simulated);
        json["problem"] = comparison.Problem;
        json["training_points"] = comparison.TrainingPoints;
        json["scoring_points"] = comparison.ScoringPoints;
        json["classifier"] = comparison.Classifier;
        json["calibration_version"] = comparison.Calibration.Version;
        json["accuracy"] = ByProtocol(row => row.Accuracy);
        json["accuracy_error"] = ByProtocol(row => row.AccuracyError);
        json["advantage"] = ToJson(comparison.Advantage);
        json["advantage_over_idealised"] = ToJson(comparison.AdvantageOverIdealised);
        json["shaped_advantage"] = ToJson(comparison.ShapedAdvantage);
        json["shaped_advantage_over_idealised"] = ToJson(comparison.ShapedAdvantageOverIdealised);
        json["protocols"] = ByProtocol(ToJson);
        return json;
    }

    public static IEnumerable<string> Lines(V1.Comparison comparison)
    {
        static string[]? Lead(string title, Advantage? lead) =>
            lead is null ? null : [title, $"{100 * lead.Value:+0.0;-0.0} ± {100 * lead.Error:0.0} points over {lead.Over}"];
        string rule = comparison.Classifier == "mlp" ? "the paper's networks" : "the Bayes rule";
        string[]? overAll = Lead(comparison.Advantage is null ? "Advantage" : "With idealised", comparison.AdvantageOverIdealised);
        string[]? shapedOverAll =
            Lead(comparison.ShapedAdvantage is null ? "Shaped pulses" : "With idealised", comparison.ShapedAdvantageOverIdealised);
        return
        [
            .. Output.Table(
                ["Comparison", $"{comparison.Job.JobId}  {comparison.Job.State.Word()}"],
                ["Problem", comparison.Problem],
                ["Points", $"{comparison.TrainingPoints:N0} for training, {comparison.ScoringPoints:N0} for scoring"],
                ["Results", $"{ComparisonFigure.Provenance(comparison)} Readings are classified by {rule}."],
                Lead("Advantage", comparison.Advantage),
                comparison.AdvantageOverIdealised?.Over == comparison.Advantage?.Over ? null : overAll,
                Lead("Shaped pulses", comparison.ShapedAdvantage),
                comparison.ShapedAdvantageOverIdealised?.Over == comparison.ShapedAdvantage?.Over ? null : shapedOverAll),
            "",
            .. Output.Table(comparison.Results.Select(Cells).Prepend(Columns)),
        ];
    }

    private static string[] Cells(Result row) =>
    [
        row.Protocol,
        row.Standing.Word(),
        $"{row.Accuracy:F4} ± {row.AccuracyError:F4}",
        !row.HasProbePhotons ? "-" : double.IsFinite(row.ProbePhotons) ? $"{row.ProbePhotons:0.00}" : "∞",
        row.HasDurationUs ? $"{row.DurationUs:0.##}" : "-",
        row.HasEntanglingGates ? $"{row.EntanglingGates}" : "-",
        row.HasParameters ? $"{row.Parameters}" : "-",
        row.RunId,
    ];

    private static JsonObject? ToJson(Advantage? lead) =>
        lead is null ? null : new() { ["over"] = lead.Over, ["value"] = lead.Value, ["error"] = lead.Error };

    /// <summary>JSON has no infinity, so an infinitely squeezed probe has null photons.</summary>
    private static JsonObject ToJson(Result row) => new()
    {
        ["standing"] = row.Standing.Word(),
        ["simulated"] = row.Simulated,
        ["run_id"] = row.RunId is "" ? null : row.RunId,
        ["lossless_accuracy"] = row.HasLosslessAccuracy ? row.LosslessAccuracy : null,
        ["probe_photons"] = row.HasProbePhotons && double.IsFinite(row.ProbePhotons) ? row.ProbePhotons : null,
        ["duration_us"] = row.HasDurationUs ? row.DurationUs : null,
        ["entangling_gates"] = row.HasEntanglingGates ? row.EntanglingGates : null,
        ["parameters"] = row.HasParameters ? row.Parameters : null,
        ["settings"] = new JsonObject(row.Settings.Select(setting => KeyValuePair.Create(setting.Key, (JsonNode?)setting.Value))),
        ["advantage"] = ToJson(row.Advantage),
    };
}
