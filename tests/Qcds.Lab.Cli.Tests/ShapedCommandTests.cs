using System.Text.Json;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Cli.Tests;

/// <summary>A shaped protocol goes wherever a circuit goes.</summary>
public sealed class ShapedCommandTests : IDisposable
{
    private static readonly string[] OnThePapersDevice =
        ["--config", Repository.PathOf("hardware-configs/paper-device.toml"), "--seed", "1"];

    private readonly Shell _shell = new();

    public ShapedCommandTests()
    {
        File.WriteAllText(_shell.Folder.PathOf("s.json"), CircuitFile.ToJson(ShapedReference.Protocol));
        File.WriteAllText(_shell.Folder.PathOf("few.csv"), DatasetFile.ToCsv(Repository.ExamplePoints(16)));
    }

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task It_runs_at_the_accuracy_of_the_reference_and_is_exported_whole()
    {
        Outcome run = await JsonAsync($"run ~/s.json --dataset {Repository.ExampleDatasetPath} --shots 4");
        await JsonAsync($"runs export {run.Text("run_id")} --out ~/run.h5");

        Assert.Equal(ShapedReference.Accuracy, run.Number("accuracy"), 3 * run.Number("accuracy_error"));
        Assert.Empty(run.Json.GetProperty("warnings").EnumerateArray());
        using PureHDF.VOL.Native.NativeFile export = PureHDF.H5File.OpenRead(_shell.Folder.PathOf("run.h5"));
        Circuit kept = CircuitFile.Parse(export.Attribute("circuit").Read<string>(), "export");
        Assert.Equal(CircuitFile.ToJson(ShapedReference.Protocol), CircuitFile.ToJson(kept));
    }

    [Theory]
    [InlineData("pulse")]
    [InlineData("noisy")]
    public async Task Its_prediction_is_QuTiPs(string model)
    {
        KerrReference reference = KerrReference.Named("shaped, both drives at once");
        JsonElement points = JsonElement.Parse(File.ReadAllText(KerrReference.FilePath)).EnumerateArray().Last().GetProperty("points");
        File.WriteAllLines(
            _shell.Folder.PathOf("points.csv"),
            ["alpha_x,alpha_p", .. points.EnumerateArray().Select(at => $"{at.GetProperty("alpha_x")},{at.GetProperty("alpha_p")}")]);

        Outcome predicted = await JsonAsync($"predict ~/s.json --points ~/points.csv --model {model}");

        Expect.Close(model == "pulse" ? reference.Pulse : reference.Noisy, predicted.Numbers("excited_probability"), 2e-3);
    }

    [Fact]
    public async Task The_ideal_model_refuses_it() =>
        (await _shell.RunAsync(_shell.Words("predict ~/s.json --points ~/few.csv --model ideal")))
            .IsRefusal("s.json", "shaped protocol", "pulse or noisy");

    [Fact]
    public async Task It_compiles_to_the_same_three_slots()
    {
        await JsonAsync("compile ~/s.json --dataset ~/few.csv --out ~/compiled");

        JsonElement program = JsonElement.Parse(File.ReadAllText(_shell.Folder.PathOf("compiled/program.json")));
        Assert.Equal(2800, program.GetProperty("protocol_nanoseconds").GetDouble());
        Assert.Equal(
            ["fixed", "swept", "fixed"], program.GetProperty("slots").EnumerateArray().Select(slot => $"{slot.GetProperty("kind")}"));
    }

    private Task<Outcome> JsonAsync(string command) => _shell.JsonAsync([.. _shell.Words(command), .. OnThePapersDevice]);
}
