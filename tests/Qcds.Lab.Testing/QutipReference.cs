using System.Numerics;
using System.Text.Json;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Xunit;

namespace Qcds.Lab.Testing;

/// <summary>
/// A circuit on a device, with the Pe at some points from QuTiP or from tests/interop. The values are good to about 1e-4.
/// </summary>
public sealed record QutipReference(
    string Name, DeviceParameters Device, Circuit Circuit, PointSet Points, double[] Ideal, double[] Pulse, double[] Noisy)
{
    public static IReadOnlyList<QutipReference> All { get; } =
    [
        .. Directory.GetFiles(Repository.PathOf("tests/Qcds.Lab.Testing/data"), "probabilities*.json")
            .Where(path => Path.GetFullPath(path) != KerrReference.FilePath)
            .Order()
            .SelectMany(path => JsonElement.Parse(File.ReadAllText(path)).EnumerateArray())
            .Select(Read),
    ];

    public static TheoryData<string> Names => [.. All.Select(reference => reference.Name)];

    public static QutipReference Named(string name) => All.Single(reference => reference.Name == name);

    private static QutipReference Read(JsonElement entry)
    {
        string name = entry.GetProperty("name").GetString()!;
        DeviceParameters device = DeviceKey.FromValues(entry.GetProperty("device").Deserialize<Dictionary<string, double>>()!);
        double[] Column(string key) =>
            [.. entry.GetProperty("points").EnumerateArray().Select(point => point.GetProperty(key).GetDouble())];
        return new QutipReference(
            name,
            device.WithModel(m => m with { T2RamseyUs = device.Model.T2EchoUs }),
            CircuitFile.Parse(entry.GetProperty("circuit").GetRawText(), name),
            new PointSet(name, [.. Column("alpha_x").Zip(Column("alpha_p"), (x, p) => new Complex(x, p))]),
            Column("ideal"),
            Column("pulse"),
            Column("noisy"));
    }
}
