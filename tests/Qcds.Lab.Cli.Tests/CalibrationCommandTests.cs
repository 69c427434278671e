using System.Text.Json;

namespace Qcds.Lab.Cli.Tests;

public sealed class CalibrationCommandTests : IDisposable
{
    private static readonly string Ramsey = Repository.PathOf("examples/ramsey.csv");

    private readonly Shell _shell = new();

    public void Dispose() => _shell.Dispose();

    [Fact]
    public async Task Saved_data_is_fitted_and_stored_only_on_request()
    {
        Outcome fit = await _shell.JsonAsync("calibrate", "cross-kerr", "--from", Ramsey);
        Assert.True(fit.Json.GetProperty("accepted").GetBoolean());
        Assert.Equal(13_800, Value(fit, "values", "cross_kerr_hz"), 0.02 * 13_800);
        Assert.Equal(24.2, Value(fit, "values", "displacement_scale"), 0.01 * 24.2);
        Assert.InRange(Value(fit, "errors", "cross_kerr_hz"), 10, 200);
        Assert.Equal(0, (await _shell.JsonAsync("calibrations", "show")).Number("version"));

        Outcome applied = await _shell.JsonAsync("calibrate", "cross-kerr", "--from", Ramsey, "--apply");
        Expect.Mentions((await _shell.RunAsync("calibrations", "history")).Out, "in force", applied.Text("job_id"), "cross-kerr ecd-gap");
        Expect.Mentions((await _shell.RunAsync("calibrations", "diff")).Out, "cross_kerr_hz", "13800", "±");

        string kept = _shell.Folder.PathOf("kept.csv");
        Expect.Mentions(
            (await _shell.RunAsync("calibrations", "report", applied.Text("job_id"), "--out", kept)).Out, "two_stage_cross_kerr_hz");
        Assert.Equal(File.ReadAllLines(Ramsey), File.ReadAllLines(kept));
    }

    [Fact]
    public async Task An_active_reset_that_was_never_measured_warns()
    {
        string[] active = ["--set", "pulses.reset=active"];
        await _shell.JsonAsync("calibrations", "set", "cross_kerr_hz=13800");
        Expect.Mentions((await _shell.RunAsync("calibrate", "reset")).Error, "pulses.reset", "active");
        Assert.DoesNotContain("reset", (await _shell.JsonAsync("calibrations", "show")).Out, StringComparison.Ordinal);
        Expect.Mentions((await _shell.JsonAsync(["status", .. active])).Out, "active reset has not been measured");
    }

    [Fact]
    public async Task A_rejected_fit_ends_with_status_1_and_its_reason()
    {
        Outcome outcome =
            await _shell.RunAsync("calibrate", "all", "--set", "simulator.qubit_drive_connected=false", "--seed", "1", "--json");
        Assert.Equal((1, false), (outcome.Status, outcome.Json.GetProperty("accepted").GetBoolean()));
        Expect.Mentions(outcome.Text("reason"), "flat", "qubit drive");
        Assert.Empty(outcome.Json.GetProperty("values").EnumerateObject());

        string data = _shell.Folder.PathOf("data.json");
        await _shell.JsonAsync("calibrations", "report", outcome.Text("job_id"), "--out", data);
        JsonElement spectroscopy = JsonElement.Parse(File.ReadAllText(data)).GetProperty("routines")[3];
        Assert.Equal(25, spectroscopy.GetProperty("plots")[0].GetProperty("curves")[0].GetProperty("x").GetArrayLength());
    }

