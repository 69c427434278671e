using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator.Readout;

namespace Qcds.Lab.Calibration.Tests;

/// <summary>The readout chain after a cooldown: its delay, the pump, the resonator and the tone.</summary>
public class ReadoutBringUpTests
{
    private static readonly LineSetup Roomy = new() { MaxPumpLevelDbm = -16 };

    private static readonly CalibrationPlan Chain = new(
        [.. new[] { "readout-delay", "pump", "resonator-spectroscopy", "readout", "readout-tone" }.Select(RoutineCatalog.Named)],
        Repeat.Always);

    [Theory]
    [InlineData("readout_frequency_hz=8.925e9 readout_delay_ns=260 pump_frequency_hz=8.7e9 pump_level_dbm=-18 readout_angle_radians=2")]
    [InlineData("readout_frequency_hz=8.915e9 readout_delay_ns=1900 pump_frequency_hz=8.31e9 pump_level_dbm=-23 readout_amplitude=0.38")]
    [InlineData("readout_frequency_hz=8.9203e9 readout_linewidth_hz=3e6 readout_dispersive_shift_hz=1.6e6 readout_amplitude=0.7")]
    [InlineData("pump_level_dbm=-15 readout_threshold_volts=0.2 readout_linewidth_hz=1.2e6 qubit_thermal_population=0.02")]
    public async Task The_readout_ends_as_good_as_the_chain_allows(string truth)
    {
        VirtualLab lab = new(Roomy, [.. truth.Split(' ').Select(edit => $"simulator.{edit}")]);

        CalibrationLog log = await lab.CalibrateAsync(Chain);

        Assert.Null(log.Reason);
        double best = BestReadout.FidelityOf(BestReadout.Tune(ProgramOf(new DeviceParameters()), lab.Settings), lab.Settings);
        Assert.InRange(BestReadout.FidelityOf(ProgramOf(lab.State.Device), lab.Settings), best - 0.005, 1);
        lab.AssertTruthWithinThreeErrors(Keys.ReadoutFrequency, Keys.ReadoutLinewidth, Keys.ReadoutDispersiveShift, Keys.ReadoutDelay);
        Assert.InRange(log.Results.Sum(result => result.InstrumentSeconds), 60, 11 * 60);
        Assert.All(Chain.Routines, routine => Assert.Equal(Standing.Fresh, lab.Freshness.OwnStanding(routine).State));
        Assert.All((await lab.CalibrateAsync(Chain with { Repeat = Repeat.IfMoved })).Results, result =>
            Assert.Equal(RoutineStatus.Fresh, result.Status));
    }

    [Fact]
    public async Task A_known_readout_gets_only_quick_looks_and_plays_as_before_until_tuning_is_asked_for()
    {
        VirtualLab lab = new();
        CalibrationLog log = await lab.CalibrateAsync(Chain);

        Assert.Null(log.Reason);

        // The blobs describe the readout, and change nothing that is played.
        LineControls lines = lab.State.Device.Controls.Lines;
        Assert.Equal(0.02, lines.ReadoutSeparationVolts!.Value, 0.001);
        Assert.Equal(
            new LineControls { ReadoutFrequencyHz = 8.92e9 },
            lines with { ReadoutMidpointVolts = null, ReadoutSeparationVolts = null, ReadoutBlobWidthVolts = null });
        Assert.InRange(log.Results.Where(result => result.Routine != "readout").Sum(result => result.InstrumentSeconds), 30, 50);
        lab.AssertTruthWithinThreeErrors(Keys.FidelityG, Keys.FidelityE);

        await lab.CalibrateAsync("readout-tone");
        Assert.InRange(BestReadout.FidelityOf(ProgramOf(lab.State.Device), lab.Settings), 0.965, 1);
    }

