using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Xunit;

namespace Qcds.Lab.Testing;

/// <summary>What every driver must do. A driver's tests derive from this and supply the driver.</summary>
public abstract partial class DriverContract
{
    private static readonly DeviceParameters Device = new();
    private static readonly GateSet Gates = new(Device);
    private static readonly Discriminator Discriminator = Discriminator.Of(Device);

    /// <summary>Point 0 stays in g and point 1 goes to e.</summary>
    private static PulseProgram GroundThenExcited => Compile(Rotate(0), Rotate(Math.PI));

    [Fact]
    public async Task Shots_come_point_by_point_in_the_order_asked_for()
    {
        await using IDriver driver = CreateDriver(Device);
        BatchRequest request = new([1, 0, 1], FirstShot: 5, ShotsPerPoint: 203, Seed: 1);

        ShotBatch batch = await driver.AcquireAsync(GroundThenExcited, request, CancellationToken.None);

        Assert.Same(request, batch.Request);
        Assert.Equal(3 * 203, batch.Shots.Length);
        Assert.All(batch.Shots.ToArray(), shot => Assert.True(float.IsFinite(shot.I) && float.IsFinite(shot.Q)));
        Expect.WithinShotNoise(0.95, Discriminator.CountOnes(batch.ShotsAt(0)) / 203.0, 203);
        Expect.WithinShotNoise(0.04, Discriminator.CountOnes(batch.ShotsAt(1)) / 203.0, 203);
        Expect.WithinShotNoise(0.95, Discriminator.CountOnes(batch.ShotsAt(2)) / 203.0, 203);
    }

    [Fact]
    public async Task One_shot_of_one_point_is_a_batch()
    {
        await using IDriver driver = CreateDriver(Device);

        ShotBatch batch = await driver.AcquireAsync(GroundThenExcited, new BatchRequest([1], 0, 1, 1), CancellationToken.None);

        Assert.Equal(1, batch.Shots.Length);
    }

    [Fact]
    public async Task Later_shots_of_a_point_are_fresh_ones()
    {
        await using IDriver driver = CreateDriver(Device);
        PulseProgram program = GroundThenExcited;

        ShotBatch first = await driver.AcquireAsync(program, new BatchRequest([0], 0, 32, 1), CancellationToken.None);
        ShotBatch second = await driver.AcquireAsync(program, new BatchRequest([0], 32, 32, 1), CancellationToken.None);

        Assert.Empty(first.Shots.ToArray().Intersect(second.Shots.ToArray()));
    }

    [Fact]
    public async Task A_compiled_circuit_gives_the_QuTiP_probabilities()
    {
        QutipReference reference = QutipReference.Named("random, depth 3");
        await using IDriver driver = CreateDriver(reference.Device);
        PulseProgram program = CircuitCompiler.Compile(reference.Circuit, reference.Points, reference.Device, new PulseSettings()).Program;

        double[] fractions = await driver.FractionOnesAsync(program, 4000);

        Assert.All(fractions.Zip(reference.Noisy), pair => Expect.WithinShotNoise(0.04 + (0.91 * pair.Second), pair.First, 4000));
    }

    [Fact]
    public async Task Waits_from_none_to_a_millisecond_give_the_relaxation_curve()
    {
        double[] waitsUs = [0, 0.01, 0.6, 10, 30, 300, 1000];
        await using IDriver driver = CreateDriver(Device);
        PulseProgram program = Compile([.. waitsUs.Select(wait => Rotate(Math.PI).Wait(SampleClock.NearestSamples(wait * 1000)))]);

        double[] fractions = await driver.FractionOnesAsync(program, 2000);

        Assert.All(fractions.Zip(waitsUs), pair => Expect.WithinShotNoise(0.04 + (0.91 * Math.Exp(-pair.Second / 30)), pair.First, 2000));
    }

