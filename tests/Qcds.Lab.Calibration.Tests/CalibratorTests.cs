using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Calibration.Tests;

public class CalibratorTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public async Task All_finds_a_hidden_truth_restores_the_accuracy_and_then_has_nothing_left_to_do(int sign)
    {
        VirtualLab lab = new(
            $"simulator.cross_kerr_hz={13_800 * (1 + (0.2 * sign))}",
            $"simulator.displacement_scale={24.2 * (1 + (0.2 * sign))}",
            $"simulator.pi_amplitude={0.5 * (1 + (0.1 * sign))}",
            $"simulator.qubit_frequency_hz={7.309e9 + (300e3 * sign)}",
            $"simulator.optimal_drag={0.015 * Math.Pow(2, sign)}",
            $"simulator.readout_angle_radians={2 * sign}",
            $"simulator.readout_threshold_volts={0.3 * sign}",
            $"simulator.oscillator_frequency_hz={6.072e9 + (400e3 * sign)}",
            $"simulator.oscillator_t1_us={250 + (150 * sign)}",
            $"simulator.t1_us={35 + (10 * sign)}");

        DeviceParameters guess = lab.State.Device;
        CalibrationLog first = await lab.CalibrateAsync("all");

        (DeviceParameters truth, DeviceParameters found) = (new(lab.Settings.Truth), lab.State.Device);
        Assert.Null(first.Reason);
        lab.AssertTruthWithinThreeErrors([.. lab.State.Errors.Keys.Where(key => key != Keys.EcdGap)]);
        Assert.InRange(lab.State.Errors[Keys.CrossKerr] / truth.Model.CrossKerrHz, 0.001, 0.015);
        Assert.InRange(lab.State.Errors[Keys.DisplacementScale] / truth.Model.DisplacementScale, 0.001, 0.0075);
        Assert.Equal(1, found.Model.PiAmplitude / truth.Model.PiAmplitude, 0.005);
        Assert.Equal(truth.Model.QubitFrequencyHz, found.Model.QubitFrequencyHz, 5e3);
        Assert.InRange(first.Results.Sum(result => result.InstrumentSeconds), 600, 45 * 60);
        Assert.True(found.Model is { Levels.IsDispersive: true, OscillatorDelayNs: 0, QubitThermalPopulation: 0 });
        Assert.Equal(sign < 0, found.Controls.EcdGapNs > 10);
        Assert.All(first.Results.SelectMany(result => result.Plots).SelectMany(plot => plot.Curves), curve =>
            Assert.All(new[] { curve.Y.Count, curve.Errors.Count, curve.Fitted.Count }, count =>
                Assert.Contains(count, new[] { 0, curve.X.Count })));

        // The device that is known exactly needs its gap too. With the true readout, the guess fails by its pulses alone.
        double known =
            await lab.AccuracyAsync(truth.WithControls(c => c with { EcdGapNs = EcdGapRoutine.Choose(truth).Values[Keys.EcdGap].Value }));
        guess = guess.WithModel(model => model with
        {
            ReadoutAngleRadians = truth.Model.ReadoutAngleRadians,
            ReadoutThresholdVolts = truth.Model.ReadoutThresholdVolts,
        });
        Assert.InRange(await lab.AccuracyAsync(guess), 0, known - 0.1);
        Assert.Equal(known, await lab.AccuracyAsync(found), 0.015);

        // What is stored is enough to come to the same result again.
        Assert.All(lab.Data.Zip(first.Results), each =>
            Assert.Equal(each.Second.Values, RoutineCatalog.Named(each.First.Routine).Fit(each.First, default).Values));

        CalibrationLog second = await lab.CalibrateAsync("all");
        Assert.Equal(["ecd-gap", "end-to-end"], VirtualLab.WithStatus(second, RoutineStatus.Accepted));
        Assert.Equal(found, lab.State.Device);

        lab.Clock.Advance(TimeSpan.FromDays(2));
        Assert.Equal(
            "readout-delay resonator-spectroscopy qubit-spectroscopy readout-tone drag cross-kerr oscillator-t1 line-delay " +
            "thermal-population",
            string.Join(' ', VirtualLab.WithStatus(await lab.CalibrateAsync("all"), RoutineStatus.Fresh)));
    }

    [Theory]
    [InlineData("all")]
    [InlineData("check")]
    [InlineData("qubit-frequency")]
    [InlineData("cross-kerr")]
    [InlineData("cat")]
    public async Task Without_the_qubit_drive_the_data_is_kept_and_nothing_changes(string target)
    {
        VirtualLab lab = new("simulator.qubit_drive_connected=false");
        CalibrationState before = lab.State;

        CalibrationLog log = await lab.CalibrateAsync(target);

        Expect.Mentions(log.Reason!, "flat", "connected");
        Assert.Equal(before.Device, lab.State.Device);
        Assert.False(log.HasNews);
        RoutineResult[] failed = [.. log.Results.SkipWhile(result => result.Status != RoutineStatus.Rejected)];
        Assert.NotEmpty(failed[0].Plots[0].Curves[0].Y);
        Assert.All(failed.Skip(1), result => Assert.Equal((RoutineStatus.Blocked, 0), (result.Status, result.InstrumentSeconds)));
    }

    [Fact]
    public async Task Every_routine_that_drives_the_qubit_rejects_the_flat_data_of_a_loose_qubit_cable()
    {
        VirtualLab lab = new("simulator.qubit_drive_connected=false");
        IEnumerable<Routine> fromTheQubitOn = RoutineCatalog.InOrder.SkipWhile(each => each is not QubitSpectroscopyRoutine);
        foreach (Routine routine in fromTheQubitOn.Where(each => each.Plays))
        {
            Assert.Equal(RoutineStatus.Rejected, (await lab.RunOnlyAsync(routine.Name)).Results.Single().Status);
        }
    }

    [Theory]
    [InlineData("oscillator-frequency", "simulator.oscillator_drive_connected=false", "oscillator drive")]
    [InlineData("oscillator-frequency", "simulator.oscillator_frequency_hz=6.1e9", "within 8 MHz of 6.072")]
    [InlineData("end-to-end", "simulator.oscillator_frequency_hz=6.07205e9", "predicted contrast")]
    [InlineData("end-to-end", "simulator.t2_echo_us=25", "predicted contrast")]
    [InlineData("cross-kerr", "simulator.oscillator_drive_connected=false", "oscillator drive")]
    [InlineData("qubit-spectroscopy", "simulator.qubit_frequency_hz=7.5e9", "between 7.2640 and 7.3540 GHz")]
    [InlineData("line-delay", "simulator.oscillator_drive_connected=false", "both drives")]
    [InlineData("line-delay", "simulator.oscillator_delay_ns=38", "do not cross")]
    [InlineData("readout", "pulses.pump_gate_ns=0", "overlap")]
    [InlineData("drag", "simulator.optimal_drag=0.3", "outside the scanned range")]
    [InlineData("pi-amplitude", "simulator.pi_amplitude=0.9 device.pi_amplitude=0.25", "outside the scanned range")]
    [InlineData("pi-amplitude", "simulator.pi_amplitude=0.06 device.optimal_drag=0", "aliased")]
    [InlineData("qubit-frequency", "simulator.qubit_frequency_hz=7.3186e9", "aliased")]
    [InlineData("t1", "simulator.t1_us=1e9", "outside the scanned range")]
    [InlineData("t1", "device.pi_amplitude=1 device.qubit_mixer_gain_ratio=0.8", "cannot be played")]
    [InlineData("ecd-gap", "device.cross_kerr_hz=200", "beta_magnitude below")]
    [InlineData("cat", "simulator.displacement_scale=22.5", "fringe frequency")]
    [InlineData("cat", "simulator.oscillator_frequency_hz=6.0721e9", "does not return to g")]
    public async Task What_cannot_be_trusted_is_rejected_with_its_reason(string routine, string edits, string reason)
    {
        VirtualLab lab = new(edits.Split(' '));
        CalibrationState before = lab.State;
        Expect.Mentions((await lab.RunOnlyAsync(routine)).Reason!, reason);
        Assert.Equal(before.Device, lab.State.Device);
    }

    [Theory]
    [InlineData(3, 4, 5)]
    [InlineData(150, 250, 200)]
    public async Task Lifetimes_far_from_the_belief_are_found(double ramseyUs, double echoUs, double t1Us)
    {
        VirtualLab lab = new($"simulator.t2_ramsey_us={ramseyUs}", $"simulator.t2_echo_us={echoUs}", $"simulator.t1_us={t1Us}");
        foreach (string routine in new[] { "t1", "t2-echo", "qubit-frequency" })
        {
            Assert.Null((await lab.RunOnlyAsync(routine)).Reason);
        }

        lab.AssertTruthWithinThreeErrors(Keys.T1, Keys.T2Echo, Keys.T2Ramsey);
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("qubit_frequency_hz=1000", "qubit-frequency")]
    [InlineData("pi_amplitude=0.0002", "pi-amplitude fidelity")]
    [InlineData("optimal_drag=0.0002", "drag")]
    [InlineData("t1_us=0.4", "t1")]
    [InlineData("readout_angle_radians=0.03", "qubit-spectroscopy readout fidelity")]
    [InlineData("oscillator_frequency_hz=1000", "oscillator-frequency")]
    [InlineData("oscillator_t1_us=-2", "oscillator-t1")]
    [InlineData("displacement_scale=0.01", "cross-kerr ecd-gap")]
    public async Task A_check_after_two_days_of_drift_recalibrates_only_what_moved(string drift, string expected)
    {
        VirtualLab lab = new(drift == "" ? [] : [$"simulator.drift_per_hour.{drift}"]);
        lab.Clock.Advance(TimeSpan.FromDays(2));
        CalibrationLog check = await lab.CalibrateAsync("check");
        Assert.Null(check.Reason);
        Assert.Equal($"{expected} end-to-end".Trim(), string.Join(' ', VirtualLab.WithStatus(check, RoutineStatus.Accepted)));
        Assert.InRange(
            check.Results.Where(result => result.Status == RoutineStatus.Fresh).Sum(result => result.InstrumentSeconds), 30, 210);
    }

    [Fact]
    public async Task The_cats_fringes_grow_with_depth_and_beat_heterodyne()
    {
        RoutineResult cat = (await new VirtualLab().RunOnlyAsync("cat")).Results[0];
        Assert.Equal(2 * 0.24 * 4, cat.Details["depth_04_fringe_frequency"].Value, 0.06);
        Assert.Equal(2 * 0.24 * 10, cat.Details["depth_10_fringe_frequency"].Value, 0.15);
        Assert.True(cat.Details["depth_10_contrast"].Value < cat.Details["depth_02_contrast"].Value);
        Assert.InRange(cat.Details["depth_02_fisher_information"].Value, 0, 2);
        Assert.InRange(cat.Details["depth_10_fisher_information"].Value, 2, 4.8 * 4.8);
    }

    [Fact]
    public async Task Cancelling_keeps_what_was_already_accepted()
    {
        VirtualLab lab = new("simulator.readout_angle_radians=1");
        using CancellationTokenSource cancellation = new();
        CalibrationLog log = new(lab.State, LabSettings.None, lab.Clock);
        log.Changed += _ => (log.ResultOf("readout") is null ? null : cancellation)?.Cancel();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            new Calibrator(CalibrationPlan.For("all"), new Bench(lab.Driver, new PulseSettings(), 1, cancellation.Token), log).RunAsync());

        Assert.Equal(["pump", "qubit-spectroscopy", "readout", "readout-delay", "resonator-spectroscopy"], log.State.AcceptedAt.Keys);
        Assert.Equal(1, log.State.Device.Model.ReadoutAngleRadians, 0.03);
    }

    [Fact]
    public void Each_routine_comes_after_those_it_needs() => Assert.All(RoutineCatalog.InOrder.Index(), entry =>
        Assert.Subset(RoutineCatalog.InOrder.Take(entry.Index).Select(routine => routine.Name).ToHashSet(), entry.Item.Needs.ToHashSet()));
}
