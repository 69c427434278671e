using System.Collections.Concurrent;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.VirtualRack.Sources;
using Qcds.Lab.Zurich.Uploads;

namespace Qcds.Lab.Zurich.Tests;

public sealed class UploadTests
{
    [Fact]
    public void Words_are_interleaved_in_twos_complement_with_marker_bits_0_and_2()
    {
        IqWaveform waveform = new([1, -1, 0.5f, .. new float[29]], [-0.5f, 0, -1e-4f, .. new float[29]]);
        Segment segment = new(
            32, null, waveform, [Markers.ReadoutTrigger, Markers.PumpGate, Markers.ReadoutTrigger | Markers.PumpGate, .. new Markers[29]]);

        ushort[] marked = WaveformWords.Encode(segment, Outputs.Oscillator, Markers.PumpGate, Markers.ReadoutTrigger);
        ushort[] plain = WaveformWords.Encode(segment, Outputs.Oscillator, Markers.None, Markers.None);

        Assert.Equal([0x7FFF, 0xC000, 4, 0x8001, 0, 1, 0x4000, 0xFFFD, 5, .. new ushort[3 * 29]], marked);
        Assert.Equal([0x7FFF, 0xC000, 0x8001, 0, 0x4000, 0xFFFD, .. new ushort[2 * 29]], plain);
    }

