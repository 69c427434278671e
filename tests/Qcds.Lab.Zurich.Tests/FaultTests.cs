using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.Zurich.LabOne;

namespace Qcds.Lab.Zurich.Tests;

public sealed class FaultTests
{
    private static readonly PulseProgram Program = Programs.OfDepth(1, points: 6);
    private static readonly BatchRequest[] Batches = [new([0, 1], 0, 8, 1), new([2, 3], 0, 8, 1), new([4, 5], 0, 8, 1)];

    public static TheoryData<string, string> TransientFaults => new()
    {
        { "dropped-connection", "the connection was lost" },
        { "dropped-source", "pump source: the connection was lost" },
        { "timeout", "time-out" },
        { "lost-results", "wrong result count, 15 for 16 shots" },
        { "extra-results", "stray trigger" },
        { "short-vector", "wrong result count, 15 for 16 shots" },
        { "long-vector", "wrong result count, 17 for 16 shots" },
        { "hold-off", "hold-off error" },
        { "playback-gap", "playback gap" },
    };

    public static TheoryData<string> TransientFaultNames => [.. TransientFaults.Select(row => (string)row[0])];

    [Theory]
    [MemberData(nameof(TransientFaultNames))]
    public async Task After_a_passing_fault_the_run_has_exactly_the_shots_of_a_clean_one(string fault)
    {
        await using VirtualRackDriver clean = Racks.Driver();
        await using VirtualRackDriver faulty = Faulty(fault, "virtual_rack.fault_batch=2");

        foreach (BatchRequest batch in Batches)
        {
            Assert.Equal(await clean.ShotsAsync(Program, batch), await faulty.ShotsAsync(Program, batch));
        }

        Assert.Equal(Batches.Length + 1, faulty.Rack.Playbacks);
        Assert.Null(faulty.Status.Fault);
        Assert.False(faulty.Rack.SourceOf(Racks.Settings().Zurich.Pump.Source).HasRunUngated);
    }

    [Theory]
    [MemberData(nameof(TransientFaults))]
    public async Task A_fault_that_persists_is_named_after_the_last_attempt_with_the_outputs_off(string fault, string cause)
    {
        await using VirtualRackDriver driver =
            Faulty(fault, "virtual_rack.fault_batch=2", "virtual_rack.fault_count=2", "zurich.attempts=2");
        await driver.ShotsAsync(Program, Batches[0]);

        await AssertFailsSafelyAsync(driver, cause, "after 2 attempt");

        Assert.Equal(1 + 2, driver.Rack.Playbacks);
        Assert.Equal(16, (await driver.ShotsAsync(Program, Batches[1])).Length);
    }

    [Theory]
    [InlineData("unlocked-clock", 0, "HDAWG dev8000: the clock is not locked")]
    [InlineData("unlocked-clock", 1, "HDAWG dev8000: the clock is not locked")]
    [InlineData("unlocked-readout-clock", 0, "UHFQA dev2000: the clock is not locked")]
    [InlineData("unlocked-readout-clock", 1, "UHFQA dev2000: the clock is not locked")]
    [InlineData("unlocked-source", 0, "qubit source reports 50")]
    [InlineData("unlocked-source", 1, "qubit source reports 50")]
    [InlineData("no-pulse-option", 0, "option SGS-K22")]
    public async Task A_permanent_fault_is_not_retried(string fault, int batch, string cause)
    {
        await using VirtualRackDriver driver = Faulty(fault, $"virtual_rack.fault_batch={batch}");

        await AssertFailsSafelyAsync(driver, cause);

        Assert.Equal(batch, driver.Rack.Playbacks);
        Assert.False(driver.Rack.SourceOf(Racks.Settings().Zurich.Pump.Source).HasRunUngated);
    }

