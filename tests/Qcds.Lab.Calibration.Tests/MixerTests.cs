using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Tests;

public class MixerTests
{
    [Theory]
    [InlineData("qubit", 1.12, -0.08, 0.021, -0.013)]
    [InlineData("qubit", 1, 0, 0, 0)]
    [InlineData("oscillator", 0.9, 0.11, -0.017, 0.024)]
    public async Task The_image_and_the_carrier_are_nulled(string line, double ratio, double skew, double iVolts, double qVolts)
    {
        Dictionary<string, double> truth = new()
        {
            [$"{line}_mixer_gain_ratio"] = ratio,
            [$"{line}_mixer_skew_radians"] = skew,
            [$"{line}_i_offset_volts"] = iVolts,
            [$"{line}_q_offset_volts"] = qVolts,
        };
        VirtualLab lab = new([.. truth.Select(entry => $"simulator.{entry.Key}={entry.Value}")]);

        RoutineResult result = (await lab.RunOnlyAsync($"{line}-mixer")).Results.Single();

        Assert.Null(result.Reason);
        Dictionary<string, double> found = DeviceKey.ToValues(lab.State.Device);
        Assert.All(truth, entry =>
        {
            Assert.Equal(entry.Value, found[entry.Key], ratio == 1 ? 0 : 3 * lab.State.Errors[entry.Key]);
            Assert.InRange(lab.State.Errors[entry.Key], 0, entry.Key.EndsWith("volts", StringComparison.Ordinal) ? 0.0005 : 0.002);
        });
    }

    [Fact]
    public async Task A_null_outside_the_search_is_not_guessed_at()
    {
        VirtualLab lab = new("simulator.qubit_mixer_gain_ratio=1.4");
        Expect.Mentions((await lab.RunOnlyAsync("qubit-mixer")).Reason!, "image", "within 0.2", "qubit-mixer.search_imbalance");
        Assert.Equal(Mixer.Ideal, lab.State.Device.Model.QubitMixer);
    }
}
