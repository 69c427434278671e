using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.VirtualRack.Sources;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Tests;

/// <summary>The state in which the driver may find the instruments, and the one in which it leaves them.</summary>
public sealed class SharedRackTests
{
    [Fact]
    public async Task After_a_crash_the_sources_go_off_although_the_data_server_is_down()
    {
        VirtualRackSettings settings = Racks.Settings("virtual_rack.fault=server-down", "zurich.attempts=1");
        await using VirtualRackDriver driver = Racks.Driver(settings);
        LeaveOn(driver, settings.Zurich.Sources);

        Expect.Mentions((await Assert.ThrowsAsync<InstrumentException>(() => PlayAsync(driver))).Message, "does not answer");

        Assert.False(driver.Rack.AnySourceOn);
    }

    [Fact]
    public async Task After_a_crash_one_wrong_source_does_not_keep_the_rest_on()
    {
        VirtualRackSettings settings = Racks.Settings();
        using ScpiServer stranger = new(_ => "Other,Oscilloscope,1,1");
        Interceptor misaddressed =
            new() { AddressOf = (rack, source) => source.Line == "pump" ? stranger.Address : rack.AddressOf(source) };
        await using VirtualRackDriver driver = Racks.Driver(settings, misaddressed);
        LeaveOn(driver, settings.Zurich.Sources.Where(source => source.Line != "pump"));
        driver.Rack.Hdawg.Nodes["sigouts/2/on"] = driver.Rack.Uhfqa.Nodes["sigouts/0/on"] = 1L;

        Expect.Mentions((await Assert.ThrowsAsync<InstrumentException>(() => PlayAsync(driver))).Message, "zurich.pump.host");

        Assert.False(driver.Rack.AnyOutputOn);
    }

    [Fact]
    public async Task A_leftover_offset_does_not_lift_a_source_above_its_level()
    {
        VirtualRackSettings settings = Racks.Settings("zurich.pump.level_dbm=5", "zurich.pump.frequency_hz=8.55e9");
        await using VirtualRackDriver driver = Racks.Driver(settings, device: Racks.NoDevice);
        EmulatedSource pump = driver.Rack.SourceOf(settings.Zurich.Pump.Source);
        pump.Execute("POW:OFFS -20");

        await PlayAsync(driver);

        Assert.Equal((5, 8.55e9), (pump.Output.LevelDbm, pump.Output.FrequencyHz));
    }

    [Fact]
    public async Task A_leftover_crest_factor_does_not_lift_a_modulated_source_above_its_level()
    {
        VirtualRackSettings settings = Racks.Settings("zurich.oscillator.level_dbm=10");
        await using VirtualRackDriver driver = Racks.Driver(settings, device: Racks.NoDevice);
        EmulatedSource source = driver.Rack.SourceOf(settings.Zurich.Oscillator.Source);
        Assert.Equal("6", source.Execute("IQ:CRES?"));

        await PlayAsync(driver);

        Assert.Equal(10, source.Output.LevelDbm);
    }

    [Fact]
    public async Task A_source_is_told_the_references_frequency_first_and_the_error_of_the_switch_costs_nothing()
    {
        EmulatedSource alone = new(hasPulseOption: false, hasIqOption: false, hasLoOption: false);
        alone.Execute("ROSC:SOUR EXT");
        Assert.True(alone.HasSoughtWrongReference);
        Assert.StartsWith("50,", alone.Execute("SYST:ERR:ALL?"), StringComparison.Ordinal);
        VirtualRackSettings settings = Racks.Settings("zurich.attempts=1");
        await using VirtualRackDriver driver = Racks.Driver(settings, device: Racks.NoDevice);

        Assert.Empty((await PlayAsync(driver)).Notices);

        Assert.All(
            settings.Zurich.Sources.Select(driver.Rack.SourceOf),
            source => Assert.Equal(("EXT", false), (source.Execute("ROSC:SOUR?"), source.HasSoughtWrongReference)));
    }

    [Theory]
    [InlineData(0.075)]
    [InlineData(0.75)]
    public async Task The_readouts_output_range_may_read_back_whole_or_halved(double volts)
    {
        VirtualRackSettings settings = Racks.Settings($"zurich.readout.output_range_volts={volts}");
        await using VirtualRackDriver whole = Racks.Driver(settings);
        await using VirtualRackDriver halved = Racks.Driver(settings);
        halved.Rack.Uhfqa.HalvesShownRange = true;

        Assert.Equal((await PlayAsync(halved)).Shots.ToArray(), (await PlayAsync(whole)).Shots.ToArray());
        Assert.Equal(volts, halved.Rack.Uhfqa.Nodes.Number("sigouts/0/range"));
        Assert.Equal(2 * volts, whole.Rack.Uhfqa.Nodes.Number("sigouts/0/range"));
    }

    [Theory]
    [InlineData(0.75)]
    [InlineData(1.5)]
    public async Task The_larger_output_range_never_passes_for_the_smaller(double shown)
    {
        Interceptor stuck = new() { Handle = (call, proceed) => call.Path == "/dev2000/sigouts/1/range" ? shown : proceed() };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), stuck);

        Expect.Mentions((await Assert.ThrowsAsync<InstrumentException>(() => PlayAsync(driver))).Message, $"reads {shown} V");
    }

    [Fact]
    public async Task After_a_job_no_core_waits_for_another()
    {
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), device: Racks.NoDevice);
        await PlayAsync(driver);

        await driver.MakeSafeAsync();

        Assert.All(Enumerable.Range(0, 4), core => Assert.False(driver.Rack.Hdawg.Nodes.IsOn($"awgs/{core}/synchronization/enable")));
    }

    [Fact]
    public async Task A_readout_sequencer_that_reports_waiting_counts_as_started()
    {
        Interceptor waiting = new() { Handle = (call, proceed) => call.Node == "awgs/0/sequencer/status" ? 4L : proceed() };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings("zurich.attempts=1"), waiting, Racks.NoDevice);

        Assert.Equal(Programs.BothPoints.ShotCount, (await PlayAsync(driver)).Shots.Length);
    }

    [Fact]
    public async Task An_error_about_the_unused_DIO_port_costs_no_batch()
    {
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), device: Racks.NoDevice);
        await PlayAsync(driver);
        driver.Rack.Hdawg.Report("AWGDIOTIMING", "DIO timing violation");

        await PlayAsync(driver);

        Assert.Equal(2, driver.Rack.Playbacks);
    }

    private static Task<ShotBatch> PlayAsync(VirtualRackDriver driver) =>
        driver.AcquireAsync(Programs.GroundThenExcited, Programs.BothPoints, CancellationToken.None);

    private static void LeaveOn(VirtualRackDriver driver, IEnumerable<SourceSettings> sources)
    {
        foreach (SourceSettings source in sources)
        {
            driver.Rack.SourceOf(source).Execute("OUTP:STAT 1");
        }

        Assert.True(driver.Rack.AnySourceOn);
    }
}
