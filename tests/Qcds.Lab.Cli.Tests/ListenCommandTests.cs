using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Cli.Tests;

public sealed class ListenCommandTests : IDisposable
{
    private readonly Shell _shell = new();

    public ListenCommandTests() => File.WriteAllText(_shell.Folder.PathOf("cat.json"), CircuitFile.ToJson(Cat.OfDepth(1)));

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task A_protocol_for_a_false_alarm_rate_hears_its_share_by_prediction_and_by_measurement()
    {
        await _shell.JsonAsync(_shell.Words("dataset line --per-class 128 --seed 1 --out ~/line.csv"));
        await _shell.JsonAsync(
            _shell.Words("train --dataset ~/line.csv --depth 1 --evaluations 200 --false-alarm 0.1 --seed 1 --out ~/line.json"));
        string[] listen = _shell.Words("listen ~/line.json --shots 4000 --seed 1 --set simulator.signal=~/line.csv");

        Outcome predicted = await _shell.JsonAsync(listen);
        await _shell.JsonAsync(_shell.Words("run ~/line.json --dataset ~/line.csv --seed 2"));
        Outcome measured = await _shell.JsonAsync(listen);

        foreach ((Outcome heard, string source) in new[] { (predicted, "predicted"), (measured, "measured") })
        {
            Assert.Equal(source, heard.Json.GetProperty("confusion").GetProperty("source").GetString());
            Assert.Equal(0.5, heard.Number("share_b"), 2 * heard.Number("share_b_error"));
            Assert.Equal(0.1, heard.Json.GetProperty("confusion").GetProperty("p_a").GetDouble(), 0.02);
            Assert.Empty(heard.Json.GetProperty("warnings").EnumerateArray());
        }
    }

    [Fact]
    public async Task Without_a_confusion_it_names_the_command_that_measures_one_in_the_same_lab()
    {
        string store = _shell.Folder.PathOf("my lab");

        Outcome outcome = await _shell.RunAsync([.. _shell.Words("listen ~/cat.json --shots 10 --data"), store]);

        Expect.Mentions(outcome.Error, "listen again", $"qcds run {_shell.Folder.PathOf("cat.json")} --dataset CSV --data '{store}'");
    }

    [Fact]
    public async Task Without_shots_it_ends_well_on_Ctrl_C_and_with_shots_that_is_a_failure()
    {
        string[] listen = _shell.Words("listen ~/cat.json --set simulator.real_time=true --json");

        Outcome endless = await _shell.InterruptAtAsync("run ", listen);
        Outcome cutShort = await _shell.InterruptAtAsync("run ", [.. listen, "--shots", "1000000"]);

        Assert.Equal((0, "cancelled"), (endless.Status, endless.Text("state")));
        Assert.Equal((1, "cancelled"), (cutShort.Status, cutShort.Text("state")));
    }

    [Fact]
    public async Task A_config_finds_its_source_beside_itself_and_a_bad_one_is_named_by_its_row()
    {
        File.WriteAllText(_shell.Folder.PathOf("lab.toml"), "[simulator]\nsignal = \"source.csv\"\n");
        File.WriteAllText(_shell.Folder.PathOf("source.csv"), "alpha_x,alpha_p\n0,0\n0,1e3\n");

        Outcome outcome = await _shell.RunAsync(_shell.Words("listen ~/cat.json --shots 1 --config ~/lab.toml"));

        outcome.IsRefusal("simulator.signal", "source.csv row 2", "1000", "100");
    }

    [Theory]
    [InlineData("1", "-2", "line 3, column weight", "at least 0")]
    [InlineData("0", "0", "line 2, column weight", "above 0")]
    public async Task A_source_with_bad_weights_is_refused_though_a_run_of_its_points_does_not_read_them(
        string first, string second, string place, string rule)
    {
        File.WriteAllText(_shell.Folder.PathOf("source.csv"), $"alpha_x,alpha_p,weight\n0,0,{first}\n0,1,{second}\n");

        Outcome outcome = await _shell.RunAsync(_shell.Words("listen ~/cat.json --shots 1 --set simulator.signal=~/source.csv"));

        outcome.IsRefusal("simulator.signal", place, rule);
        Assert.Equal(2, DatasetFile.ReadPoints(_shell.Folder.PathOf("source.csv")).Count);
    }
}
