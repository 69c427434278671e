using System.Runtime.InteropServices;
using System.Text.Json;

namespace Qcds.Lab.Cli.Tests;

public sealed class RackCommandTests : IDisposable
{
    private static readonly string[] VirtualRack = ["--config", Repository.PathOf("hardware-configs/virtual-rack.toml")];
    private static readonly string[] Template = ["--config", Repository.PathOf("hardware-configs/zurich.toml")];
    private static readonly string[] Example = [Repository.ExampleCircuitPath, "--dataset", Repository.ExampleDatasetPath];

    /// <summary>Six batches, of 200 points at most.</summary>
    private static readonly string[] ShortRun = ["run", .. Example, "--shots", "2", "--seed", "5", .. VirtualRack];

    private readonly Shell _shell = new();

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task A_run_that_a_fault_ends_keeps_its_batches_and_resumes_to_the_result_of_a_clean_one()
    {
        Outcome clean = await _shell.JsonAsync(ShortRun);

        Outcome failed = await _shell.RunAsync(
            [.. ShortRun, "--json", "--set", "virtual_rack.fault=playback-gap",
                "--set", "virtual_rack.fault_batch=3", "--set", "virtual_rack.fault_count=9"]);
        Outcome resumed = await _shell.JsonAsync(["runs", "resume", failed.Text("run_id"), .. VirtualRack]);

        Assert.Equal((1, 2 * 200 * 2), (failed.Status, failed.Number("shots")));
        Expect.Mentions(failed.Error, "playback gap", "after 4 attempt");
        Assert.Equal(2048, resumed.Number("shots"));
        Assert.Equal(clean.Numbers("fraction_ones"), resumed.Numbers("fraction_ones"));
    }

    [Fact]
    public async Task A_discarded_batch_is_a_warning_on_the_run()
    {
        Outcome run = await _shell.JsonAsync([.. ShortRun, "--set", "virtual_rack.fault=hold-off"]);

        Assert.Equal(2048, run.Number("shots"));
        Expect.Mentions(run.Error, "warning: A batch was discarded", "hold-off");
    }

    [Fact]
    public async Task Doctor_passes_a_sound_rack_and_names_a_fault()
    {
        Outcome sound = await _shell.JsonAsync(["doctor", .. VirtualRack]);
        Outcome faulty = await _shell.RunAsync(["doctor", .. VirtualRack, "--set", "virtual_rack.fault=no-pulse-option"]);

        Assert.Equal(
            Enumerable.Repeat("passed", 12),
            sound.Json.GetProperty("checks").EnumerateArray().Select(check => check.GetProperty("outcome").GetString()));
        Assert.Equal(1, faulty.Status);
        Assert.Matches("FAILED +pump source .*SGS-K22", faulty.Out);
    }

    [Fact]
    public async Task Status_does_not_call_the_outputs_off_when_the_data_server_never_answered()
    {
        using ServerProcess server =
            await ServerProcess.StartAsync(_shell.Store, "lab.driver=virtual-rack", "virtual_rack.fault=server-down");

        Outcome json = await _shell.RunAsync("status", "--server", server.Url, "--json");
        Outcome text = await _shell.RunAsync("status", "--server", server.Url);

        Assert.Equal(("unknown", true), (json.Text("outputs"), json.Json.GetProperty("outputs_on").GetBoolean()));
        Expect.Mentions(text.Out, "outputs unknown");
    }

    [Fact]
    public async Task The_unfilled_template_compiles_but_does_not_run()
    {
        Outcome compiled = await _shell.JsonAsync(["compile", .. Example, .. Template]);
        Outcome run = await _shell.RunAsync(["run", .. Example, .. Template]);

        Assert.Equal(8, compiled.Number("batches"));
        run.IsRefusal("zurich.labone.host", "not filled in");
    }

    [Fact]
    public async Task A_config_with_clashing_channels_is_refused_at_the_start() =>
        (await _shell.RunAsync(["status", .. Template, "--set", "zurich.pump.gate_marker=1", "--set", "zurich.pump.level_dbm=10"]))
            .IsRefusal("zurich.pump.gate_marker", "zurich.pump.max_level_dbm");

    [Fact]
    public async Task Compile_writes_the_words_of_each_points_own_sensing_pulse()
    {
        string folder = _shell.Folder.PathOf("compiled");
        await _shell.JsonAsync(["compile", .. Example, "--out", folder]);
        string Uploaded(JsonElement owner, string name) => Path.Combine(folder, "upload", owner.GetProperty(name).GetString()!);
        JsonElement[] batches =
            [.. JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "upload/manifest.json"))).GetProperty("batches").EnumerateArray()];
        int[] PointsOf(JsonElement batch) => batch.GetProperty("points").Deserialize<int[]>()!;

        Assert.Equal(Enumerable.Range(0, 1024), batches.SelectMany(PointsOf).Order());
        Assert.Equal(3, Directory.GetFiles(folder, "*.seqc", SearchOption.AllDirectories).Length);
        JsonElement oscillator = batches[^1].GetProperty("cores")[1];
        Expect.Mentions(File.ReadAllText(Uploaded(oscillator, "seqc")), "executeTableEntry(entry);");
        Expect.Mentions(File.ReadAllText(Uploaded(oscillator, "command_table")), "\"index\":201");

        // The last waveform is the last point's: a Gaussian of peak |α| / s.
        short[] words = MemoryMarshal.Cast<byte, short>(File.ReadAllBytes(Uploaded(oscillator, "waves"))).ToArray();
        int[] lengths = oscillator.GetProperty("words_per_wave").Deserialize<int[]>()!;
        Assert.Equal(lengths.Sum(), words.Length);
        Assert.Equal(
            Repository.ExampleDataset.Points.Alphas[PointsOf(batches[^1])[^1]].Magnitude / 24.2,
            words[^lengths[^1]..].Chunk(2).Max(pair => double.Hypot(pair[0], pair[1])) / 32767,
            1e-4);
    }
}