    [Fact]
    public async Task With_the_data_server_gone_the_sources_go_off_and_the_rest_is_reported_as_unknown()
    {
        await using VirtualRackDriver driver = Faulty("server-down", "virtual_rack.fault_batch=1");

        InstrumentException error = await Assert.ThrowsAsync<InstrumentException>(() => driver.ShotsAsync(Program, Batches[0]));

        Expect.Mentions(error.Message, "does not answer", "Outputs may still be on", "HDAWG dev8000", "UHFQA dev2000");
        Assert.False(driver.Rack.AnySourceOn);
        Assert.Equal((OutputState.Unknown, true), (driver.Status.Outputs, driver.Status.OutputsOn));
        await Assert.ThrowsAsync<InstrumentException>(driver.MakeSafeAsync);
    }

    [Theory]
    [InlineData("server-down", nameof(OutputState.Unknown))]
    [InlineData("unlocked-clock", nameof(OutputState.Off))]
    public async Task The_outputs_are_unknown_until_every_instrument_has_confirmed_them_off(string fault, string after)
    {
        Func<VirtualRackDriver, Task>[] contacts =
        [
            driver => driver.ProbeAsync(CancellationToken.None),
            driver => driver.ExamineAsync(Program, CancellationToken.None),
            driver => Assert.ThrowsAsync<InstrumentException>(() => driver.ShotsAsync(Program, Batches[0])),
        ];
        foreach (Func<VirtualRackDriver, Task> contact in contacts)
        {
            await using VirtualRackDriver driver = Faulty(fault, "zurich.attempts=1");
            driver.Rack.Hdawg.Nodes["sigouts/2/on"] = 1L;
            await driver.MakeSafeAsync();
            Assert.Equal(OutputState.Unknown, driver.Status.Outputs);

            await contact(driver);
            await driver.MakeSafeAsync();

            Assert.Equal((after, driver.Rack.AnyOutputOn), ($"{driver.Status.Outputs}", driver.Status.OutputsOn));
        }
    }