    [Fact]
    public async Task A_run_is_compiled_once_and_later_batches_send_only_their_sensing_pulses()
    {
        Interceptor recorder = new();
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), recorder, Racks.NoDevice);
        PulseProgram program = Programs.Example;
        await driver.TallyAsync(program, 32);
        Assert.Equal(8, driver.Rack.Playbacks);
        Assert.Equal(3, recorder.Calls.Count(call => call.Method == "LoadProgram"));
        recorder.Calls.Clear();

        await driver.ShotsAsync(program, new BatchRequest([.. Enumerable.Range(0, 128)], 0, 32, 1));

        Assert.Equal(
            Enumerable.Range(2, 128).Select(index => $"awgs/1/waveform/waves/{index}").Order(),
            recorder.Calls.Where(call => call.Method is "SetVector" or "LoadProgram").Select(call => call.Node).Order());
        Assert.Equal(128 + 35, recorder.Calls.Count);
        Assert.Equal(5, recorder.Calls.Where(call => call.Method == "SetVector").CountBy(call => call.Link!).Max(link => link.Value));
    }

    [Fact]
    public async Task A_step_of_a_scan_uploads_only_what_it_changes()
    {
        Interceptor recorder = new();
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), recorder, Racks.NoDevice);
        PulseProgram program = Programs.GroundThenExcited;
        await driver.ShotsAsync(program, Programs.BothPoints);
        async Task<string[]> UploadsAsync(PulseProgram next)
        {
            recorder.Calls.Clear();
            await driver.ShotsAsync(program = next, Programs.BothPoints);
            return [.. recorder.Calls.Where(call => call.Method is "SetVector" or "LoadProgram" or "SetDouble").Select(call => call.Node)];
        }

        Assert.Empty(await UploadsAsync(program with { Readout = program.Readout with { FrequencyHz = 8.93e9 } }));
        Assert.Empty(await UploadsAsync(program with { Pump = new PumpSetting(8.6e9, 7) }));
        Assert.Equal(["awgs/0/waveform/waves/0"], await UploadsAsync(program with { Readout = program.Readout with { Amplitude = 0.3 } }));
        Assert.Equal(["sigouts/3/offset"], await UploadsAsync(program with { OscillatorOffsets = new MixerOffsets(QVolts: 0.01) }));
        SourceOutput pump = driver.Rack.SourceOf(Racks.Settings().Zurich.Pump.Source).Output;
        Assert.Equal((8.6e9, 7), (pump.FrequencyHz, pump.LevelDbm));
        Assert.Equal(8.88e9, driver.Rack.SourceOf(Racks.Settings().Zurich.Readout.Source).Output.FrequencyHz);
    }

    [Fact]
    public async Task A_later_batch_asks_each_source_four_questions_and_sets_nothing()
    {
        VirtualRackDriver? driver = null;
        ConcurrentQueue<string> heard = [];
        using ScpiServer tap = new(line =>
        {
            heard.Enqueue(line);
            return driver!.Rack.SourceOf(Racks.Settings().Zurich.Qubit.Source).Execute(line);
        });
        Interceptor tapped = new() { AddressOf = (rack, source) => source.Line == "qubit" ? tap.Address : rack.AddressOf(source) };
        await using (driver = Racks.Driver(Racks.Settings(), tapped, Racks.NoDevice))
        {
            await driver.ShotsAsync(Programs.GroundThenExcited, Programs.BothPoints);
            heard.Clear();

            await driver.ShotsAsync(Programs.GroundThenExcited, Programs.BothPoints);

            Assert.Equal([":SYST:SERR?", ":SYST:ERR:ALL?", ":OUTP:STAT?", ":SOUR:FREQ?"], heard);
        }
    }

    [Fact]
    public async Task Outputs_that_the_config_does_not_name_are_never_written()
    {
        Interceptor recorder = new();
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), recorder);
        await driver.TallyAsync(Programs.GroundThenExcited, 1);
        await driver.MakeSafeAsync();

        Assert.Equal(
            ["awgs/2/synchronization/enable", "awgs/3/synchronization/enable"],
            recorder.Calls
                .Where(call => call.Method.StartsWith("Set", StringComparison.Ordinal))
                .Select(call => call.Node)
                .Where(node => node.Split('/') is ["awgs", "2" or "3", ..] or ["sigouts" or "sines", [>= '4'], ..]
                    or ["triggers", "out", [>= '4'], ..]));
    }

    /// <summary>U is 1056 samples a layer, and U† with the readout 3856 more. Each is rounded up to blocks of 1024.</summary>
    [Theory]
    [InlineData(12, 200)]
    [InlineData(60, 256 - 62 - 66)]
    [InlineData(120, 256 - 124 - 128)]
    public void A_batch_takes_the_cache_blocks_that_the_circuit_leaves(int depth, int points) =>
        Assert.Equal(points, Check(Programs.OfDepth(depth, 1)).MaxPoints);

    [Fact]
    public async Task With_a_prefetch_length_a_long_waveform_takes_only_that_much_of_the_cache()
    {
        PulseProgram deep = Programs.OfDepth(130, 2);
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings("zurich.hdawg.prefetch_samples=2048"), device: Racks.NoDevice);

        Assert.Equal(200, driver.Check(deep).MaxPoints);
        Assert.Equal(2, (await driver.ShotsAsync(deep, new BatchRequest([0, 1], 0, 1, 1))).Length);
        Assert.Equal(16 - 2 - 2, Check(deep, "zurich.hdawg.prefetch_samples=2048", "zurich.hdawg.cache_samples=16384").MaxPoints);
        Expect.Refusal(() => Check(deep), "zurich.hdawg.prefetch_samples");
        Expect.Refusal(
            () => Check(
                deep with { Slots = [new FixedSlot(new Segment(64_000_000, null, null, [])), .. deep.Slots] },
                "zurich.hdawg.prefetch_samples=2048"),
            "memory holds 64000000");
    }

    [Fact]
    public void A_program_beyond_the_instruments_is_refused_with_the_limit()
    {
        PulseProgram program = Programs.GroundThenExcited;

        Expect.Refusal(() => Check(Programs.OfDepth(130, 1)), "waveform cache", "262144");
        Expect.Refusal(
            () => Check(program with { Readout = program.Readout with { IntegrationNs = 2300 } }),
            "pulses.readout_integration_ns",
            "2275 ns");
        Expect.Refusal(
            () => Check(program with { Readout = program.Readout with { IntegrationNs = 2200 }, RecordsTrace = true }), "trace", "2164 ns");
        Expect.Refusal(() => Check(program with { Carriers = new Carriers(13e9, 6e9) }), "device.qubit_frequency_hz", "12750000000");
        Expect.Refusal(
            () => Check(program with { Slots = [new IdleSlot(point => 16 * point), .. program.Slots] }), "point 1", "16 samples");
        Expect.Refusal(() => Check(program with { WaitSamples = 320 }), "pulses.shot_wait_us");
        Expect.Refusal(() => Check(program, "zurich.readout.i_offset_volts=0.06"), "pulses.readout_amplitude", "would clip");
    }

    private static BatchLimits Check(PulseProgram program, params string[] edits) =>
        new RackProgram(program, Racks.Settings(edits).Zurich).Limits;
}
