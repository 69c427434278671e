using System.Numerics;
using System.Text.Json;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;
using Xunit;

namespace Qcds.Lab.Testing;

/// <summary>
/// QuTiP's Pe under the whole Hamiltonian. The circuits were compiled as if there were no Kerr terms, and played on a device with them.
/// </summary>
public sealed record KerrReference(string Name, DeviceModel Device, Func<PulseProgram> Compile, double[] Pulse, double[] Noisy)
{
    public static string FilePath { get; } = Path.GetFullPath(Repository.PathOf("tests/Qcds.Lab.Testing/data/probabilities-kerr.json"));

    public static DeviceModel PaperDevice { get; } = new() { SecondOrderCrossKerrHz = 10, OscillatorKerrHz = 5 };

    public static IReadOnlyList<KerrReference> All { get; } =
        [.. JsonElement.Parse(File.ReadAllText(FilePath)).EnumerateArray().Select(Read)];

    public static TheoryData<string> Names => [.. All.Select(reference => reference.Name)];

    public static KerrReference Named(string name) => All.Single(reference => reference.Name == name);

    private static KerrReference Read(JsonElement entry)
    {
        string name = entry.GetProperty("name").GetString()!;
        DeviceModel device = DeviceKey.FromValues(entry.GetProperty("device").Deserialize<Dictionary<string, double>>()!).Model;
        DeviceParameters belief = new(device with { SecondOrderCrossKerrHz = 0, OscillatorKerrHz = 0 });
        double[] Column(string key) =>
            [.. entry.GetProperty("points").EnumerateArray().Select(point => point.GetProperty(key).GetDouble())];
        PointSet points = new(name, [.. Column("alpha_x").Zip(Column("alpha_p"), (x, p) => new Complex(x, p))]);
        PulseProgram Compile() => entry.TryGetProperty("circuit", out JsonElement circuit)
            ? CircuitCompiler.Compile(CircuitFile.Parse(circuit.GetRawText(), name), points, belief, new PulseSettings()).Program
            : Shaped(Path.Combine(Path.GetDirectoryName(FilePath)!, entry.GetProperty("drives").GetString()!), points, belief);
        return new KerrReference(name, device with { T2RamseyUs = device.T2EchoUs }, Compile, Column("pulse"), Column("noisy"));
    }

    /// <summary>The file has Ω in rad/ns and u in 1/ns, to be interpolated linearly and held at both ends.</summary>
    private static PulseProgram Shaped(string path, PointSet points, DeviceParameters belief)
    {
        double[][] rows = ShapedReference.RowsOf(path);
        double rowNs = rows[1][0] - rows[0][0];
        double At(int sample, int column)
        {
            double row = Math.Clamp((((sample + 0.5) / 2.4) - rows[0][0]) / rowNs, 0, rows.Length - 1);
            return 1e9 * double.Lerp(rows[(int)row][column], rows[(int)Math.Ceiling(row)][column], row % 1);
        }

        Pulse Sampled(Drive drive, double fullScale, Func<int, Complex> value) =>
            new(drive, [.. Enumerable.Range(0, (int)SampleClock.NearestSamples(rows.Length * rowNs)).Select(value)], 1 / fullScale);
        Pulse rabi = Sampled(Drive.Qubit, belief.Model.FullScaleRabiRadiansPerSecond, sample => new Complex(At(sample, 1), At(sample, 2)));
        Pulse Push(Complex alpha) => Sampled(
            Drive.Oscillator, belief.Model.FullScalePushPerSecond,
            sample => new Complex(At(sample, 3), At(sample, 4)) + (alpha * At(sample, 5)));
        return SequenceCompiler.Compile(
            [.. points.Alphas.Select(alpha => new PulseSequence().Play(rabi).PlayAt(0, Push(alpha)))], belief, new PulseSettings());
    }
}
