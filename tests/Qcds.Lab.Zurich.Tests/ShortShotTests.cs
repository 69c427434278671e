using System.Diagnostics;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.VirtualRack;
using Qcds.Lab.Zurich.LabOne;

namespace Qcds.Lab.Zurich.Tests;

/// <summary>What keeps the host's work between batches small once a shot takes well under a millisecond.</summary>
public sealed class ShortShotTests
{
    private readonly Interceptor _recorder = new();

    private int Compilations => _recorder.Calls.Count(call => call.Method == "LoadProgram");

    [Fact]
    public async Task A_segment_that_a_shot_repeats_is_uploaded_once()
    {
        await using VirtualRackDriver driver = Driver();
        PulseProgram program = Programs.WithResetShape(Programs.Example, rounds: 20);

        await driver.ShotsAsync(program, new BatchRequest([5, 9], 0, 2, 1));

        // U and U† take 13 and 17 blocks of the cache, the two segments of a round 5 and 3, and a point's two pulses one each.
        Assert.Equal((256 - 13 - 17 - 5 - 3) / 2, driver.Check(program).MaxPoints);
        Assert.Equal(4 + (2 * 2), _recorder.Calls.Count(call => call.Node.StartsWith("awgs/1/waveform", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(true, 3)]
    [InlineData(false, 3 + 2 + 2)]
    public async Task Waits_that_differ_by_point_are_compiled_once_if_the_table_holds_them(bool tableWaits, int compilations)
    {
        await using VirtualRackDriver driver = Driver($"zurich.hdawg.table_waits={(tableWaits ? "true" : "false")}");
        PulseProgram program = Decay(0, 5_000, 524_288, 1_200_000, 3_000_000);

        foreach (int[] points in new int[][] { [0, 4], [3, 1, 2], [2] })
        {
            await driver.ShotsAsync(program, new BatchRequest(points, 0, 2, 1));
        }

        Assert.Equal(compilations, Compilations);
    }

    [Fact]
    public async Task Waits_too_long_for_the_table_are_still_played()
    {
        await using VirtualRackDriver driver = Driver();

        Assert.Equal(2, (await driver.ShotsAsync(Decay(5_000, 2_400_000_000), new BatchRequest([0, 1], 0, 1, 1))).Length);
    }

    [Fact]
    public async Task A_batch_that_was_prepared_is_not_drawn_again()
    {
        await using VirtualRackDriver driver = Driver();
        List<int> drawn = [];
        BatchPlayer player = new(driver, Watched(drawn.Add));
        BatchPlan plan = new([5, 4, 3, 2, 1], ShotsPerPoint: 1, PointsPerBatch: 2, ShotsPerRound: 1, Seed: 1);

        await player.PlayAsync(plan, 0, meanwhile: null, CancellationToken.None);
        Assert.Equal([5, 4, 3, 2], drawn.Where(point => point > 0));
        await player.PlayAsync(plan, 1, meanwhile: null, CancellationToken.None);
        await player.PlayAsync(plan, 2, meanwhile: null, CancellationToken.None);
        Assert.Equal([5, 4, 3, 2, 1], drawn.Where(point => point > 0));
    }

    [Fact]
    public async Task A_batch_plays_while_the_next_is_being_drawn()
    {
        await using VirtualRackDriver driver = Driver();
        using ManualResetEventSlim drawing = new(), played = new();
        PulseProgram program = Watched(point =>
        {
            if (point == 2)
            {
                drawing.Set();
                Assert.True(played.Wait(Expect.Patience));
            }
        });
        driver.Prepare(program, [1], CancellationToken.None);
        Task next = Task.Run(() => driver.Prepare(program, [2], CancellationToken.None));
        Assert.True(drawing.Wait(Expect.Patience));

        await driver.ShotsAsync(program, new BatchRequest([1], 0, 1, 1));

        played.Set();
        await next;
    }

    [Fact]
    public async Task A_stored_batch_that_no_longer_fits_is_played_in_parts_and_gives_the_same_shots()
    {
        PulseProgram program = Programs.OfDepth(1, points: 7);
        BatchRequest request = new([6, 0, 3, 1, 5, 2, 4], 8, 4, 1);
        await using VirtualRackDriver roomy = Racks.Driver();
        await using VirtualRackDriver cramped = Racks.Driver("zurich.hdawg.cache_samples=10240");

        ShotBatch batch = await new BatchPlayer(cramped, program).PlayAsync(request, () => { }, CancellationToken.None);

        Assert.Equal(await roomy.ShotsAsync(program, request), batch.Shots.ToArray());
        Assert.Equal((request, 3), (batch.Request, cramped.Rack.Playbacks));
    }

    [Fact]
    public async Task A_batch_starts_no_sooner_than_the_configured_wait_after_the_last_one_ended()
    {
        (long ended, TimeSpan rest) = (0, TimeSpan.Zero);
        Interceptor clock = new()
        {
            Handle = (call, proceed) =>
            {
                rest = call is { Path: "/dev8000/awgs/0/enable", Arguments: [_, 1L] } ? Stopwatch.GetElapsedTime(ended) : rest;
                return proceed();
            },
        };
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings("pulses.shot_wait_us=150000"), clock, (shots, cancellation) =>
        {
            ended = Stopwatch.GetTimestamp();
            return Racks.NoDevice(shots, cancellation);
        });
        PulseProgram program = Programs.GroundThenExcited with { WaitSamples = 24_000 };

        await driver.ShotsAsync(program, Programs.BothPoints);
        await driver.ShotsAsync(program, Programs.BothPoints);

        Assert.InRange(rest, TimeSpan.FromMilliseconds(150), Expect.Patience);
    }

    [Fact]
    public async Task Cancelling_ends_the_simulation_of_a_batch_and_switches_off()
    {
        using CancellationTokenSource stop = new();
        bool heard = false;
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(), device: (_, cancellation) =>
        {
            stop.Cancel();
            heard = cancellation.IsCancellationRequested;
            throw new OperationCanceledException(cancellation);
        });

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => new BatchPlayer(driver, Programs.GroundThenExcited).PlayAsync(Programs.BothPoints, () => { }, stop.Token));

        Assert.True(heard);
        Assert.False(driver.Rack.AnyOutputOn);
    }