    [Fact]
    public async Task Programs_may_alternate_between_batches()
    {
        await using IDriver driver = CreateDriver(Device);
        PulseProgram ground = Compile(Rotate(0));
        PulseProgram excited = Compile(Rotate(Math.PI / 2).Append(Rotate(Math.PI / 2)));

        foreach ((PulseProgram program, double expected) in new[] { (ground, 0.04), (excited, 0.95), (ground, 0.04) })
        {
            Expect.WithinShotNoise(expected, (await driver.FractionOnesAsync(program, 200))[0], 200);
        }
    }

    [Fact]
    public async Task A_batch_as_large_as_the_limit_on_points_plays()
    {
        await using IDriver driver = CreateDriver(Device);
        PulseProgram program = Compile([.. Enumerable.Range(0, 1100).Select(point => Rotate(point % 2 * Math.PI))]);
        int points = Math.Min(driver.Check(program).MaxPoints, program.PointCount);

        ShotBatch batch =
            await driver.AcquireAsync(program, new BatchRequest([.. Enumerable.Range(0, points)], 0, 2, 1), CancellationToken.None);

        int right = Enumerable.Range(0, 2 * points).Count(shot => Discriminator.IsOne(batch.Shots.Span[shot]) == (shot / 2 % 2 == 1));
        Expect.WithinShotNoise(0.955, right / (2.0 * points), 2 * points);
    }

    [Fact]
    public async Task A_program_without_a_readout_trigger_is_refused_with_the_outputs_off()
    {
        await using IDriver driver = CreateDriver(Device);
        PulseProgram silent = GroundThenExcited with { Slots = [new FixedSlot(new Segment(64, null, null, []))] };

        Expect.Refusal(() => driver.Check(silent), "0 readout triggers");
        Assert.False(OutputsAreOn(driver));
    }

    [Fact]
    public async Task The_outputs_are_off_until_a_batch_and_after_making_safe()
    {
        await using IDriver driver = CreateDriver(Device);
        await driver.MakeSafeAsync();
        Assert.False(OutputsAreOn(driver));

        await driver.TallyAsync(GroundThenExcited, 4);
        AssertOutputs(driver, OutputState.On);

        await driver.MakeSafeAsync();
        await driver.MakeSafeAsync();
        AssertOutputs(driver, OutputState.Off);
    }

    [Fact]
    public async Task Disposing_turns_the_outputs_off()
    {
        IDriver driver = CreateDriver(Device);
        await driver.TallyAsync(GroundThenExcited, 4);

        await driver.DisposeAsync();

        AssertOutputs(driver, OutputState.Off);
    }

    [Fact]
    public async Task Cancelling_ends_a_batch_with_the_outputs_off_and_the_driver_usable()
    {
        await using IDriver driver = CreateDriver(Device, realTime: true);
        PulseProgram program = GroundThenExcited;
        await driver.TallyAsync(program, 1);
        using CancellationTokenSource cancellation = new();

        // 27 minutes of instrument time, so only the cancellation can end it.
        Task<ShotBatch> batch = driver.AcquireAsync(program, new BatchRequest([0, 1], 0, 200_000, 1), cancellation.Token);
        cancellation.CancelAfter(TimeSpan.FromMilliseconds(100));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => batch.WaitAsync(Expect.Patience));
        AssertOutputs(driver, OutputState.Off);
        Assert.Equal(2 * 3, (await driver.TallyAsync(program, 3)).TotalShots);
    }

    /// <param name="truth">The device behind the driver.</param>
    /// <param name="realTime">Whether a batch must take the instrument's time.</param>
    protected abstract IDriver CreateDriver(DeviceParameters truth, bool realTime = false);

    /// <summary>Whether a drive, a marker or the pump is on, as the instruments behind the driver tell it.</summary>
    protected abstract bool OutputsAreOn(IDriver driver);

    private static PulseSequence Rotate(double theta) => new PulseSequence().Play(Gates.Rotation(new Rotation(theta, 0), "test"));

    private static PulseProgram Compile(params PulseSequence[] sequences) =>
        SequenceCompiler.Compile(sequences, Device, new PulseSettings());

    private void AssertOutputs(IDriver driver, OutputState expected)
    {
        Assert.Equal(expected == OutputState.On, OutputsAreOn(driver));
        Assert.Equal(expected, driver.Status.Outputs);
    }
}
