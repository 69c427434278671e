namespace Qcds.Lab.Cli.Tests;

public sealed class InitCommandTests
{
    [Theory]
    [InlineData("simulator")]
    [InlineData("virtual-rack")]
    public async Task The_written_config_and_examples_are_enough_to_run(string driver)
    {
        using Shell shell = new();
        string config = (await shell.JsonAsync("init", "--driver", driver, "--out", shell.Folder.Path)).Text("config");

        Outcome run = await shell.JsonAsync(
            "run",
            shell.Folder.PathOf("examples/spiral-depth12.circuit.json"),
            "--dataset",
            shell.Folder.PathOf("examples/spiral-test.csv"),
            "--config", config, "--shots", "2", "--seed", "1");

        Assert.Equal(driver, run.Text("driver"));
        Assert.Equal(0.747, run.Number("accuracy"), 3 * run.Number("accuracy_error"));
    }

    [Fact]
    public async Task The_cooldown_config_finds_its_readouts_delay_on_the_rack()
    {
        using Shell shell = new();
        string config = (await shell.JsonAsync("init", "--driver", "cooldown", "--out", shell.Folder.Path)).Text("config");

        Outcome found = await shell.JsonAsync("calibrate", "readout-delay", "--config", config, "--seed", "1");

        Assert.Equal(240, found.Json.GetProperty("values").GetProperty("readout_delay_ns").GetDouble(), 10.0);
    }

    [Fact]
    public async Task An_edited_config_is_never_overwritten()
    {
        using Shell shell = new();
        string config = shell.Folder.Write("qcds.toml", "# mine");

        (await shell.RunAsync("init", "--out", shell.Folder.Path)).IsRefusal(config, "nothing was written");

        Assert.Equal([config], Directory.GetFileSystemEntries(shell.Folder.Path));
        Assert.Equal("# mine", File.ReadAllText(config));
    }
}