    [Fact]
    public async Task With_one_connection_the_driver_opens_no_other_and_gets_the_same_shots()
    {
        await using VirtualRackDriver single = Racks.Driver(Racks.Settings("zurich.labone.connections=1"), _recorder);
        await using VirtualRackDriver pooled = Racks.Driver();
        IqShot[] expected = await pooled.ShotsAsync(Programs.GroundThenExcited, Programs.BothPoints);

        Assert.Equal(expected, await single.ShotsAsync(Programs.GroundThenExcited, Programs.BothPoints));
        Assert.Single(_recorder.Calls.DistinctBy(call => call.Link));
    }

    [Fact]
    public void Steps_run_at_once_and_the_earliest_in_the_list_gives_the_failure()
    {
        using LinkPool pool = new(() => throw new InvalidOperationException(), size: 4);
        using Barrier together = new(4);
        Action Step(string? failure) => () =>
        {
            Assert.True(together.SignalAndWait(Expect.Patience));
            _ = failure is null ? 0 : throw new InstrumentException(failure);
        };

        InstrumentException error =
            Assert.Throws<InstrumentException>(() => pool.SideBySide([Step(null), Step("cause"), Step(null), Step("symptom")]));

        Assert.Equal("cause", error.Message);
    }

    /// <summary>A circuit of six points that tells when it draws one.</summary>
    private static PulseProgram Watched(Action<int> onDraw)
    {
        PulseProgram program = Programs.OfDepth(1, points: 6);
        SweptSlot sensing = (SweptSlot)program.Slots[1];
        Segment Draw(int point)
        {
            onDraw(point);
            return sensing.Draw(point);
        }

        return program with { Slots = [.. program.Slots.Select(slot => slot == sensing ? sensing with { Draw = Draw } : slot)] };
    }

    private static PulseProgram Decay(params long[] waitSamples) =>
        Programs.Of([.. waitSamples.Select(samples => Programs.Rotate(Math.PI).Wait(samples))]);

    private VirtualRackDriver Driver(params string[] edits) => Racks.Driver(Racks.Settings(edits), _recorder, Racks.NoDevice);
}
