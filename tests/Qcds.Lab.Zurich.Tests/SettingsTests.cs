using Microsoft.Extensions.Logging.Abstractions;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Tests;

public sealed class SettingsTests
{
    [Fact]
    public void The_template_shows_every_key_at_its_default()
    {
        ConfigDocument template = Template();

        Assert.Equal(ZurichSettings.Read(ConfigDocument.Load(null)), ZurichSettings.Read(template));
        Assert.All(
            template.Resolved.Keys.Where(key => !key.StartsWith("pulses.", StringComparison.Ordinal)),
            key => Assert.True(template.IsSet(key), key));
    }

    [Fact]
    public void An_empty_config_gives_the_rack_the_lines_that_the_simulator_has() =>
        Assert.Equal(new Pulses.Drivers.LineSetup(), ZurichSettings.Read(ConfigDocument.Load(null)).Lines);

    [Fact]
    public async Task The_template_checks_programs_but_contacts_nothing()
    {
        ZurichSettings settings = ZurichSettings.Read(Template());
        await using ZurichDriver driver = new(settings, new LabConnector(settings), NullLogger.Instance);

        Assert.Equal(200, driver.Check(Programs.Example).MaxPoints);
        BadInputException error =
            await Assert.ThrowsAsync<BadInputException>(() => driver.ShotsAsync(Programs.GroundThenExcited, Programs.BothPoints));

        Expect.Mentions(
            error.Message, "zurich.labone.host", "zurich.hdawg.serial", "zurich.uhfqa.serial", "zurich.pump.host", "not filled in");
        Assert.Equal((false, "Unknown"), (driver.Status.IsSimulated, $"{driver.Status.Outputs}"));
    }

    [Fact]
    public async Task A_labs_own_config_runs_on_the_virtual_rack()
    {
        ConfigDocument config = Template("zurich.hdawg.serial=DEV8123", "zurich.clock_lock_seconds=0.01");
        await using VirtualRackDriver driver = Racks.Driver(VirtualRackSettings.Read(config));

        Expect.WithinShotNoise(0.95, (await driver.FractionOnesAsync(Programs.GroundThenExcited, 300))[1], 300);
    }

    [Theory]
    [InlineData("zurich.oscillator.i_output: 1 clashes with zurich.qubit.i_output", "zurich.oscillator.i_output=1")]
    [InlineData("zurich.oscillator.i_output: 4 is not 1, 3, 5 or 7", "zurich.oscillator.i_output=4")]
    [InlineData("zurich.pump.gate_marker: 1 clashes with zurich.readout.trigger_marker", "zurich.pump.gate_marker=1")]
    [InlineData("Mark 5 belongs to a core that plays no drive. Use one of 1, 2, 3, 4", "zurich.readout.trigger_marker=5")]
    [InlineData("zurich.sensing_marker: 2 clashes with zurich.pump.gate_marker", "zurich.sensing_marker=2")]
    [InlineData("zurich.sensing_marker: Mark 7 belongs to a core that plays no drive", "zurich.sensing_marker=7")]
    [InlineData("3 dBm is above zurich.pump.max_level_dbm, -20 dBm", "zurich.pump.level_dbm=3")]
    [InlineData("8550000000 Hz is outside min_frequency_hz", "zurich.pump.frequency_hz=8.55e9", "zurich.pump.max_frequency_hz=8e9")]
    [InlineData("2 V is above zurich.qubit.max_range_volts, 1 V", "zurich.qubit.range_volts=2")]
    [InlineData("0.5 is not one of 0.2, 0.4", "zurich.qubit.range_volts=0.5")]
    [InlineData("0.15 is not 0.075 or 0.75", "zurich.readout.output_range_volts=0.15")]
    [InlineData("202 is not a multiple of 4", "zurich.readout.delay_samples=202")]
    [InlineData("fills the output range", "zurich.readout.q_offset_volts=-0.1")]
    [InlineData("gives no Q", "zurich.readout.inputs=single", "zurich.readout.if_hz=0")]
    [InlineData("is not \"dev\" and a number", "zurich.hdawg.serial=dev*/sigouts")]
    [InlineData("is also zurich.hdawg.serial", "zurich.hdawg.serial=dev1", "zurich.uhfqa.serial=DEV1")]
    [InlineData("A port goes in zurich.qubit.port", "zurich.qubit.host=source.invalid:5025")]
    [InlineData("is also zurich.pump.host", "zurich.pump.host=source.invalid", "zurich.qubit.host=SOURCE.invalid")]
    public void A_config_that_breaks_a_rule_is_refused(string message, params string[] edits) =>
        Expect.Refusal(() => ZurichSettings.Read(Template(edits)), "--set", message);

    [Fact]
    public void All_broken_rules_are_named_at_once() => Expect.Refusal(
        () => ZurichSettings.Read(Template("zurich.pump.gate_marker=1", "zurich.qubit.level_dbm=0", "zurich.readout.level_dbm=0")),
        "zurich.pump.gate_marker",
        "zurich.qubit.level_dbm",
        "zurich.readout.level_dbm");

    private static ConfigDocument Template(params string[] edits) =>
        ConfigDocument.Load(Repository.PathOf("hardware-configs/zurich.toml"), edits);
}