    [Fact]
    public async Task Outputs_that_were_off_are_unknown_once_an_instrument_stops_answering()
    {
        bool down = false;
        Interceptor failing = new()
        {
            Handle = (call, proceed) =>
                down && call.Method != "Dispose" ? throw LabOneErrors.For(LabOneErrors.Timeout, "test", "no") : proceed(),
        };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), failing);

        foreach (bool isDown in new[] { false, true, false })
        {
            down = isDown;
            await driver.ProbeAsync(CancellationToken.None);
            Assert.Equal(isDown ? OutputState.Unknown : OutputState.Off, driver.Status.Outputs);
        }
    }

    [Fact]
    public async Task With_the_gap_detector_off_a_gap_costs_no_batch()
    {
        await using VirtualRackDriver driver = Faulty("playback-gap", "zurich.hdawg.detect_gaps=false");
        driver.Rack.Hdawg.Nodes["raw/system/awg/runtimechecks/enable"] = 1L;

        await driver.ShotsAsync(Program, Batches[0]);

        Assert.Equal(1, driver.Rack.Playbacks);
    }

    [Theory]
    [InlineData(LabOneErrors.DeviceBusy, 4)]
    [InlineData(LabOneErrors.ReadOnly, 1)]
    [InlineData(0x8FFF, 1)]
    public async Task Only_a_code_known_to_be_transient_is_tried_again(int code, int attempts)
    {
        Interceptor failing = new()
        {
            Handle = (call, proceed) => call.Node == "qas/0/result/length" ? throw LabOneErrors.For(code, "test", "no") : proceed(),
        };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), failing);

        await AssertFailsSafelyAsync(driver, $"0x{code:X4}");

        Assert.Equal(attempts, failing.Calls.Count(call => call.Node == "qas/0/result/length"));
    }

    [Fact]
    public async Task A_connection_that_breaks_at_any_call_costs_no_shot()
    {
        Interceptor counting = new();
        await using VirtualRackDriver clean = Racks.Driver(Racks.Settings(), counting);
        IqShot[] expected = await clean.ShotsAsync(Program, Batches[0]);

        // Calls alike come in long runs, so every fifth is tried, and all of the last ones, where the batch is in flight.
        foreach (int fatal in Enumerable.Range(0, counting.Calls.Count).Where(call => call % 5 == 0 || call > counting.Calls.Count - 50))
        {
            int calls = 0;
            Interceptor breaking = new()
            {
                Handle = (_, proceed) =>
                    calls++ == fatal ? throw LabOneErrors.For(LabOneErrors.ConnectionInvalid, "test", "lost") : proceed(),
            };
            await using VirtualRackDriver driver = Racks.Driver(Racks.Settings("zurich.backoff_seconds=0"), breaking);

            Assert.Equal(expected, await driver.ShotsAsync(Program, Batches[0]));
        }
    }

    [Theory]
    [InlineData("sigouts/0/precompensation/enable", true)]
    [InlineData("awgs/0/synchronization/enable", false)]
    public async Task A_node_may_be_missing_only_if_the_driver_has_no_use_for_its_feature(string node, bool plays)
    {
        // The setting is passed on first, as the feature must be out of the way on a device that lacks it.
        Interceptor lacking = new()
        {
            Handle = (call, proceed) =>
                proceed() is var result && call.Node == node ? throw LabOneErrors.For(LabOneErrors.NodeNotFound, node, "no") : result,
        };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), lacking);

        Exception? failure = await Record.ExceptionAsync(() => driver.ShotsAsync(Program, Batches[0]));

        Assert.Equal(plays, failure is null);
        Assert.Equal(!plays, failure?.Message.Contains("LabOne 25.10 or later") == true);
    }

    [Fact]
    public async Task An_error_in_a_devices_own_list_ends_the_job_in_its_words()
    {
        await using VirtualRackDriver driver = Racks.Driver();
        await driver.ShotsAsync(Program, Batches[0]);
        driver.Rack.Uhfqa.Report("TEMP", "FPGA too hot");

        await AssertFailsSafelyAsync(driver, "UHFQA dev2000 reports: TEMP: FPGA too hot");
    }

    [Fact]
    public async Task A_source_that_someone_retunes_ends_the_job()
    {
        await using VirtualRackDriver driver = Racks.Driver();
        await driver.ShotsAsync(Program, Batches[0]);
        driver.Rack.SourceOf(Racks.Settings().Zurich.Oscillator.Source).Execute("FREQ 6e9");

        await AssertFailsSafelyAsync(driver, "oscillator source", "retuned");
    }

    [Fact]
    public async Task An_output_that_someone_switches_off_ends_the_job()
    {
        await using VirtualRackDriver driver = Racks.Driver();
        await driver.ShotsAsync(Program, Batches[0]);
        driver.Rack.Hdawg.Nodes["sigouts/3/on"] = 0L;

        await AssertFailsSafelyAsync(driver, "HDAWG dev8000: output 4 was switched off");
    }

    [Fact]
    public async Task Making_safe_does_not_wait_for_a_batch_in_progress()
    {
        TaskCompletionSource playing = new(TaskCreationOptions.RunContinuationsAsynchronously);
        Interceptor watcher = new()
        {
            Handle = (call, proceed) =>
            {
                _ = call.Method == "Poll" && playing.TrySetResult();
                return proceed();
            },
        };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings("simulator.real_time=true"), watcher);
        Task batch = driver.ShotsAsync(Program with { WaitSamples = 2_400_000_000 }, new BatchRequest([0], 0, 1000, 1));
        await playing.Task.WaitAsync(Expect.Patience);

        await driver.MakeSafeAsync().WaitAsync(Expect.Patience);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => batch);
        Assert.False(driver.Rack.AnyOutputOn);
    }

    private static VirtualRackDriver Faulty(string fault, params string[] edits) => Racks.Driver([$"virtual_rack.fault={fault}", .. edits]);

    private static async Task AssertFailsSafelyAsync(VirtualRackDriver driver, params string[] mentions)
    {
        InstrumentException error = await Assert.ThrowsAsync<InstrumentException>(() => driver.ShotsAsync(Program, Batches[1]));

        Expect.Mentions(error.Message, mentions);
        Assert.Equal(new DriverStatus("virtual-rack", IsSimulated: true, OutputState.Off, error.Message), driver.Status);
        Assert.False(driver.Rack.AnyOutputOn);
    }
}
