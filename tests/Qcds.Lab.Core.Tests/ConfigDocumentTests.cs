using CsCheck;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Core.Tests;

public sealed class ConfigDocumentTests
{
    [Fact]
    public void The_truth_defaults_to_the_files_belief_and_an_edit_acts_on_the_file()
    {
        ConfigDocument config = new(
            "[device]\nt1_us = 50\ncross_kerr_hz = 15_000\n[Simulator]\nT1_us = 25.5",
            "lab.toml",
            "device.cross_kerr_hz=1.6e4",
            "device.pi_amplitude=.4");

        DeviceParameters belief = new(new DeviceModel { T1Us = 50, CrossKerrHz = 16_000, PiAmplitude = 0.4 });
        Assert.Equal(belief, DeviceKey.ReadBelief(config));
        Assert.Equal(belief.Model with { T1Us = 25.5 }, DeviceKey.ReadTruth(config));
    }

    [Fact]
    public void A_ramsey_time_that_nobody_set_follows_a_shorter_echo_time() =>
        Assert.Equal(15, DeviceKey.ReadTruth(new ConfigDocument("", "lab.toml", "simulator.t2_echo_us=15")).T2RamseyUs);

    [Theory]
    [InlineData("[device]\nt1_uss = 3", "lab.toml device.t1_uss", "t1_us,")]
    [InlineData("[devise]\nt1_us = 3", "lab.toml devise.t1_us", "device, simulator")]
    [InlineData("[simulator]\necd_gap_ns = 20", "simulator.ecd_gap_ns", "unknown key")]
    [InlineData("[device]\npi_amplitude = 1.2", "device.pi_amplitude", "1.2 is outside the allowed range, 0.01 to 1")]
    [InlineData("[device]\nt1_us = nan", "device.t1_us", "NaN")]
    [InlineData("[device]\nt1_us = \"30\"", "device.t1_us", "expected a number, found \"30\"")]
    [InlineData("[device]\nt1_us = 10", "device.t2_echo_us", "twice t1_us, 20")]
    [InlineData("[device]\nt2_ramsey_us = 45", "device.t2_ramsey_us", "t2_echo_us, 40")]
    [InlineData("[device]\nt1_us = 30,5", "lab.toml line 2", "not valid TOML")]
    [InlineData("[device]\nt1_us = 30\nt1_us = 31", "lab.toml line 3", "not valid TOML")]
    [InlineData("[device]\nt1_us = 30\nT1_US = 31", "device.T1_US", "twice")]
    [InlineData("format = \"qcds-config/2\"", "lab.toml format", "qcds-config/1")]
    public void A_fault_is_refused_by_its_key(string toml, string place, string cause) => Expect.Refusal(() => ReadAll(toml), place, cause);

    [Theory]
    [InlineData("device.t1_us", "section.key=value")]
    [InlineData("device.t1_us=3,5", "expected a number")]
    [InlineData("device.t1_us=NaN", "not a finite number")]
    [InlineData("device.t1_us=40\nextra=1", "expected a number")]
    public void A_bad_edit_is_refused(string edit, string cause) => Expect.Refusal(() => ReadAll("", edit), "--set", cause);

    [Theory]
    [InlineData("a = ", "[", "")]
    [InlineData("a = ", "{a = ", "")]
    [InlineData("", "a.", "a = 1")]
    [InlineData("[", "a.", "a]")]
    public void Deep_nesting_is_refused(string start, string level, string end) =>
        Expect.Refusal(() => ReadAll(start + string.Concat(Enumerable.Repeat(level, 100_000)) + end), "lab.toml");

    [Fact]
    public void Any_text_is_either_read_or_refused() =>
        Gen.String[Gen.Char["[]{}\"'=.,\n #1e-_adevic"], 0, 20].Hold(
            noise => Assert.True(Record.Exception(() => ReadAll("[device]\nt1_us = 3" + noise, noise)) is null or BadInputException),
            count: 1500);

    [Fact]
    public void Every_key_sets_a_parameter_of_its_own()
    {
        Dictionary<string, double> values = DeviceKey.All.Index().ToDictionary(key => key.Item.Name, key => 1000.0 + key.Index);
        Assert.Equal(values, DeviceKey.ToValues(DeviceKey.FromValues(values)));
    }

    private static void ReadAll(string toml, params string[] edits)
    {
        ConfigDocument config = new(toml, "lab.toml", edits);
        DeviceKey.ReadTruth(config);
        config.RejectUnknownKeys();
    }
}
