using Microsoft.Extensions.Logging.Abstractions;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.VirtualRack.Sources;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Tests;

public sealed class DoctorTests
{
    [Fact]
    public async Task A_sound_rack_passes_without_anything_being_switched_on_or_played()
    {
        Interceptor recorder = new();
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), recorder);
        driver.Rack.SourceOf(Racks.Settings().Zurich.Qubit.Source).Execute("OUTP:STAT 1");

        IReadOnlyList<Finding> findings = await ExamineAsync(driver);

        Assert.Equal(Enumerable.Repeat(Verdict.Passed, 12), findings.Select(finding => finding.Verdict));
        Assert.DoesNotContain(recorder.Calls, call => call.Node.Split('/') is ["sigouts", _, "on"] && call.Arguments is [_, 1L]);
        Assert.False(driver.Rack.AnyOutputOn || driver.Rack.SourceOf(Racks.Settings().Zurich.Readout.Source).HasRunUngated);
        Assert.Equal(0, driver.Rack.Playbacks);
    }

    [Theory]
    [InlineData("virtual_rack.fault=unlocked-clock", "HDAWG clock", "10 MHz cable", 1)]
    [InlineData("virtual_rack.fault=unlocked-readout-clock", "UHFQA clock", "10 MHz cable", 1)]
    [InlineData("virtual_rack.fault=unlocked-source", "qubit source", "10 MHz cable", 0)]
    [InlineData("virtual_rack.fault=no-pulse-option", "pump source", "SGS-K22", 0)]
    [InlineData("virtual_rack.fault=server-down", "data server", "zurich.labone.host", 6)]
    [InlineData("zurich.hdawg.command_table_version=\"0.2\"", "HDAWG program", "zurich.hdawg.command_table_version", 0)]
    public async Task One_fault_fails_one_check_and_says_what_to_mend(string edit, string check, string advice, int skipped)
    {
        await using VirtualRackDriver driver = Racks.Driver(edit);

        IReadOnlyList<Finding> findings = await ExamineAsync(driver);

        AssertOnlyFailure(findings, check, advice);
        Assert.Equal(skipped, findings.Count(finding => finding.Verdict == Verdict.Skipped));
    }

    [Theory]
    [InlineData("UHFQA", "Correct zurich.hdawg.serial")]
    [InlineData("HDAWG4", "has 4 outputs, but zurich.oscillator.i_output is 5")]
    public async Task A_device_of_another_type_is_not_written_to(string deviceType, string advice)
    {
        Interceptor recorder = new();
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings("zurich.oscillator.i_output=5"), recorder);
        driver.Rack.Hdawg.Nodes["features/devtype"] = deviceType;

        AssertOnlyFailure(await ExamineAsync(driver), "HDAWG", advice);
        Assert.DoesNotContain(
            recorder.Calls, call => call.Method.StartsWith("Set", StringComparison.Ordinal) && call.Path.Contains("dev8000"));
    }

    [Fact]
    public async Task The_sample_clock_is_not_changed_under_someone_elses_output()
    {
        await using VirtualRackDriver driver = Racks.Driver();
        driver.Rack.Hdawg.Nodes["sigouts/6/on"] = 1L;

        AssertOnlyFailure(await ExamineAsync(driver), "HDAWG clock", "Wave 7");
    }

    [Theory]
    [InlineData("Other,Oscilloscope,1,1", "which is no SGS100A")]
    [InlineData(null, "time-out at \"*IDN?\"")]
    public async Task Something_else_at_a_sources_address_is_asked_its_name_and_no_more(string? identity, string advice)
    {
        List<string> heard = [];
        using ScpiServer stranger = new(line =>
        {
            heard.Add(line);
            return identity;
        });
        Interceptor misaddressed =
            new() { AddressOf = (rack, source) => source.Line == "qubit" ? stranger.Address : rack.AddressOf(source) };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings("zurich.timeout_seconds=3"), misaddressed);

        AssertOnlyFailure(await ExamineAsync(driver), "qubit source", advice);
        Assert.Equal(["*IDN?"], heard);
    }

    [Theory]
    [InlineData("c", "C API")]
    [InlineData("dotnet", "ziDotNET-win64.dll")]
    public async Task Without_addresses_or_LabOne_it_says_what_to_fill_in_and_install(string binding, string library)
    {
        using TemporaryFolder empty = new();
        ZurichSettings settings =
            ZurichSettings.Read(ConfigDocument.Load(null, $"zurich.labone.binding={binding}", $"zurich.labone.library='{empty.Path}'"));
        await using ZurichDriver driver = new(settings, new LabConnector(settings), NullLogger.Instance);

        BadInputException error = await Assert.ThrowsAsync<BadInputException>(() => ExamineAsync(driver));

        Expect.Mentions(
            error.Message, "zurich.qubit.host", "not filled in", library, empty.Path, "Install LabOne", "zurich.labone.library");
    }

    [Fact]
    public async Task Neither_the_doctor_nor_a_probe_touches_the_rack_between_the_batches_of_a_job()
    {
        Interceptor recorder = new();
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), recorder);
        await driver.TallyAsync(Programs.GroundThenExcited, 1);
        recorder.Calls.Clear();

        await driver.ProbeAsync(CancellationToken.None);
        Assert.Null(await driver.ExamineAsync(Programs.GroundThenExcited, CancellationToken.None));
        Assert.Empty(recorder.Calls);

        await driver.MakeSafeAsync();
        Assert.NotEmpty(await ExamineAsync(driver));
    }

    [Fact]
    public async Task A_probe_switches_off_what_a_dead_process_left_on_and_follows_a_fault_until_it_is_mended()
    {
        await using VirtualRackDriver driver = Racks.Driver();
        driver.Rack.Hdawg.Nodes["sigouts/2/on"] = 1L;
        driver.Rack.SourceOf(Racks.Settings().Zurich.Pump.Source).Execute("OUTP:STAT 1");
        driver.Rack.Uhfqa.Nodes["features/devtype"] = "UHFLI";

        await driver.ProbeAsync(CancellationToken.None);
        Assert.False(driver.Rack.AnyOutputOn);
        Expect.Mentions(driver.Status.Fault!, "zurich.uhfqa.serial");

        driver.Rack.Uhfqa.Nodes["features/devtype"] = "UHFQA";
        await driver.ProbeAsync(CancellationToken.None);
        Assert.Null(driver.Status.Fault);
    }

    [Fact]
    public async Task A_probe_does_not_clear_a_fault_that_only_the_set_up_shows()
    {
        await using VirtualRackDriver driver = Racks.Driver("virtual_rack.fault=no-pulse-option");
        await ExamineAsync(driver);

        await driver.ProbeAsync(CancellationToken.None);

        Expect.Mentions(driver.Status.Fault!, "SGS-K22");
    }

    private static async Task<IReadOnlyList<Finding>> ExamineAsync(IRackDriver driver) =>
        (await driver.ExamineAsync(Programs.GroundThenExcited, CancellationToken.None))!;

    private static void AssertOnlyFailure(IReadOnlyList<Finding> findings, string check, string advice)
    {
        Finding failure = Assert.Single(findings, finding => finding.Verdict == Verdict.Failed);
        Assert.Equal(check, failure.Check);
        Expect.Mentions(failure.Detail, advice);
    }
}
