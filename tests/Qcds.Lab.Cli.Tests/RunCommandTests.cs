using System.Diagnostics;
using System.Text.Json;
using Qcds.Lab.Cli.Infrastructure;
using Qcds.Lab.Core.Circuits;

namespace Qcds.Lab.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    private const string TwoPoints = "alpha_x,alpha_p,label\n0,0,A\n0,1.09,B\n";

    private static readonly string[] Example = [Repository.ExampleCircuitPath, "--dataset", Repository.ExampleDatasetPath];

    private readonly Shell _shell = new();

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task The_example_runs_and_is_listed_shown_and_exported()
    {
        Outcome run = await _shell.JsonAsync(["run", .. Example, "--seed", "1"]);
        string id = run.Text("run_id");

        Assert.Equal(0.747, run.Number("accuracy"), run.Number("accuracy_error"));
        Assert.Equal(32_768, run.Number("shots"));
        Assert.InRange(run.Number("acquire_seconds"), 1e-3, double.MaxValue);
        Assert.Equal(run.Number("p_a"), run.Numbers("fraction_ones")[..512].Average(), 1e-12);
        Assert.Equal(run.Number("p_b"), run.Numbers("fraction_ones")[512..].Average(), 1e-12);
        Assert.Equal(run.Out, (await _shell.JsonAsync("runs", "show", id)).Out);
        Assert.Equal(run.Out, (await _shell.JsonAsync("runs", "resume", id)).Out);
        Assert.Equal(id, (await _shell.JsonAsync("runs", "list")).Json.GetProperty("runs")[0].GetProperty("run_id").GetString());
        Assert.Equal(
            1 - run.Number("accuracy"),
            (await _shell.JsonAsync("runs", "rescore", id, "--angle", "3.141592653589793")).Number("accuracy"),
            1e-9);
        Expect.Mentions((await _shell.RunAsync("runs", "show", id)).Out, "Accuracy", "simulated, not measured");

        await _shell.JsonAsync("runs", "export", id, "--format", "csv", "--out", _shell.Folder.PathOf("export"));
        Assert.Equal(1 + 32_768, File.ReadLines(_shell.Folder.PathOf("export/shots.csv")).Count());
    }

    [Fact]
    public async Task The_shipped_simulator_config_is_the_built_in_one()
    {
        string[] small = ["run", .. Small(), "--seed", "4"];
        Outcome builtIn = await _shell.JsonAsync(small);
        Outcome shipped = await _shell.JsonAsync([.. small, "--config", Repository.PathOf("hardware-configs/simulator.toml")]);

        Assert.Equal(builtIn.Numbers("fraction_ones"), shipped.Numbers("fraction_ones"));
        Assert.Equal(builtIn.Json.GetProperty("calibration").GetRawText(), shipped.Json.GetProperty("calibration").GetRawText());
    }

    [Theory]
    [InlineData("ideal")]
    [InlineData("pulse")]
    [InlineData("noisy")]
    public async Task Predict_gives_the_QuTiP_values_of_a_device_set_on_the_command_line(string model)
    {
        QutipReference reference = QutipReference.Named("random, depth 6, another device");
        string[] edits =
            ["cross_kerr_hz=15500", "displacement_scale=23", "t1_us=12", "t2_echo_us=15", "oscillator_t1_us=80", "optimal_drag=0.01"];
        string circuit = _shell.Folder.Write("c.json", CircuitFile.ToJson(reference.Circuit));
        string points = _shell.Folder.Write(
            "p.csv", "alpha_x,alpha_p\n" + string.Concat(reference.Points.Alphas.Select(alpha => $"{alpha.Real},{alpha.Imaginary}\n")));

        Outcome outcome = await _shell.JsonAsync(
            ["predict", .. edits.SelectMany(edit => new[] { "--set", $"device.{edit}" }), circuit, "--points", points, "--model", model]);

        Expect.Close(
            model switch { "ideal" => reference.Ideal, "pulse" => reference.Pulse, _ => reference.Noisy },
            outcome.Numbers("excited_probability"),
            1e-3);
    }

    [Fact]
    public async Task Compile_writes_the_files_that_it_lists()
    {
        Outcome outcome = await _shell.JsonAsync(["compile", .. Example, "--out", _shell.Folder.PathOf("out")]);

        Assert.Equal(10_760, outcome.Number("protocol_nanoseconds"));
        Assert.Equal(
            Directory.GetFiles(_shell.Folder.PathOf("out"), "*", SearchOption.AllDirectories).Order(),
            outcome.Json.GetProperty("files").Deserialize<string[]>()!.Select(path => Path.GetFullPath(path)).Order());
    }

    [Fact]
    public async Task Map_and_sweep_run_their_experiments()
    {
        string[] small = Small();
        Outcome map = await _shell.JsonAsync("map", small[0], "--radii", "2", "--angles", "3", "--radius", "1", "--shots", "4");
        Outcome sweep = await _shell.JsonAsync(["sweep", small[0], .. small]);

        Expect.Close([0.5, -0.25, -0.25, 1, -0.5, -0.5], map.Numbers("alpha_x"), 1e-12);
        Assert.Equal(
            ["completed", "completed"],
            sweep.Json.GetProperty("runs").EnumerateArray().Select(run => run.GetProperty("state").GetString()));
    }

    [Theory]
    [InlineData(TwoPoints + "20,20,A\n", "", "d.csv row 3", "24.2")]
    [InlineData(TwoPoints + "nan,0,A\n", "", "d.csv line 4, column alpha_x", "finite")]
    [InlineData("alpha_x,alpha_p,label\n0,0,B\n", "", "d.csv", "class A")]
    [InlineData(TwoPoints, "--set device.cross_kerr_hz=13000", "c.json layers[0].beta_magnitude", "0.2272")]
    [InlineData(TwoPoints, "--set device.cross_ker_hz=13000", "device.cross_ker_hz", "unknown key")]
    [InlineData(TwoPoints, "--config absent.toml", "absent.toml", "no such file")]
    [InlineData(TwoPoints, "--shots 0", "shots", "1 to")]
    [InlineData(TwoPoints, "--target-error 0,01", "--target-error", "0,01")]
    [InlineData(TwoPoints, "--seed -1", "--seed", "whole number")]
    [InlineData(TwoPoints, "--server http://127.0.0.1:1 --set device.t1_us=40", "--set", "--server")]
    [InlineData(TwoPoints, "--shoots 3", "--shoots", "qcds run --help")]
    public async Task Bad_input_is_refused_with_status_2_before_anything_is_stored(string csv, string options, string place, string limit)
    {
        Directory.CreateDirectory(_shell.Store);
        Outcome outcome =
            await _shell.RunAsync(["run", .. Small(csv), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--json"]);

        outcome.IsRefusal(place, limit);
        Expect.Mentions(outcome.Text("error"), place);
        Assert.Empty((await _shell.JsonAsync("runs", "list")).Json.GetProperty("runs").EnumerateArray());
    }

    [Fact]
    public async Task Ctrl_C_cancels_a_run_on_a_server_and_it_resumes_to_the_same_shots()
    {
        string[] run = ["run", .. Small(), "--shots", "5000", "--seed", "2", "--json"];
        string id;
        using (ServerProcess server = await ServerProcess.StartAsync(_shell.Store, "simulator.real_time=true"))
        {
            using CancellationTokenSource interrupt = new();
            Task<Outcome> running = _shell.RunAsync([.. run, "--server", server.Url], interrupt.Token);
            while (!running.IsCompleted && (await server.Client.Runs.ListRunsAsync(new())).Runs.Count == 0)
            {
                await Task.Delay(20);
            }

            await interrupt.CancelAsync();
            Outcome cancelled = await running;
            id = cancelled.Text("run_id");
            Assert.Equal((1, "cancelled"), (cancelled.Status, cancelled.Text("state")));
            Expect.Mentions(cancelled.Error, $"qcds runs resume {id} --server {server.Url}");

            // Reading beside the server is fine; owning its store is not.
            Assert.Equal("cancelled", (await _shell.JsonAsync("runs", "show", id)).Text("state"));
            Outcome second = await _shell.RunAsync(run);
            Assert.Equal(1, second.Status);
            Expect.Mentions(second.Error, "in use", server.Url);
        }

        Assert.Equal(
            (await _shell.JsonAsync(run)).Numbers("fraction_ones"),
            (await _shell.JsonAsync("runs", "resume", id)).Numbers("fraction_ones"));
    }

    [Fact]
    public async Task A_warning_shows_while_the_run_can_still_be_cancelled()
    {
        Outcome outcome = await _shell.InterruptAtAsync(
            "warning: The scatter of the points", ["run", .. Small(), "--shots", "10000000", "--target-error", "0.001", "--json"]);

        Assert.Equal((1, "cancelled"), (outcome.Status, outcome.Text("state")));
    }

    /// <summary>In a process of its own, since the runtime reads both the locale and the vector width at start.</summary>
    [Theory]
    [InlineData("LC_ALL", "de_DE.UTF-8")]
    [InlineData("DOTNET_EnableAVX512", "0")]
    [InlineData("DOTNET_EnableHWIntrinsic", "0")]
    public async Task The_results_hold_under_a_German_locale_and_without_vector_instructions(string variable, string value)
    {
        async Task<Outcome> RunAsync(params string[] arguments)
        {
            using Process process = ServerProcess.StartTool(
                [.. arguments, "--data", _shell.Store, "--set", "device.pi_amplitude=0.45", "--json"], (variable, value));
            return new Outcome(0, await process.StandardOutput.ReadToEndAsync().WaitAsync(Expect.Patience), "");
        }

        string[] small = Small();
        Expect.Close(
            [0.064717, 0.927788], (await RunAsync("predict", small[0], "--points", small[2])).Numbers("excited_probability"), 1e-3);
        Expect.WithinShotNoise(
            0.04 + (0.91 * 0.927788), (await RunAsync(["run", .. small, "--shots", "400", "--seed", "1"])).Number("p_b"), 400);
    }

    [Fact]
    public async Task Every_command_has_help_with_an_example_that_parses()
    {
        static IEnumerable<(string[] Path, QcdsCommand Command)> Leaves(System.CommandLine.Command command, string[] path) =>
            command.Subcommands.SelectMany(child => Leaves(child, [.. path, child.Name]))
                .Concat(command is QcdsCommand leaf ? [(path, leaf)] : []);

        foreach ((string[] path, QcdsCommand command) in Leaves(Tool.Create(), []))
        {
            Expect.Mentions((await _shell.RunAsync([.. path, "--help"])).Out, command.Description!.Split(' ')[0], command.Example);
            System.CommandLine.ParseResult example = Tool.Create().Parse(command.Example["qcds ".Length..]);
            Assert.Empty(example.Errors);
            Assert.Equal(command.Name, example.CommandResult.Command.Name);
        }
    }

    /// <summary>The arguments for a depth-6 cat on a dataset.</summary>
    private string[] Small(string csv = TwoPoints) =>
        [_shell.Folder.Write("c.json", CircuitFile.ToJson(Cat.OfDepth(6))), "--dataset", _shell.Folder.Write("d.csv", csv)];
}
