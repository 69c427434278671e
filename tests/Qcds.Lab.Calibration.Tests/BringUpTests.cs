using Qcds.Lab.Calibration.Kerr;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Tests;

/// <summary>The qubit and the oscillator after a cooldown, with only rough numbers known and the small terms believed zero.</summary>
public class BringUpTests
{
    private static readonly DeviceParameters Warm = new(
        new DeviceModel { SecondOrderCrossKerrHz = 15, OscillatorKerrHz = 8, QubitThermalPopulation = 0.05 });

    [Fact]
    public async Task All_finds_every_term_from_the_far_corner()
    {
        VirtualLab lab = new(
            "simulator.qubit_frequency_hz=7.279e9",
            "simulator.oscillator_frequency_hz=6.073e9",
            "simulator.cross_kerr_hz=8280",
            "simulator.displacement_scale=29",
            "simulator.pi_amplitude=0.25",
            "simulator.readout_angle_radians=2",
            "simulator.oscillator_delay_ns=-5",
            "simulator.second_order_cross_kerr_hz=15",
            "simulator.oscillator_kerr_hz=8",
            "simulator.qubit_thermal_population=0.02");

        Assert.Null((await lab.CalibrateAsync("all")).Reason);

        lab.AssertTruthWithinThreeErrors([.. lab.State.Errors.Keys.Where(key => key != Keys.EcdGap)]);
        Assert.InRange(lab.State.Errors[Keys.SecondOrderCrossKerr], 0.02, 0.7 / 2);
        Assert.InRange(lab.State.Errors[Keys.OscillatorKerr], 0.02, 0.4 / 2);
        Assert.InRange(lab.State.Errors[Keys.OscillatorDelay], 0.05, 1.0 / 3);
        Assert.InRange(lab.State.Errors[Keys.ThermalPopulation], 0.001, 0.005);
        Assert.All(lab.Freshness.Standings, standing => Assert.Equal(Standing.Fresh, standing.State));

        // The fringes fix χs², so a larger χ goes with a smaller s. A value set by hand has no part in that.
        Assert.InRange(lab.State.Correlations.Between(Keys.DisplacementScale, Keys.CrossKerr), -1, -0.5);
        CalibrationState edited = lab.State.With(new Dictionary<string, double> { [Keys.CrossKerr] = 9000 }, []);
        Assert.Equal(0, edited.Correlations.Between(Keys.DisplacementScale, Keys.CrossKerr));
        Assert.NotEqual(0, edited.Correlations.Between(Keys.SecondOrderCrossKerr, Keys.OscillatorKerr));
        Assert.Equal(["end-to-end"], VirtualLab.WithStatus(await lab.CalibrateAsync("check"), RoutineStatus.Accepted));
    }

    [Theory]
    [InlineData("cross-kerr", "oscillator_kerr_hz=2", "out and back in g")]
    [InlineData("line-delay", "oscillator_delay_ns=5", "both axes")]
    [InlineData("thermal-population", "qubit_thermal_population=0.2", "out and back against none")]
    [InlineData("qubit-spectroscopy", "qubit_frequency_hz=7.329e9", "the qubit answers")]
    public async Task A_spot_check_notices_its_term(string routine, string edit, string check)
    {
        VirtualLab lab = new($"simulator.{edit}");
        Bench bench = new(lab.Driver, new PulseSettings(), 1, default);
        Expect.Mentions((await DriftCheck.RunAsync(RoutineCatalog.Named(routine), bench, lab.State.Device)).Reason!, check);
    }

    [Theory]
    [InlineData(0.38)]
    [InlineData(0.43)]
    [InlineData(0.7)]
    public async Task Ramsey_fringes_forgive_a_pulse_that_is_still_rough(double piAmplitude)
    {
        VirtualLab lab = new($"simulator.pi_amplitude={piAmplitude}", "simulator.qubit_frequency_hz=7.3094e9");
        Assert.Null((await lab.RunOnlyAsync("qubit-frequency")).Reason);
        lab.AssertTruthWithinThreeErrors(Keys.QubitFrequency, Keys.T2Ramsey);
    }

