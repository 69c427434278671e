using System.Text.Json;

namespace Qcds.Lab.Cli.Tests;

public class ComparisonCommandTests
{
    private static double Accuracy(Outcome outcome, string protocol) =>
        outcome.Json.GetProperty("accuracy").GetProperty(protocol).GetDouble();

    [Fact]
    public async Task The_example_run_beats_the_amplifiers_by_the_promised_margins()
    {
        using Shell shell = new();
        Outcome run =
            await shell.JsonAsync("run", Repository.ExampleCircuitPath, "--dataset", Repository.ExampleDatasetPath, "--seed", "1");
        string figure = shell.Folder.PathOf("advantage.svg");
        Outcome outcome = await shell.JsonAsync(
            "compare", "--task", "spiral", "--winding", "3.5", "--run", run.Text("run_id"), "--only", "heterodyne,heterodyne-2.3",
            "--figure", figure, "--seed", "1");

        Assert.Equal(run.Number("accuracy"), Accuracy(outcome, "qcds"));
        Assert.InRange(Accuracy(outcome, "qcds") - Accuracy(outcome, "heterodyne-2.3"), 0.15, 0.25);
        Assert.InRange(Accuracy(outcome, "qcds") - Accuracy(outcome, "heterodyne"), 0.08, 0.15);
        Assert.Equal("heterodyne-2.3", outcome.Json.GetProperty("advantage").GetProperty("over").GetString());
        JsonElement qcds = outcome.Json.GetProperty("protocols").GetProperty("qcds");
        Assert.Equal(
            [11.46, 24, 38],
            ((string[])["duration_us", "entangling_gates", "parameters"]).Select(name => qcds.GetProperty(name).GetDouble()));
        Assert.Empty(outcome.Json.GetProperty("warnings").EnumerateArray());
        Expect.Mentions(File.ReadAllText(figure), "heterodyne-2.3", "Simulated, not measured");

        Outcome shown = await shell.RunAsync("comparisons", "show", outcome.Text("job_id"));
        Expect.Mentions(shown.Out, "points over heterodyne-2.3", $"{Accuracy(outcome, "heterodyne"):F4} ±", "11.46", run.Text("run_id"));
    }

    /// <summary>Two spots that a cat tells apart, so that a tiny training gets well above chance.</summary>
    [Fact]
    public async Task A_shaped_protocol_stands_beside_the_gates_and_its_run_can_stand_for_them()
    {
        using Shell shell = new();
        File.WriteAllLines(
            shell.Folder.PathOf("spots.csv"),
            ["alpha_x,alpha_p,label", .. Enumerable.Range(0, 32).Select(point => $"{point / 100.0},{4 * (point % 2)},{point % 2}")]);

        Outcome both = await shell.JsonAsync(
            shell.Words("compare --dataset ~/spots.csv --only qcds,qcds-shaped,heterodyne-30 --depth 1 --effort 0.02 --seed 1"));
        JsonElement shaped = both.Json.GetProperty("protocols").GetProperty("qcds-shaped");
        Outcome given =
            await shell.JsonAsync(shell.Words($"compare --dataset ~/spots.csv --run {shaped.GetProperty("run_id")} --only heterodyne"));

        double Lead(string name) => both.Json.GetProperty(name).GetProperty("value").GetDouble();
        Assert.InRange(Accuracy(both, "qcds-shaped"), 0.85, 1);
        Assert.Equal(Accuracy(both, "qcds") - Accuracy(both, "heterodyne-30"), Lead("advantage"), 1e-12);
        Assert.Equal(Accuracy(both, "qcds-shaped") - Accuracy(both, "heterodyne-30"), Lead("shaped_advantage"), 1e-12);
        Assert.Equal(JsonValueKind.Null, shaped.GetProperty("entangling_gates").ValueKind);
        Assert.Equal(Accuracy(both, "qcds-shaped"), Accuracy(given, "qcds"));
        Assert.Equal(
            $"{shaped.GetProperty("settings")}", $"{given.Json.GetProperty("protocols").GetProperty("qcds").GetProperty("settings")}");
    }

    [Fact]
    public async Task A_protocols_result_depends_on_the_seed_and_not_on_its_company()
    {
        using Shell shell = new();
        async Task<double> CompareAsync(string only, string seed) =>
            Accuracy(
                await shell.JsonAsync("compare", "--dataset", Repository.ExampleDatasetPath, "--only", only, "--seed", seed), "gkp-ion");
        double alone = await CompareAsync("gkp-ion", "1");
        Assert.Equal(alone, await CompareAsync("squeezed, GKP-ion", "1"));
        Assert.NotEqual(alone, await CompareAsync("gkp-ion", "2"));
    }

    [Fact]
    public async Task Scoring_on_the_training_file_holds_points_out_and_says_so()
    {
        using Shell shell = new();
        Outcome outcome = await shell.JsonAsync(
            "compare", "--dataset", Repository.ExampleDatasetPath, "--test", Repository.ExampleDatasetPath, "--only", "heterodyne");
        Assert.Equal((768, 256), (outcome.Number("training_points"), outcome.Number("scoring_points")));
        Expect.Mentions(outcome.Error, "the very points", "only 384 points a class");
    }

    [Theory]
    [InlineData("", "either --task or --dataset")]
    [InlineData("--task spiral --dataset x.csv", "either --task or --dataset")]
    [InlineData("--dataset x.csv --winding 2", "cannot go with --dataset")]
    [InlineData("--task spiral --test x.csv --run 1", "cannot go with --run")]
    [InlineData("--task spiral --only heterodyne,homodyne", "\"homodyne\" is not a protocol")]
    [InlineData("--task spiral --only heterodyne --figure x.jpg", "neither .png nor .svg")]
    [InlineData("--task rings --winding 2 --only heterodyne", "only the spiral has a winding")]
    [InlineData("--task spiral --only heterodyne --classifier mlp", "-p:Torch=cpu")]
    [InlineData("--task spiral --run 20000101-0001", "20000101-0001")]
    public async Task Bad_requests_are_refused(string arguments, string mention)
    {
        using Shell shell = new();
        (await shell.RunAsync(["compare", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)])).IsRefusal(mention);
    }
}
