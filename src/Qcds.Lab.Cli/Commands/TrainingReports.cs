using Qcds.Lab.Core.Circuits;

namespace Qcds.Lab.Cli.Commands;

/// <summary>How a training's result is shown, as JSON and as text.</summary>
internal static class TrainingReports
{
    public static JsonObject ToJson(V1.Training training)
    {
        static int? OrNull(int secondDepth) => secondDepth == 0 ? null : secondDepth;
        (JsonObject fields, V1.TrainingResult result) = (Reports.ToJson(training.Job), training.Result);
        fields["accuracy"] = TrainingRecordFile.Known(result.Accuracy);
        fields["predicted_accuracy"] = TrainingRecordFile.Known(result.PredictedAccuracy);
        fields["false_alarm"] = result.HasFalseAlarm ? result.FalseAlarm : null;
        fields["predicted_p_a"] = TrainingRecordFile.Known(result.PredictedPA);
        fields["predicted_p_b"] = TrainingRecordFile.Known(result.PredictedPB);
        fields["photon_number"] = TrainingRecordFile.Known(result.PhotonNumber);
        fields["depth"] = result.Depth;
        fields["second_depth"] = OrNull(result.SecondDepth);
        fields["duration_ns"] = result.DurationNs > 0 ? result.DurationNs : null;
        fields["depth_scores"] = new JsonArray([.. result.DepthScores.Select(score =>
            new JsonObject
            {
                ["depth"] = score.Depth, ["second_depth"] = OrNull(score.SecondDepth), ["held_out_accuracy"] = score.HeldOutAccuracy,
            })]);
        fields["evaluations"] = result.Evaluations;
        fields["seconds"] = result.Seconds;
        fields["seconds_per_evaluation"] = result.Seconds / result.Evaluations;
        fields["calibration"] = Reports.ToJson(result.Calibration);
        return fields;
    }

    public static IEnumerable<string> Lines(V1.Training training, string path)
    {
        V1.TrainingResult result = training.Result;
        IEnumerable<string> scores = result.DepthScores.OrderByDescending(score => score.HeldOutAccuracy).Take(4)
            .Select(score => $"{DepthWords(score.Depth, score.SecondDepth)}: {score.HeldOutAccuracy:F3}");
        string rivals = result.DepthScores.Count > 0 ? $"  (held-out accuracy at {string.Join(", ", scores)})" : "";
        static string Figure(double value, string words) => double.IsNaN(value) ? "not computed before the training stopped" : words;
        return Output.Table(
            ["Circuit", path],
            result.DurationNs > 0
                ? ["Shaped", $"{result.DurationNs:0.#} ns from the first drive to the readout"]
                : ["Depth", DepthWords(result.Depth, result.SecondDepth) + rivals],
            ["Accuracy", Figure(result.Accuracy, $"{result.Accuracy:F4} under the pulse model, on the training set")],
            ["Predicted", Figure(result.PredictedAccuracy, $"{result.PredictedAccuracy:F4} with decoherence and readout errors")],
            result.HasFalseAlarm
                ? ["Detections", Figure(result.PredictedPB, $"{result.PredictedPB:F4} of class B, at {result.PredictedPA:F4} of class A")]
                : null,
            ["Photons", Figure(result.PhotonNumber, $"{result.PhotonNumber:F3} in the probe state")],
            ["Time", $"{Output.Duration(result.Seconds)} for {result.Evaluations:N0} evaluations of loss and gradient"],
            ["Calibration", result.Calibration.Origin],
            ["Training", $"{training.Job.JobId}, seed {training.Job.Seed}"]);
    }

    private static string DepthWords(int depth, int secondDepth) => secondDepth == 0 ? $"{depth}" : $"{depth} + {secondDepth}";
}
