using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;

namespace Qcds.Lab.Calibration.Tests;

/// <summary>A few cases of the spoiling study in tests/studies/calibration.py.</summary>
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