    [Fact]
    public async Task A_circuit_compiles_to_the_same_bytes_after_a_restart_and_after_a_rollback()
    {
        string dataset = _shell.Folder.PathOf("two.csv");
        File.WriteAllText(dataset, "alpha_x,alpha_p,label\n1,0,A\n0,2,B\n");
        async Task<byte[]> CompileAsync(string name)
        {
            string folder = _shell.Folder.PathOf(name);
            await _shell.JsonAsync("compile", Repository.ExampleCircuitPath, "--dataset", dataset, "--out", folder);
            return [.. Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Order().SelectMany(File.ReadAllBytes)];
        }

        // Every command starts the service anew.
        byte[] uncalibrated = await CompileAsync("0");
        await _shell.JsonAsync("calibrate", "pi-amplitude", "--seed", "1");
        byte[] first = await CompileAsync("1");
        Assert.Equal(first, await CompileAsync("1 again"));
        await _shell.JsonAsync("calibrate", "qubit-frequency", "--seed", "2");
        Assert.NotEqual(first, await CompileAsync("2"));
        await _shell.JsonAsync("calibrations", "rollback");
        Assert.Equal(first, await CompileAsync("rolled back"));
        Assert.True((await _shell.JsonAsync("calibrations", "pin", "0")).Json.GetProperty("pinned").GetBoolean());
        Assert.Equal(uncalibrated, await CompileAsync("pinned"));
        Assert.False((await _shell.JsonAsync("calibrations", "unpin")).Json.GetProperty("pinned").GetBoolean());
    }

    [Fact]
    public async Task A_value_of_ones_own_is_a_version_like_any_other()
    {
        Outcome set = await _shell.JsonAsync("calibrations", "set", "pi_amplitude=0.52", "t1_us=45", "--error", "t1_us=2");
        Outcome shown = await _shell.JsonAsync("calibrations", "show");
        Assert.Equal((1, 1), (set.Number("version"), shown.Number("version")));
        Assert.Equal((0.52, 2), (Value(shown, "values", "pi_amplitude"), Value(shown, "errors", "t1_us")));
        Expect.Mentions((await _shell.RunAsync("calibrations", "show")).Out, "fresh:", "pi-amplitude, t1");
        Assert.Equal(0.5, Value(await _shell.JsonAsync("calibrations", "rollback"), "values", "pi_amplitude"));

        (await _shell.RunAsync("calibrations", "set", "pi_amplitude=2")).IsRefusal("pi_amplitude", "0.01 to 1");
        (await _shell.RunAsync("calibrations", "set", "pi=0.5")).IsRefusal("\"pi\"", "pi_amplitude");
        (await _shell.RunAsync("calibrations", "set", "t1_us=4,5")).IsRefusal("KEY=NUMBER");
        (await _shell.RunAsync("calibrations", "set", "t1_us=10", "t2_echo_us=30")).IsRefusal("2 T1");
    }

    [Fact]
    public async Task A_scan_takes_its_size_from_the_command_line_and_its_shots_can_be_saved_and_refitted()
    {
        Outcome measured = await _shell.JsonAsync("calibrate", "readout", "--scan", "shots=500", "--seed", "1");
        string table = _shell.Folder.PathOf("shots.csv");
        await _shell.JsonAsync("calibrations", "shots", measured.Text("job_id"), "readout", "--out", table);
        Assert.Equal(
            ("program,stage,repeats,setting,i_volts,q_volts", 1001), (File.ReadLines(table).First(), File.ReadAllLines(table).Length));
        Assert.Equal(
            Value(measured, "values", "readout_angle_radians"),
            Value(await _shell.JsonAsync("calibrations", "refit", measured.Text("job_id")), "values", "readout_angle_radians"));
        Expect.Mentions((await _shell.RunAsync("calibrations", "routines")).Out, "oscillator-frequency", "search_hz = 4000000");
    }

    [Fact]
    public async Task Bad_input_is_refused()
    {
        (await _shell.RunAsync("calibrate", "t1", "--from", Ramsey)).IsRefusal("--from", "cross-kerr");
        (await _shell.RunAsync("calibrate", "t1", "--apply")).IsRefusal("--apply", "--from");
        (await _shell.RunAsync("calibrate", "cross-kerr", "--from", Repository.ExampleDatasetPath))
            .IsRefusal("spiral-test.csv", "delay_ns");
        (await _shell.RunAsync("calibrations", "pin", "4")).IsRefusal("no calibration version 4");
        (await _shell.RunAsync("calibrations", "show", "--set", "calibration.check_every_minutes=0.001")).IsRefusal("check_every_minutes");
    }

    private static double Value(Outcome outcome, string group, string key) => outcome.Json.GetProperty(group).GetProperty(key).GetDouble();
}
