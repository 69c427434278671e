using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Cli.Tests;

public sealed class TuneCommandTests : IDisposable
{
    private const string Flawed =
        "--set device.second_order_cross_kerr_hz=10 --set device.oscillator_kerr_hz=5 --set simulator.oscillator_compression=0.03 " +
        "--set simulator.second_order_cross_kerr_hz=9.3 --set simulator.oscillator_delay_ns=1 --seed 1";

    private readonly Shell _shell = new();

    public TuneCommandTests()
    {
        File.WriteAllText(_shell.Folder.PathOf("s.json"), CircuitFile.ToJson(ShapedReference.Protocol));
        File.WriteAllText(_shell.Folder.PathOf("empty.json"), CircuitFile.ToJson(new Circuit("empty", [], default)));
        File.WriteAllText(_shell.Folder.PathOf("train.csv"), DatasetFile.ToCsv(Repository.ExamplePoints(256)));
    }

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task It_takes_back_what_compression_and_a_poor_calibration_cost_a_shaped_protocol()
    {
        Outcome tuned = await JsonAsync($"tune ~/s.json --dataset ~/train.csv --out ~/tuned.json --max-shots 40000 {Flawed}");
        Outcome run = await JsonAsync($"run ~/tuned.json --dataset {Repository.ExampleDatasetPath} --shots 16 {Flawed}");
        Outcome fetched = await JsonAsync($"jobs circuit {tuned.Text("job_id")} --out ~/again.json");
        await JsonAsync($"jobs shots {tuned.Text("job_id")} --out ~/shots.csv");
        await JsonAsync($"plot job {tuned.Text("job_id")} --only tuning --out ~/tuning.svg");
        Outcome predicted =
            await JsonAsync($"predict ~/tuned.json --points ~/train.csv --model pulse {Flawed} --set device.pi_amplitude=0.52");

        Assert.InRange(tuned.Number("accuracy_before"), 0.5, 0.78);
        Assert.InRange(run.Number("accuracy"), ShapedReference.Accuracy - 0.02, 1);
        Assert.Equal(run.Number("accuracy"), tuned.Number("accuracy"), 3 * tuned.Number("accuracy_error"));
        Assert.Empty(run.Json.GetProperty("warnings").EnumerateArray());
        Expect.Mentions(predicted.Error, "was tuned on the device", "pi_amplitude was 0.5", "qcds tune");
        Assert.InRange(tuned.Number("shots"), 36_000, 40_000);
        Assert.Equal(tuned.Number("shots"), File.ReadLines(_shell.Folder.PathOf("shots.csv")).Count() - 1);
        Assert.Equal(File.ReadAllText(tuned.Text("file")), File.ReadAllText(fetched.Text("file")));
        ShapedSamples.KeepTheirLimits(CircuitFile.Read(tuned.Text("file")), ShapedReference.Device);
        ReleasedJson.Holds("tune", tuned.Json);
    }

    [Fact]
    public async Task A_circuit_that_tells_nothing_apart_comes_back_as_it_was()
    {
        Outcome tuned = await JsonAsync("tune ~/empty.json --dataset ~/train.csv --out ~/tuned.json --max-shots 8000 --seed 1");

        Assert.Equal(File.ReadAllText(_shell.Folder.PathOf("empty.json")), File.ReadAllText(tuned.Text("file")));
        Assert.Equal(tuned.Number("accuracy_before"), tuned.Number("accuracy"));
        Assert.InRange(tuned.Number("shots"), 1, 2000);
        Expect.Mentions(tuned.Error, "Nothing was tuned");
    }

    [Theory]
    [InlineData("--out ~/t.json --max-shots 100", "max_shots", "2500")]
    [InlineData("--out ~/s.json", "s.json", "s.json")]
    [InlineData("--out ~/t.json --set device.displacement_scale=15", "s.json", "full scale")]
    public async Task Bad_input_is_refused_before_any_shot(string options, string field, string limit)
    {
        (await _shell.RunAsync(_shell.Words($"tune ~/s.json --dataset ~/train.csv {options}"))).IsRefusal(field, limit);

        Assert.False(File.Exists(_shell.Folder.PathOf("t.json")));
    }

    private Task<Outcome> JsonAsync(string command) => _shell.JsonAsync(_shell.Words(command));
}
