using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Figures.Rendering;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.Service.Mapping;

/// <summary>What several services take or give, to and from its messages.</summary>
public static class SharedMessages
{
    /// <param name="field">Stands for the circuit in messages if it has no name.</param>
    public static Circuit ToCircuit(V1.Circuit? message, string field = "circuit")
    {
        string source = NameOr(message?.Name, field);
        static Layer[] ToLayers(IEnumerable<V1.Layer> layers) =>
            [.. layers.Select(layer => new Layer(new Rotation(layer.Theta, layer.Phi), layer.BetaMagnitude, layer.BetaPhase))];
        return message switch
        {
            { HasJson: true, Json.Length: > Limits.MaxDocumentBytes } =>
                throw new BadInputException(source, $"the text is longer than the limit of {Limits.MaxDocumentBytes} characters."),
            { HasJson: true } => CircuitFile.Parse(message.Json, source),
            { Gates: { FinalRotation: { } final } gates } =>
                new Circuit(
                    source,
                    ToLayers(gates.Layers),
                    new Rotation(final.Theta, final.Phi),
                    gates.SecondHalf.Count > 0 ? ToLayers(gates.SecondHalf) : null),
            { Gates: not null } =>
                throw new BadInputException($"{source} final_rotation", "the field is missing. Give theta = 0 for none."),
            _ => throw new BadInputException(source, "the circuit is missing. Give its json or its gates."),
        };
    }

    public static PointSet ToPoints(V1.Dataset? message)
    {
        string source = NameOr(message?.Name, "dataset");
        message ??= new V1.Dataset();
        return message.AlphaX.Count == message.AlphaP.Count
            ? new PointSet(source, [.. message.AlphaX.Zip(message.AlphaP, (x, p) => new Complex(x, p))])
            : throw new BadInputException(source, $"alpha_x has {message.AlphaX.Count} values and alpha_p has {message.AlphaP.Count}.");
    }

    public static Dataset ToDataset(V1.Dataset? message)
    {
        PointSet points = ToPoints(message);
        ClassLabel ToLabel(int label, int point) => label is 0 or 1
            ? (ClassLabel)label
            : throw new BadInputException($"{points.RowName(point)}, label", $"{label} is not a class. Use 0 for A and 1 for B.");
        return new Dataset(points, [.. message!.Labels.Select(ToLabel)], message.Weights.Count > 0 ? message.Weights : null);
    }

    public static V1.Circuit ToMessage(this Circuit circuit) => new() { Name = circuit.Source, Json = CircuitFile.ToJson(circuit) };

    public static V1.Dataset ToMessage(this Dataset dataset)
    {
        V1.Dataset message = dataset.Points.ToMessage();
        message.Labels.Add(dataset.Labels.Select(label => (int)label));
        message.Weights.Add(dataset.Weights ?? []);
        return message;
    }

    public static V1.Dataset ToMessage(this PointSet points) => new()
    {
        Name = points.Source,
        AlphaX = { points.Alphas.Select(alpha => alpha.Real) },
        AlphaP = { points.Alphas.Select(alpha => alpha.Imaginary) },
    };

    public static V1.CalibrationInForce ToMessage(this CalibrationInForce calibration) =>
        new() { Version = calibration.Version, Origin = calibration.Origin, Values = { DeviceKey.ToValues(calibration.Values) } };

    public static ImageFormat ToImageFormat(V1.ImageFormat format, string field) => format switch
    {
        V1.ImageFormat.Png or V1.ImageFormat.Unspecified => ImageFormat.Png,
        V1.ImageFormat.Svg => ImageFormat.Svg,
        _ => throw new BadInputException(field, $"{(int)format} is not PNG or SVG."),
    };

    public static string NameOr(string? name, string field) =>
        string.IsNullOrEmpty(name) ? field : JobOptions.CheckedText(name, $"{field}.name", Limits.MaxPathLength);
}
