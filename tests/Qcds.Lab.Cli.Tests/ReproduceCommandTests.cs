using System.Globalization;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Service.Reproduction;
using static Qcds.V1.Comparison.Types;

namespace Qcds.Lab.Cli.Tests;

public class ReproduceCommandTests
{
    [Fact]
    public async Task The_cats_fisher_information_is_reproduced_and_a_stopped_reproduction_goes_on()
    {
        using Shell shell = new();
        string folder = shell.Folder.PathOf("results");
        string[] command = ["reproduce", "--quick", "--only", "fisher", "--out", folder];
        Outcome stopped =
            await shell.InterruptAtAsync("reproduction ", [.. command, "--seed", "1", "--set", "simulator.real_time=true"]);
        Assert.Equal(1, stopped.Status);
        Expect.Mentions(stopped.Error, "same command to go on");

        await shell.JsonAsync(command);
        string table = File.ReadAllText(Path.Combine(folder, "fisher.csv"));
        File.Delete(Path.Combine(folder, "steps", "fisher-3.json"));
        Outcome finished = await shell.JsonAsync(command);
        ReleasedJson.Holds("reproduce", finished.Json);
        Assert.Equal((9, 1, 1), (finished.Number("steps_reused"), finished.Number("steps_done"), finished.Number("seed")));
        Assert.Equal(table, File.ReadAllText(Path.Combine(folder, "fisher.csv")));
        double[][] rows = [.. Table(folder, "fisher").Select(row =>
            row[..^1].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        Assert.Equal(10, rows.Length);

        // The fringes have the frequency 2 × 0.24 × depth, and the readout's contrast of 0.91 less what T2 takes.
        Assert.All(rows, row => Assert.Equal(1, row[5] / Math.Pow(0.48 * row[0] * 0.91 * Math.Exp(-0.88 * row[0] / 40), 2), 0.15));

        (await shell.RunAsync("reproduce", "--only", "fisher", "--out", folder)).IsRefusal("begun with \"quick\"");
        (await shell.RunAsync([.. command, "--seed", "2"])).IsRefusal("seed", "begun with \"1\"");
        File.WriteAllText(Path.Combine(folder, "steps", "fisher-3.json"), "{\"run\": ");
        (await shell.RunAsync(command)).IsRefusal("fisher-3.json", "Delete the file");
    }

    [Fact]
    public async Task Tables_and_figures_are_made_from_the_stored_steps()
    {
        using Shell shell = new();
        string folder = shell.Folder.PathOf("results");
        void Store(string step, double accuracy, params string[] protocols)
        {
            V1.Comparison comparison = new()
            {
                Job = new() { State = V1.JobState.Completed },
                Calibration = new(),
                Results = { protocols.Select(name => new Result { Protocol = name, Accuracy = accuracy, Standing = StandingOf(name) }) },
            };
            Core.Input.SafeFile.WriteText(Path.Combine(folder, "steps", $"{step}.json"), comparison.ToString());
        }

        foreach (double winding in Scope.Quick.Windings)
        {
            // As in a folder that an earlier release began, the first windings have no shaped protocol.
            Store($"winding-{winding}", 1 - (winding / 10), winding > 2 ? ["qcds", "qcds-shaped", "heterodyne"] : ["qcds", "heterodyne"]);
            Scope.Quick.ShallowerDepths.ToList().ForEach(depth => Store($"winding-{winding}-depth-{depth}", 0.7, "qcds"));
        }

        foreach (string task in SensingTask.Names)
        {
            Store($"depth-{task}-baselines", 0.6, "cat", "heterodyne-2.3");
            Scope.Quick.Depths.ToList().ForEach(depth => Store($"depth-{task}-{depth}", 0.7 + (depth / 100.0), "qcds"));
        }

        Scope.Quick.ShapedTasks.ToList().ForEach(task => Store($"depth-{task}-shaped", 0.9, "qcds-shaped"));
        Outcome outcome = await shell.JsonAsync("reproduce", "--quick", "--only", "winding,depth", "--out", folder);
        Assert.Equal(0, outcome.Number("steps_done"));
        Expect.Mentions(outcome.Error, "another calibration");
        Assert.Equal("0.65", Table(folder, "winding").Single(row => row is ["3.5", "", "heterodyne", ..])[4]);
        Assert.Equal(["1", "12", "heterodyne", "0"], Table(folder, "advantage").First()[..4]);
        Assert.Equal(["5", "4", "heterodyne", "0.2"], Table(folder, "advantage").Last()[..4]);
        Assert.Equal("0.75", Table(folder, "depth").Single(row => row is ["psi", "5", "qcds", ..])[4]);
        Assert.Equal("0.9", Table(folder, "depth").Single(row => row is ["spiral", "", "qcds-shaped", ..])[4]);
        Expect.Mentions(File.ReadAllText(Path.Combine(folder, "winding.svg")), "qcds-shaped");
        Expect.Mentions(
            File.ReadAllText(Path.Combine(folder, "depth.svg")), "shaped pulses", "checkerboard", "best cat", "Simulated, not measured");
    }

    [Theory]
    [InlineData(0.55, 0.0)]
    [InlineData(0.75, 4.5)]
    [InlineData(0.85, null)]
    public void The_squeezing_for_an_accuracy_is_read_off_the_ladder(double accuracy, double? decibels) =>
        Assert.Equal(decibels, PhotonPart.DecibelsToReach(accuracy, [0, 3, 6], [0.6, 0.7, 0.8]) is { } found ? Math.Round(found, 9) : null);

    [Fact]
    public async Task An_unknown_part_is_refused()
    {
        using Shell shell = new();
        (await shell.RunAsync("reproduce", "--only", "fishr", "--out", shell.Folder.PathOf("results"))).IsRefusal("\"fishr\"", "fisher");
    }

    private static Standing StandingOf(string protocol) => protocol is "qcds" or "qcds-shaped" ? Standing.Qcds : Standing.Demonstrated;

    private static IEnumerable<string[]> Table(string folder, string name) =>
        File.ReadLines(Path.Combine(folder, $"{name}.csv")).Skip(1).Select(line => line.Split(','));
}
