using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;

namespace Qcds.Lab.Calibration.Tests;

/// <summary>A few cases of the spoiling study in tests/Qcds.Lab.Studies.</summary>
public class SpoilingTests
{
    [Theory]
    [InlineData("oscillator_frequency_hz=6.07205e9", Keys.OscillatorFrequency)]
    [InlineData("optimal_drag=0.165", Keys.Drag)]
    public async Task A_check_gives_a_spoiled_device_its_accuracy_back(string spoiled, string key)
    {
        const double Sound = 0.747;
        VirtualLab lab = new($"simulator.{spoiled}");
        Assert.InRange(await lab.AccuracyAsync(lab.State.Device), 0, Sound - 0.02);
        Assert.Null((await lab.CalibrateAsync("check")).Reason);
        lab.AssertTruthWithinThreeErrors(key);
        Assert.Equal(Sound, await lab.AccuracyAsync(lab.State.Device), 0.02);
    }

    [Theory]
    [InlineData("qubit_mixer_gain_ratio=0.99", "qubit-mixer", Keys.PiAmplitude)]
    [InlineData("qubit_thermal_population=0.02", "thermal-population", Keys.FidelityG)]
    public async Task A_change_that_another_value_could_explain_has_that_value_measured(string spoiled, string other, string key)
    {
        VirtualLab lab = new($"simulator.{spoiled}");
        Routine routine = RoutineCatalog.InOrder.Last(each => each.Measures.Contains(key));
        Routine[] checkedOnly = [.. RoutineCatalog.NeededBy(RoutineCatalog.Named(other)).Except(RoutineCatalog.NeededBy(routine))];
        lab.State = lab.State.WithVerdict(routine, new(lab.Clock.GetUtcNow(), "its spot check failed."));
        CalibrationLog log = await lab.CalibrateAsync(new CalibrationPlan([.. checkedOnly, routine], Repeat.IfMoved));
        Assert.Equal([routine.Name, other], log.Accepted);
        lab.AssertTruthWithinThreeErrors(key);
        Assert.InRange(lab.State.Errors[key], 0, key == Keys.PiAmplitude ? 0.001 : 0.006);
    }

    [Fact]
    public async Task A_change_of_the_value_itself_costs_only_the_mixer_s_spot_check()
    {
        VirtualLab lab = new("simulator.pi_amplitude=0.505");
        Assert.Equal(["pi-amplitude"], (await lab.RunOnlyAsync("pi-amplitude")).Accepted);
        Assert.InRange(lab.State.Errors[Keys.PiAmplitude], 0, 0.001);
    }

    [Theory]
    [InlineData("qubit_thermal_population=0.04", "readout", Keys.FidelityG, null)]
    [InlineData("qubit_thermal_population=0.04", "fidelity", Keys.FidelityG, null)]
    [InlineData("qubit_mixer_gain_ratio=1.4", "pi-amplitude", Keys.PiAmplitude, "run qcds calibrate qubit-mixer")]
    public async Task A_doubt_that_cannot_be_settled_stays_in_the_error(string spoiled, string routine, string key, string? warning)
    {
        VirtualLab lab = new($"simulator.{spoiled}");
        await lab.RunOnlyAsync(routine);
        lab.AssertTruthWithinThreeErrors(key);
        Assert.Equal(warning is null ? 0 : 1, lab.Freshness.Warnings().Count());
        Assert.All(lab.Freshness.Warnings(), text => Expect.Mentions(text, warning!));
    }

    [Fact]
    public async Task A_large_change_of_drag_has_the_pi_amplitude_measured_again()
    {
        VirtualLab lab = new("simulator.optimal_drag=0.1");
        Assert.Equal(["drag", "pi-amplitude"], (await lab.RunOnlyAsync("drag")).Accepted.Take(2));
        lab.AssertTruthWithinThreeErrors(Keys.PiAmplitude);
        Assert.Empty((await lab.CalibrateAsync(new CalibrationPlan([RoutineCatalog.Named("pi-amplitude")], Repeat.IfMoved))).Accepted);
    }

    [Fact]
    public void A_qubit_that_has_warmed_up_is_a_setback()
    {
        CalibrationState cold = CalibrationState.Unmeasured(new());
        cold = cold with { Errors = cold.Errors.Add(Keys.FidelityG, 0.002) };
        CalibrationState warm = cold.With(new Dictionary<string, double> { [Keys.ThermalPopulation] = 0.04 }, []);
        Expect.Mentions(Setbacks.Between(cold, warm).Single(), "contrast was 0.910 and is now 0.837", "thermal population");
        Assert.Empty(Setbacks.Between(warm, cold));
    }

    [Fact]
    public async Task A_failed_last_test_has_what_was_only_checked_measured_again_but_only_once()
    {
        VirtualLab lab = new("simulator.oscillator_mixer_gain_ratio=0.9");
        CalibrationPlan check = CalibrationPlan.For("check") with
        {
            Routines = [RoutineCatalog.Named("t1"), RoutineCatalog.Named("end-to-end")],
        };
        CalibrationLog first = await lab.CalibrateAsync(check);
        Expect.Mentions(first.Reason!, "end-to-end", "predicted contrast", "mixers");
        Assert.Equal(["t1"], first.Accepted);

        CalibrationLog second = await lab.CalibrateAsync(check);
        Assert.Equal([RoutineStatus.Fresh, RoutineStatus.Rejected], second.Results.Select(result => result.Status));
        Expect.Mentions(lab.Freshness.Warnings().Single(), "end-to-end failed");
    }
}
