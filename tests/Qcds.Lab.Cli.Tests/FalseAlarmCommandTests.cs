namespace Qcds.Lab.Cli.Tests;

public sealed class FalseAlarmCommandTests : IDisposable
{
    /// <summary>The blobs are turned, shifted and, under a weaker tone, closer together than those of the built-in device.</summary>
    private const string Device =
        "--set simulator.readout_angle_radians=2 --set simulator.readout_threshold_volts=0.3 --set simulator.readout_amplitude=0.5 " +
        "--set pulses.readout_amplitude=0.4 --seed 1";

    private readonly Shell _shell = new();

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task A_trained_rate_holds_in_runs_and_listenings_on_a_calibrated_readout()
    {
        File.WriteAllText(_shell.Folder.PathOf("known.csv"), "x,p,label,weight\n0,0,A,9\n0,2,A,1\n0,4,B,1\n");
        File.WriteAllText(_shell.Folder.PathOf("quiet.csv"), "x,p\n" + string.Concat(Enumerable.Repeat("0,0\n", 9)) + "0,2\n");
        await JsonAsync("calibrate readout");

        Outcome trained = await JsonAsync("train --dataset ~/known.csv --depth 2 --evaluations 200 --false-alarm 0.09 --out ~/c.json");
        Outcome run = await JsonAsync("run ~/c.json --dataset ~/known.csv --shots 6000");
        Outcome heard = await JsonAsync($"listen ~/c.json --shots 8000 --set simulator.signal={_shell.Folder.PathOf("quiet.csv")}");
        Outcome same = await JsonAsync($"runs rescore {run.Text("run_id")}");
        Outcome moved = await JsonAsync($"runs rescore {run.Text("run_id")} --false-alarm 0.01");
        await JsonAsync($"plot job {run.Text("run_id")} --only roc --out ~/roc.svg");

        Assert.Equal(0.09, trained.Number("predicted_p_a"), 1e-6);
        Assert.Equal(0.09, run.Number("p_a"), 0.012);
        Assert.Equal(trained.Number("predicted_p_b"), run.Number("p_b"), 0.03);
        Assert.Equal(0.09, heard.Number("ones") / 8000, 0.012);
        Assert.Empty(run.Json.GetProperty("warnings").EnumerateArray());
        Assert.Equal(run.Number("p_b"), same.Number("p_b"));
        Assert.InRange(moved.Number("p_a"), 0.0095, 0.01);
        Assert.True(moved.Number("threshold_volts") > same.Number("threshold_volts"));
        Expect.Mentions(File.ReadAllText(_shell.Folder.PathOf("roc.svg")), "trained for 0.09");
        (await _shell.RunAsync(_shell.Words("tune ~/c.json --dataset ~/known.csv --out ~/t.json"))).IsRefusal("false-alarm rate of 0.09");
    }

    private Task<Outcome> JsonAsync(string command) => _shell.JsonAsync(_shell.Words($"{command} {Device}"));
}