    [Fact]
    public async Task The_delay_is_found_wherever_the_tones_edge_falls_in_a_bin()
    {
        foreach (int samples in Enumerable.Range(1, 9))
        {
            VirtualLab lab = new($"simulator.readout_delay_ns={ReadoutPulse.ToNanoseconds(samples)}");
            Measured delay = (await lab.RunOnlyAsync("readout-tone")).Results[0].Details[Keys.ReadoutDelay];
            Assert.Equal(lab.Settings.Readout.DelayNs, delay.Value, 3 * delay.Error);
        }
    }

    [Fact]
    public async Task The_pump_stops_at_its_limits_and_says_so()
    {
        // The driver refuses a pump beyond them, which would reject the routine.
        VirtualLab lab = new(
            new LineSetup { MaxPumpFrequencyHz = 8.6e9 }, "simulator.pump_frequency_hz=8.65e9", "simulator.pump_level_dbm=-18");

        RoutineResult result = (await lab.RunOnlyAsync("pump")).Results.Single();

        Assert.Equal((8.6e9, -20), (result.Values[Keys.PumpFrequency].Value, result.Values[Keys.PumpLevel].Value));
        Expect.Mentions(string.Join(' ', result.Notes), "zurich.pump.max_level_dbm");
    }

    [Fact]
    public async Task A_pump_that_does_nothing_is_left_alone()
    {
        RoutineResult result = (await new VirtualLab("pulses.pump_gate_ns=0").RunOnlyAsync("pump")).Results.Single();
        Assert.Empty(result.Values);
        Expect.Mentions(result.Notes.Single(), "no difference", "8.250 to 8.850 GHz", "-26.0 to -20.0 dBm");
    }

    [Theory]
    [InlineData("resonator-spectroscopy", "simulator.readout_frequency_hz=9e9", "between 8.9100 and 8.9300 GHz")]
    [InlineData("readout-delay", "pulses.readout_amplitude=0.001 simulator.readout_amplitude=1", "between -100 and 5900 ns")]
    public async Task A_search_that_finds_nothing_says_where_it_looked(string routine, string edits, string reason)
    {
        VirtualLab lab = new(edits.Split(' '));
        Expect.Mentions((await lab.RunOnlyAsync(routine)).Reason!, reason, "pulses.readout_frequency_hz");
        Assert.Equal(new LineControls(), lab.State.Device.Controls.Lines);
    }

    [Fact]
    public async Task Two_resonators_are_both_named()
    {
        (VirtualLab low, VirtualLab high) = (new("simulator.readout_frequency_hz=8.914e9"), new("simulator.readout_frequency_hz=8.925e9"));
        await low.RunOnlyAsync("resonator-spectroscopy");
        await high.RunOnlyAsync("resonator-spectroscopy");
        Data.Acquisition[] both =
        [
            .. low.Data[0].Named("look", "search").Zip(high.Data[0].Named("look", "search"), (first, second) => first with
            {
                Shots = [.. first.Shots.Zip(second.Shots, (one, other) => new IqShot(one.I + other.I, one.Q + other.Q))],
            }),
        ];

        RoutineResult result = new ResonatorRoutine().Fit(low.Data[0] with { Acquisitions = both }, default);

        Expect.Mentions(result.Reason!, "two candidates", "8.914", "8.925");
    }

    [Theory]
    [InlineData("readout-delay", "readout_delay_ns=60")]
    [InlineData("pump", "pump_frequency_hz=8.62e9")]
    [InlineData("resonator-spectroscopy", "readout_frequency_hz=8.9215e9")]
    [InlineData("readout-tone", "readout_frequency_hz=8.9203e9")]
    public async Task A_quick_look_notices_its_fault(string routine, string edit)
    {
        VirtualLab lab = new($"simulator.{edit}");
        Bench bench = new(lab.Driver, new PulseSettings(), 1, default);
        Assert.False((await DriftCheck.RunAsync(RoutineCatalog.Named(routine), bench, lab.State.Device)).IsAccepted());
    }

    private static PulseProgram ProgramOf(DeviceParameters belief) =>
        SequenceCompiler.Compile([new PulseSequence()], belief, new PulseSettings());
}
