using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;

namespace Qcds.Lab.Calibration.Tests;

/// <summary>A device that is broken must not pass, and a value that is accepted must be right.</summary>
public class TrustTests
{
    [Theory]
    [InlineData(1e6, 1.4, 1.2, 120)]
    [InlineData(-1e6, 0.6, 0.8, 600)]
    [InlineData(-0.37e6, 1.4, 0.8, 250)]
    public async Task The_oscillator_is_found_while_chi_and_s_are_still_wrong(double offHz, double chi, double scale, double lifetimeUs)
    {
        VirtualLab lab = new(
            $"simulator.oscillator_frequency_hz={6.072e9 + offHz}",
            $"simulator.cross_kerr_hz={13_800 * chi}",
            $"simulator.displacement_scale={24.2 * scale}",
            $"simulator.oscillator_t1_us={lifetimeUs}");
        Assert.Null((await lab.RunOnlyAsync("oscillator-frequency")).Reason);
        Assert.Null((await lab.RunOnlyAsync("oscillator-t1")).Reason);
        lab.AssertTruthWithinThreeErrors(Keys.OscillatorFrequency, Keys.OscillatorT1);
        Assert.InRange(lab.State.Errors[Keys.OscillatorFrequency], 20, 700);
        Assert.InRange(lab.State.Errors[Keys.OscillatorT1] / lifetimeUs, 0.003, 0.1);
    }

    [Fact]
    public async Task A_routine_run_alone_first_mends_what_it_needs()
    {
        VirtualLab lab = new("simulator.qubit_frequency_hz=7.3093e9");
        CalibrationLog log = await lab.CalibrateAsync("drag");
        Assert.Equal(["qubit-frequency", "drag"], log.Results.Select(result => result.Routine));
        Expect.Mentions(log.Results[1].Notes[0], "Checked first", "readout, pi-amplitude");
        lab.AssertTruthWithinThreeErrors(Keys.Drag, Keys.QubitFrequency);
    }

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.5 / 3)]
    public async Task A_pi_pulse_that_is_really_a_multiple_of_one_is_found_out(double truth)
    {
        VirtualLab lab = new($"simulator.pi_amplitude={truth}", "simulator.readout_angle_radians=3");
        Assert.Null((await lab.CalibrateAsync("drag")).Reason);
        lab.AssertTruthWithinThreeErrors(Keys.PiAmplitude, Keys.ReadoutAngle);
        Assert.Equal(truth, lab.State.Device.Model.PiAmplitude, 0.002);
    }

    [Fact]
    public async Task A_drifting_qubit_does_not_bias_chi()
    {
        VirtualLab lab = new("simulator.drift_per_hour.qubit_frequency_hz=200e3");
        Assert.Null((await lab.RunOnlyAsync("cross-kerr")).Reason);
        lab.AssertTruthWithinThreeErrors(Keys.CrossKerr, Keys.DisplacementScale);
    }

    [Fact]
    public async Task A_check_lengthens_a_gap_that_cannot_reach_beta()
    {
        VirtualLab lab = new("device.beta_magnitude=0.5");
        Assert.Equal(["ecd-gap", "end-to-end"], VirtualLab.WithStatus(await lab.CalibrateAsync("check"), RoutineStatus.Accepted));

        // |β| grows with a push's 55 ns plus the gap, and 0.24 needs a gap of 10 ns.
        Assert.Equal((65 * 0.5 / 0.24) - 55, lab.State.Device.Controls.EcdGapNs, 1.0);
    }

    [Fact]
    public async Task A_rejection_puts_all_that_needs_it_in_doubt_until_it_is_mended()
    {
        VirtualLab broken = new("simulator.oscillator_drive_connected=false");
        await broken.CalibrateAsync("check");
        string[] In(Standing state) =>
            [.. broken.Freshness.Standings.Where(each => each.State == state).Select(each => each.Routine.Name)];
        Assert.Equal(["oscillator-frequency"], In(Standing.Failed));
        Assert.Equal(
            ["cross-kerr", "ecd-gap", "oscillator-t1", "line-delay", "thermal-population", "cat", "end-to-end"], In(Standing.InDoubt));
        Expect.Mentions(broken.Freshness.Warnings().Single(), "oscillator-frequency failed", "oscillator drive", "cross-kerr");

        VirtualLab mended = new() { State = broken.State };
        await mended.RunOnlyAsync("t1");
        Assert.Single(mended.Freshness.Warnings());
        await mended.CalibrateAsync("check");
        Assert.Empty(mended.Freshness.Warnings());
    }

    [Fact]
    public async Task A_value_goes_stale_with_its_settings_and_with_age_until_it_is_checked()
    {
        static LabSettings Settings(string readoutHz, string host) => new(new Dictionary<string, string>
        {
            ["pulses.readout_frequency_hz"] = readoutHz,
            ["pulses.qubit_if_hz"] = "50000000",
            ["zurich.readout.host"] = host,
        });
        VirtualLab lab = new() { LabSettings = Settings("8920000000", "one") };
        await lab.RunOnlyAsync("readout");
        await lab.RunOnlyAsync("pi-amplitude");
        lab.LabSettings = Settings("8920000000", "another");
        Assert.Empty(lab.Freshness.Warnings());

        lab.LabSettings = Settings("8921000000", "one");
        Expect.Mentions(lab.Freshness.Warnings().Single(), "of readout is stale", "pulses.readout_frequency_hz was 8920000000");
        Assert.Equal(["readout", "drag"], VirtualLab.WithStatus(await lab.CalibrateAsync("drag"), RoutineStatus.Accepted));
        Assert.Empty(lab.Freshness.Warnings());

        lab.Clock.Advance(TimeSpan.FromHours(25));
        Expect.Mentions(lab.Freshness.Warnings().Single(), "of readout, pi-amplitude is stale", "older");
        await lab.CalibrateAsync("drag");
        Assert.Empty(lab.Freshness.Warnings());
        Assert.Equal(Standing.Old, lab.Freshness.OwnStanding(RoutineCatalog.Named("readout")).State);
    }
}
