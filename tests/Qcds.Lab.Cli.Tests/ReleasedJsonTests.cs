using System.Text.Json;

namespace Qcds.Lab.Cli.Tests;

/// <summary>demo, reproduce and serve take long, so they are held to the list where other tests run them.</summary>
public sealed class ReleasedJsonTests
{
    /// <summary>In order, on the first release's store. What follows the bar is left out of the list, and ~ is a scratch folder.</summary>
    private static readonly string[] Commands =
    [
        "jobs list |",
        "runs tag | 20261220-0001 good",
        "runs untag | 20261220-0001 bad",
        "runs note | 20261220-0001 text",
        "runs diff | 20261220-0001 20261220-0007",
        "runs delete | 20261220-0003 --dry-run",
        "runs list |",
        "runs show | 20261220-0001",
        "runs rescore | 20261220-0001 --threshold 0.01",
        "runs export | 20261220-0001 --format csv --out ~/export",
        "runs cancel | 20261220-0001",
        "runs resume | 20261220-0002",
        "jobs cancel | 20261220-0001",
        "jobs resume | 20261220-0001",
        "comparisons show | 20261220-0008",
        "calibrations show |",
        "calibrations history |",
        "calibrations diff | 1 2",
        "calibrations report | 20261220-0005",
        "calibrations pin | 2",
        "calibrations unpin |",
        "calibrations rollback |",
        "status |",
        "init | --driver virtual-rack --out ~",
        "doctor | --config ~/qcds.toml",
        "dataset | line --per-class 4 --seed 1 --out ~/line.csv",
        "train | --dataset ~/line.csv --depth 1-2 --evaluations 400 --seed 1 --out ~/line.json",
        "predict | ~/line.json --points ~/line.csv --model ideal",
        "compile | ~/line.json --dataset ~/line.csv --out ~/compiled",
        "run | ~/line.json --dataset ~/line.csv --shots 64 --seed 1",
        "run --points | ~/line.csv ~/line.json --shots 2",
        "listen | ~/line.json --shots 16 --seed 1",
        "pulse-sweep | ~/examples/chevron.sweep.json --shots 1",
        "sweep | ~/line.json --dataset ~/line.csv --shots 2",
        "map | ~/line.json --radii 1 --angles 2 --shots 2",
        "compare | --dataset ~/line.csv --run 20261220-0007 --only qcds,heterodyne --seed 1",
        "calibrate | t1 --seed 1",
        "fit | t1 ~/examples/t1.csv",
        "calibrate --from | ~/examples/ramsey.csv cross-kerr",
        "plot job | 20261220-0001 --only accuracy --format svg --out ~/job",
        "plot circuit | ~/line.json --only probe --out ~/probe.svg",
        "plot history | --out ~/history.svg",
        "report | 20261220-0004 --out ~/report.html",
        "token add | me --file ~/tokens.json",
        "token remove | me --file ~/tokens.json",
    ];

    [Fact]
    public async Task Every_command_still_prints_its_released_fields()
    {
        using Shell shell = new();
        StoreFixtureTests.CopyTo(shell.Store);
        foreach (string command in Commands)
        {
            Outcome outcome = await shell.JsonAsync(shell.Words(command.Replace(" |", "", StringComparison.Ordinal)));
            ReleasedJson.Holds(command.Split(" |")[0], outcome.Json);
        }

        ReleasedJson.Holds("(a refusal)", (await shell.RunAsync("runs", "show", "absent", "--json")).Json);
    }

    [Theory]
    [InlineData("""{"a": 1, "b": 2, "c": [{"d": true, "new": 1}], "new": 1}""", "")]
    [InlineData("""{"a": "1", "b": null, "c": [{"d": true}]}""", "a number")]
    [InlineData("""{"a": 1, "c": [{"d": true}]}""", "b null")]
    [InlineData("""{"a": 1, "b": null, "c": [{"e": true}]}""", "c[].d boolean")]
    public void Additions_pass_and_changes_fail(string later, string broken)
    {
        IEnumerable<string> released = ReleasedJson.Fields(JsonElement.Parse("""{"a": 1, "b": null, "c": [{"d": false}]}"""));
        Assert.Equal(broken, string.Concat(ReleasedJson.Breaks(released, JsonElement.Parse(later))));
    }
}
