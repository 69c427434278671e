using System.Numerics;
using CsCheck;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.VirtualRack.Signals;

namespace Qcds.Lab.VirtualRack.Tests;

/// <summary>What comes out of the emulated instruments, against what the compiler drew.</summary>
public sealed class PlaybackTests
{
    private const double DacStep = 1.0 / 32767;

    [Theory]
    [InlineData]
    [InlineData("zurich.qubit.i_output=7", "zurich.oscillator.i_output=1", "zurich.readout.trigger_marker=2", "zurich.pump.gate_marker=7")]
    [InlineData(
        "zurich.qubit.range_volts=0.4", "zurich.qubit.i_offset_volts=0.02",
        "zurich.readout.trigger_marker=4", "zurich.pump.gate_marker=3")]
    public async Task The_example_is_played_as_compiled_however_the_rack_is_cabled(params string[] cabling)
    {
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(cabling), device: Racks.NoDevice);
        PulseProgram program = Programs.Example;

        await AssertPlayedAsCompiledAsync(driver, program, new BatchRequest([700, 3, 511], 0, 2, 1));
        await AssertPlayedAsCompiledAsync(driver, program, new BatchRequest([3, 1023], 0, 3, 1));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(60)]
    public async Task A_circuit_of_this_depth_is_played_as_compiled_in_a_full_batch(int depth)
    {
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), device: Racks.NoDevice);
        PulseProgram program = Programs.OfDepth(depth, points: 300);
        int points = driver.Check(program).MaxPoints;

        await AssertPlayedAsCompiledAsync(driver, program, new BatchRequest([.. Enumerable.Range(50, points)], 0, 1, 1), everyNth: 40);

        Assert.InRange(points, 100, 200);
    }

    [Theory]
    [InlineData("zurich.hdawg.table_waits=true")]
    [InlineData("zurich.hdawg.table_waits=false")]
    public async Task Any_sequences_are_played_as_compiled(string edit)
    {
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(edit), device: Racks.NoDevice);
        Gen<long> waits = Gen.OneOf(Gen.Long[0, 2000], Gen.Long[524_000, 526_000], Gen.Long[0, 5_000_000]);
        Gen<PulseSequence> sequences = Gen.Select(Gen.Bool, Gen.Double[0.1, 3], waits).Array[1, 4].Select(steps => steps.Aggregate(
            new PulseSequence(),
            (sequence, step) => (step.Item1
                ? sequence.Append(Programs.Rotate(step.Item2))
                : sequence.Play(Programs.Gates.Displacement(Complex.FromPolarCoordinates(8 * step.Item2, step.Item2), "test")))
                    .Wait(step.Item3)));
        PCG random = new(1, 2024);

        for (int trial = 0; trial < 40; trial++)
        {
            PulseProgram program = Programs.Of(sequences.Array[1, 5].Generate(random, null, out _));
            await AssertPlayedAsCompiledAsync(
                driver, program, new BatchRequest([.. Enumerable.Range(0, program.PointCount).Reverse()], 0, 2, 1));
        }
    }

    [Theory]
    [InlineData(524_272)]
    [InlineData(524_288)]
    [InlineData((3 * 524_272) + 16)]
    public async Task A_wait_just_over_the_longest_playZero_keeps_its_length(long waitSamples)
    {
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), device: Racks.NoDevice);

        await AssertPlayedAsCompiledAsync(driver, Programs.GroundThenExcited with { WaitSamples = waitSamples }, Programs.BothPoints);
    }

    [Fact]
    public async Task Segments_that_a_shot_repeats_and_two_swept_ones_are_played_in_their_places()
    {
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), device: Racks.NoDevice);
        PulseProgram plain = Programs.OfDepth(1, points: 5);
        PulseProgram reset = Programs.WithResetShape(plain, rounds: 3);
        PulseProgram program = plain with { Slots = [.. reset.Slots.Skip(plain.Slots.Count), .. plain.Slots] };

        await AssertPlayedAsCompiledAsync(driver, program, new BatchRequest([4, 0, 2], 0, 2, 1));
        await AssertPlayedAsCompiledAsync(driver, program, new BatchRequest([1, 3], 0, 2, 1));
    }

    private static async Task AssertPlayedAsCompiledAsync(
        VirtualRackDriver driver, PulseProgram program, BatchRequest request, int everyNth = 1)
    {
        await driver.ShotsAsync(program, request);

        IReadOnlyList<PlayedShot> played = driver.Rack.Fridge.LastShots;
        Assert.Equal(request.ShotCount, played.Count);
        long start = played[0].TriggerSample - program.ShotAt(request.Points[0]).TriggerSample();
        foreach ((int index, PlayedShot shot) in played.Index())
        {
            int point = request.Points[index / request.ShotsPerPoint];
            Shot compiled = program.ShotAt(point);
            Assert.Equal(start + compiled.TriggerSample(), shot.TriggerSample);
            start += program.PeriodSamples(point);
            if (index % everyNth == 0)
            {
                AssertSameSamples(compiled, compiled with { Steps = shot.Steps });
            }
        }

        Assert.Equal(program.Carriers.QubitHz, driver.Rack.SourceOf(Racks.Settings().Zurich.Qubit.Source).Output.FrequencyHz);
        Assert.Equal(program.Carriers.OscillatorHz, driver.Rack.SourceOf(Racks.Settings().Zurich.Oscillator.Source).Output.FrequencyHz);
    }

    private static void AssertSameSamples(Shot compiled, Shot played)
    {
        (List<(long, Segment)> expected, List<(long, Segment)> actual) = (SegmentsFromTrigger(compiled), SegmentsFromTrigger(played));
        Assert.Equal(
            expected.Select(entry => (entry.Item1, entry.Item2.LengthSamples)),
            actual.Select(entry => (entry.Item1, entry.Item2.LengthSamples)));
        foreach (((_, Segment drawn), (_, Segment heard)) in expected.Zip(actual))
        {
            Assert.True(
                heard.Markers.AsSpan().SequenceEqual(drawn.Markers.IsEmpty ? new Markers[drawn.LengthSamples] : drawn.Markers.AsSpan()));
            foreach ((IqWaveform? wanted, IqWaveform? got) in new[] { (drawn.Qubit, heard.Qubit), (drawn.Oscillator, heard.Oscillator) })
            {
                double worst = Enumerable.Range(0, drawn.LengthSamples).Max(
                    sample => Math.Max(
                        Math.Abs((wanted?.I[sample] ?? 0) - got!.I[sample]), Math.Abs((wanted?.Q[sample] ?? 0) - got.Q[sample])));
                Assert.InRange(worst, 0, 0.51 * DacStep);
            }
        }
    }

    private static List<(long Start, Segment Segment)> SegmentsFromTrigger(Shot shot)
    {
        List<(long, Segment)> segments = [];
        long start = -shot.TriggerSample();
        foreach (Step step in shot.Steps)
        {
            segments.AddRange(step.Segment is { } segment ? [(start, segment)] : []);
            start += step.LengthSamples;
        }

        return segments;
    }
}
