using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.VirtualRack;

namespace Qcds.Lab.Service.Tests;

/// <summary>The readout, the pump and the offsets, from the calibration in force to the instruments and the run's record.</summary>
public sealed class CalibratedLinesTests
{
    private static readonly Dictionary<string, double> Truth = new()
    {
        ["readout_frequency_hz"] = 8.923e9,
        ["readout_amplitude"] = 0.3,
        ["readout_delay_ns"] = 321,
        ["readout_linewidth_hz"] = 3e6,
        ["readout_dispersive_shift_hz"] = 2e6,
        ["pump_frequency_hz"] = 8.65e9,
        ["pump_level_dbm"] = -23,
        ["qubit_i_offset_volts"] = 0.01,
        ["qubit_q_offset_volts"] = -0.02,
        ["oscillator_i_offset_volts"] = 0.003,
        ["oscillator_q_offset_volts"] = 0.004,
    };

    [Theory]
    [InlineData("lab.driver=simulator")]
    [InlineData("lab.driver=virtual-rack", "zurich.clock_lock_seconds=0.01", "zurich.settle_seconds=0", "zurich.probe_seconds=0")]
    public async Task Calibrated_values_mend_a_wrong_lab_and_are_recorded_with_the_run(params string[] driver)
    {
        string[] config = [.. driver, .. Truth.Select(entry => $"simulator.{entry.Key}={entry.Value}")];
        await using TestLab lab = await TestLab.StartAsync(config);
        V1.RunDetails before = await lab.RunToEndAsync(Requests.SmallCat(256));

        await Calibrations(lab).SetCalibrationAsync(new() { Values = { Truth } });
        await lab.RestartAsync(config);
        V1.RunDetails after = await lab.RunToEndAsync(Requests.SmallCat(256));

        Assert.InRange(before.Run.Estimate.Accuracy, 0.4, 0.6);
        Assert.InRange(after.Run.Estimate.Accuracy, 0.8, 1);
        Assert.Empty(before.Calibrations.Single().Values.Keys.Intersect(Truth.Keys));
        Assert.All(Truth, entry => Assert.Equal(entry.Value, after.Calibrations.Single().Values[entry.Key]));
        if (lab.Host.Services.GetRequiredService<IDriver>() is VirtualRackDriver { Rack: var rack })
        {
            Assert.Equal([0.01, -0.02, 0.003, 0.004], Enumerable.Range(0, 4).Select(n => rack.Hdawg.Nodes.Number($"sigouts/{n}/offset")));
            Assert.InRange(((double[])rack.Uhfqa.Nodes["qas/0/integration/weights/0/real"])[1600..].Max(), 1e-4, 0.1);
        }
    }

    [Fact]
    public async Task A_pump_beyond_the_limit_is_never_stored_and_one_within_it_is_shown_beside_the_configs()
    {
        await using TestLab lab = await TestLab.StartAsync("zurich.pump.max_level_dbm=-10");
        using Browser browser = new(lab);

        await Calibrations(lab).SetCalibrationAsync(new() { Values = { ["pump_level_dbm"] = -9.9 } })
            .RefusedAsync(StatusCode.InvalidArgument, "pump_level_dbm", "-9.9", "zurich.pump.max_level_dbm");
        Assert.DoesNotContain("pump level", (await browser.GetAsync("/calibration")).Text, StringComparison.Ordinal);
        await Calibrations(lab).SetCalibrationAsync(new() { Values = { ["pump_level_dbm"] = -10 } });

        V1.DiffCalibrationsResponse diff = await Calibrations(lab).DiffCalibrationsAsync(new());
        V1.ValueChange change = Assert.Single(diff.Changes);
        Assert.Equal((1, "pump_level_dbm", -20, -10), (diff.ToVersion, change.Key, change.Before.Value, change.After.Value));
        Expect.Mentions((await browser.GetAsync("/calibration")).Text, "pump level", "-10 dBm");
    }

    [Theory]
    [InlineData("pulses.readout_frequency_hz=8.925e9", "readout_frequency_hz", 8.925e9, true)]
    [InlineData("pulses.readout_frequency_hz=8.92e9", "readout_frequency_hz", 8.923e9, false)]
    [InlineData("zurich.pump.level_dbm=-21", "pump_level_dbm", -21, true)]
    [InlineData("zurich.qubit.q_offset_volts=0.05", "qubit_q_offset_volts", 0.05, true)]
    public async Task An_edit_of_the_config_wins_over_an_earlier_calibration(string edit, string key, double inForce, bool warns)
    {
        const string Limit = "zurich.pump.max_level_dbm=-10";
        await using TestLab lab = await TestLab.StartAsync(Limit);
        await Calibrations(lab).SetCalibrationAsync(new() { Values = { Truth } });

        await lab.RestartAsync(Limit, edit);

        V1.CurrentCalibration current = await Calibrations(lab).GetCalibrationAsync(new());
        Assert.Equal(inForce, current.InForce.Values[key]);
        Assert.Equal(warns, current.Warnings.Any(text => text.Contains($"{edit.Split('=')[0]} was edited", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task The_rack_finds_its_readout_and_the_stored_traces_give_the_same_fit_again()
    {
        await using TestLab lab = await TestLab.StartAsync(
            "lab.driver=virtual-rack",
            "zurich.clock_lock_seconds=0.01",
            "zurich.settle_seconds=0",
            "zurich.probe_seconds=0",
            "simulator.readout_frequency_hz=8.923e9",
            "simulator.readout_delay_ns=2100",
            "simulator.pump_frequency_hz=8.65e9");

        V1.Job job = await Calibrations(lab).CalibrateAsync(new() { Routine = "resonator-spectroscopy", Options = new() { Seed = 1 } });
        await lab.WaitAsync(job.JobId);

        // With the qubit in g, the resonator lies half of the dispersive shift above the middle.
        V1.CalibrationReport report = await Calibrations(lab).GetCalibrationReportAsync(new() { JobId = job.JobId });
        Assert.Equal(2100, report.Values["readout_delay_ns"], 10.0);
        Assert.Equal(8.65e9, report.Values["pump_frequency_hz"], 10e6);
        Assert.Equal(8.9235e9, report.Values["readout_frequency_hz"], 0.1e6);
        Assert.Equal(report.Values, (await Calibrations(lab).RefitAsync(new() { JobId = job.JobId })).Values);
    }

    private static V1.CalibrationService.CalibrationServiceClient Calibrations(TestLab lab) => new(lab.Channel);
}
