using System.IO.Compression;
using System.Text.Json;

namespace Qcds.Lab.Cli.Tests;

/// <summary>The physics of sweeps, and the forms that NumPy and pandas write, are tested from Python.</summary>
public sealed class PulseSweepCommandTests : IDisposable
{
    /// <summary>The first version of the format, which must always open.</summary>
    private const string Rabi =
        """
        {
          "format": "qcds-pulse-sweep/1",
          "axes": [
            {"name": "delay", "unit": "us", "start": 0, "stop": 0.1, "points": 2},
            {"name": "angle", "unit": "deg", "start": 0, "stop": 180, "points": 3}
          ],
          "steps": [{"play": "wait", "ns": "delay"}, {"play": "rotation", "theta": "angle"}]
        }
        """;

    private readonly Shell _shell = new();

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task A_sweep_from_a_file_is_shown_and_exported_with_its_axes()
    {
        Outcome run = await _shell.JsonAsync("pulse-sweep", _shell.Folder.Write("rabi.json", Rabi), "--shots", "400", "--seed", "1");
        string id = run.Text("run_id");

        // The readout's fidelities are 0.96 in g and 0.95 in e.
        double[] expected = [0.04, 0.495, 0.95, 0.04, 0.495, 0.95];
        Assert.Equal(expected, run.Numbers("fraction_ones"), (one, other) => Math.Abs(one - other) < 0.1);
        JsonElement angle = run.Json.GetProperty("axes")[1];
        Assert.Equal([0, 90, 180], angle.GetProperty("values").EnumerateArray().Select(value => value.GetDouble()));
        Expect.Mentions((await _shell.RunAsync("runs", "show", id)).Out, "angle, 3 values from 0 to 180 deg");

        await _shell.JsonAsync("runs", "export", id, "--format", "csv", "--out", _shell.Folder.PathOf("export"));
        string[] rows = File.ReadAllLines(_shell.Folder.PathOf("export/points.csv"));
        Assert.StartsWith("point,delay,angle,shots", rows[0], StringComparison.Ordinal);
        Assert.StartsWith("4,0.1,90,400", rows[5], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sweep/1", "sweep/2", "qcds-pulse-sweep/1")]
    [InlineData("\"points\": 3", "\"points\": 2.5", "axes[1].points")]
    [InlineData("\"theta\": \"angle\"", "\"theta\": \"angle\", \"phase\": 1", "steps[1].phase")]
    [InlineData("\"theta\": \"angle\"", "\"theta\": \"angel\"", "\"angel\" is not among the axes")]
    [InlineData("rotation", "sinc", "steps[1].play")]
    public async Task A_faulty_file_is_refused_by_its_field(string right, string wrong, string words)
    {
        string path = _shell.Folder.Write("rabi.json", Rabi.Replace(right, wrong, StringComparison.Ordinal));
        Expect.Mentions((await _shell.RunAsync("pulse-sweep", path)).Error, words);
    }

    [Fact]
    public async Task Points_without_labels_play_as_a_dataset_does()
    {
        string circuit = Repository.ExampleCircuitPath;
        string labelled = _shell.Folder.Write("labelled.csv", "alpha_x,alpha_p,label\n0,0,A\n1,-3,B\n");
        string packed = _shell.Folder.PathOf("points.csv.gz");
        using (GZipStream file = new(File.Create(packed), CompressionMode.Compress))
        {
            file.Write("alpha\n0j\n(1-3j)\n"u8);
        }

        Outcome points = await _shell.JsonAsync("run", circuit, "--points", packed, "--seed", "1");
        Outcome dataset = await _shell.JsonAsync("run", circuit, "--dataset", labelled, "--seed", "1");

        Assert.Equal(dataset.Numbers("fraction_ones"), points.Numbers("fraction_ones"));
        Assert.Equal([0, -3], points.Numbers("alpha_p"));
        Expect.Mentions((await _shell.RunAsync("run", circuit, "--points", packed, "--dataset", labelled)).Error, "one of the two");
        Expect.Mentions((await _shell.RunAsync("run", circuit, "--points", packed, "--target-error", "0.1")).Error, "no accuracy");
    }
}
