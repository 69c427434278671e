using System.Text.Json;
using System.Text.Json.Nodes;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Circuits;

/// <summary>The JSON form of a circuit, or of a shaped protocol.</summary>
public static class CircuitFile
{
    public const string Format = "qcds-circuit/1";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    public static Circuit Read(string path) => Parse(TextFile.ReadDocument(path), path);

    public static Circuit Parse(string json, string source) => JsonFields.Parse(json, source, file =>
    {
        Circuit circuit = file.Text("format") switch
        {
            Format => new Circuit(
                source,
                file.List("layers", ReadLayer),
                file.Object("final_rotation", ReadRotation),
                file.Has("second_half") ? file.List("second_half", ReadLayer) : null),
            ShapedFile.Format => Circuit.Shaped(source, ShapedFile.Read(file)),
            var other => throw file.Fault(
                "format",
                $"{Require.Quote(other)} is not a format that this release reads. It reads \"{Format}\" and \"{ShapedFile.Format}\"."),
        };
        return circuit with { Training = file.Has("training") ? file.Object("training", TrainingRecordFile.Read) : null };
    });

    public static string ToJson(Circuit circuit)
    {
        JsonObject file = circuit.Drives is { } drives ? ShapedFile.ToJson(drives) : GatesToJson(circuit);
        if (circuit.Training is { } training)
        {
            file["training"] = TrainingRecordFile.ToJson(training);
        }

        return ShapedFile.WithNodesInRows(file.ToJsonString(Indented)) + "\n";
    }

    private static JsonObject GatesToJson(Circuit circuit)
    {
        JsonObject file = new() { ["format"] = Format, ["layers"] = ToJson(circuit.Layers) };
        if (circuit.SecondHalf is { } secondHalf)
        {
            file["second_half"] = ToJson(secondHalf);
        }

        file["final_rotation"] = ToJson(circuit.FinalRotation);
        return file;
    }

    private static Layer ReadLayer(JsonFields layer) =>
        new(ReadRotation(layer), layer.Number("beta_magnitude"), layer.Number("beta_phase"));

    private static Rotation ReadRotation(JsonFields rotation) => new(rotation.Number("theta"), rotation.Number("phi"));

    private static JsonArray ToJson(IReadOnlyList<Layer> layers) => [.. layers.Select(ToJson)];

    private static JsonObject ToJson(Layer layer)
    {
        JsonObject fields = ToJson(layer.Rotation);
        fields["beta_magnitude"] = layer.BetaMagnitude;
        fields["beta_phase"] = layer.BetaPhase;
        return fields;
    }

    private static JsonObject ToJson(Rotation rotation) => new() { ["theta"] = rotation.Theta, ["phi"] = rotation.Phi };
}