    [Fact]
    public void The_out_and_back_model_follows_the_master_equation()
    {
        // The model leaves the meter's loss of contrast to the fit, and the empty oscillator gives it.
        OutAndBackModel model = new(Warm);
        OutAndBackPoint[] slopes = new OutAndBackScan(Warm, model).Slopes(OutAndBackScan.UsualPhotons);
        OutAndBackPoint[] points = [slopes[0] with { Amplitude = 0 }, slopes[1], slopes[2], slopes[5], slopes[6], slopes[13], slopes[14]];
        double[] exact = ProgramModel.Noisy(
            SequenceCompiler.Compile([.. points.Select(point => point.Sequence(Warm))], Warm, new PulseSettings()), Warm.Model);
        double contrast = (exact[0] - 0.5) / (model.Excited(points[0]) - 0.5);
        double[] misses = [.. points.Zip(exact, (point, excited) => 0.5 + (contrast * (model.Excited(point) - 0.5)) - excited).Skip(1)];

        // A miss that both sides of a fringe share moves no rate. Between the sides, 0.01 is half of a full scan's shot noise.
        Assert.All(misses, miss => Assert.InRange(miss, -0.04, 0.04));
        Assert.All(misses.Chunk(2), sides => Assert.Equal(sides[0], sides[1], 0.01));
    }

    [Fact]
    public async Task The_thermal_population_is_told_from_readout_errors_that_give_the_same_counts()
    {
        // Without a π pulse and with one, 0.085 and 0.905 of the shots read 1 on both devices.
        VirtualLab warm = new("simulator.qubit_thermal_population=0.05", "simulator.readout_fidelity_g=0.9606");
        VirtualLab cold = new("simulator.readout_fidelity_g=0.915", "simulator.readout_fidelity_e=0.905");
        foreach (VirtualLab lab in new[] { warm, cold })
        {
            CalibrationPlan alone = CalibrationPlan.For("thermal-population");
            await lab.CalibrateAsync(new CalibrationPlan([.. alone.Routines.Except(alone.Prerequisites)], Repeat.Always));
            lab.AssertTruthWithinThreeErrors(Keys.ThermalPopulation, Keys.FidelityG, Keys.FidelityE);
        }

        Assert.Equal(0.05, warm.State.Device.Model.QubitThermalPopulation, 0.01);
        Assert.Equal(0, cold.State.Device.Model.QubitThermalPopulation);
    }

    [Fact]
    public async Task A_wider_search_retunes_the_carrier_and_a_known_qubit_gets_only_the_quick_look()
    {
        VirtualLab lab = new("simulator.qubit_frequency_hz=7.209e9", "simulator.readout_angle_radians=-2");
        CalibrationPlan plan = CalibrationPlan.For("qubit-spectroscopy");
        await lab.CalibrateAsync(plan with { Scans = plan.Scans.With([new("search_hz", 120e6)], "qubit-spectroscopy") });
        lab.AssertTruthWithinThreeErrors(Keys.QubitFrequency);

        DeviceParameters found = lab.State.Device;
        Assert.InRange((await lab.RunOnlyAsync("qubit-spectroscopy")).Results.Single().InstrumentSeconds, 10, 20);
        Assert.Equal(found, lab.State.Device);
    }

    [Fact]
    public async Task Two_lines_are_both_named()
    {
        // Half of each point's shots come from a qubit 25 MHz below the belief, and half from one 30 MHz above it.
        (VirtualLab low, VirtualLab high) = (new("simulator.qubit_frequency_hz=7.284e9"), new("simulator.qubit_frequency_hz=7.339e9"));
        await low.RunOnlyAsync("qubit-spectroscopy");
        await high.RunOnlyAsync("qubit-spectroscopy");
        var search = low.Data[0].Named("search")[0];
        IqShot[] mixed =
            [.. search.Shots.Zip(high.Data[0].Named("search")[0].Shots).Select((pair, i) => i % 2 == 0 ? pair.First : pair.Second)];

        RoutineResult result =
            new QubitSpectroscopyRoutine().Fit(low.Data[0] with { Acquisitions = [search with { Shots = mixed }] }, default);

        Expect.Mentions(result.Reason!, "two candidates", "7.28", "7.33", "qubit_frequency_hz");
    }
}
