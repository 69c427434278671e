using System.Numerics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.VirtualRack.Tests;

/// <summary>The way through the driver and the instruments, against the simulator's direct one.</summary>
public sealed class AgreementTests
{
    private static SimulatorDriver Simulator => new(new SimulatorSettings(Programs.Device.Model), TimeProvider.System);

    [Fact]
    public async Task The_example_run_has_the_simulators_accuracy()
    {
        await using VirtualRackDriver rack = Racks.Driver();
        IReadOnlyList<ClassLabel> labels = Repository.ExampleDataset.Labels;

        AccuracyEstimate onRack = AccuracyEstimate.From(await rack.TallyAsync(Programs.Example, 32, seed: 1), labels)!;
        AccuracyEstimate simulated = AccuracyEstimate.From(await Simulator.TallyAsync(Programs.Example, 32, seed: 2), labels)!;

        Assert.Equal(simulated.Accuracy, onRack.Accuracy, simulated.Error);
        Assert.InRange(onRack.Accuracy, 0.7, 0.8);
    }

    [Fact]
    public async Task Three_thousand_points_keep_their_own_shots_across_batches()
    {
        const int Points = 3000, Shots = 8;
        PointSet spiral = new("spiral", [.. Enumerable.Range(0, Points).Select(point =>
            Complex.FromPolarCoordinates(8.7 * point / Points, (Math.Tau * 3.5 * point / Points) + (Math.PI * (point % 2))))]);
        PulseProgram program = Programs.Of(Repository.ExampleCircuit, spiral);
        await using VirtualRackDriver rack = Racks.Driver();

        double[] onRack = await rack.FractionOnesAsync(program, Shots);
        double[] simulated = await Simulator.FractionOnesAsync(program, Shots);

        // The seed is the same, so only the DAC's rounding can turn a shot.
        Assert.Equal(Points / 200, rack.Rack.Playbacks);
        Assert.InRange(onRack.Zip(simulated).Count(pair => pair.First != pair.Second), 0, Points / 100);
        Assert.Equal(simulated.Average(), onRack.Average(), 0.002);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(
        1e-6, "zurich.readout.inputs=qi", "zurich.readout.if_hz=-83e6", "zurich.uhfqa.trigger_input=2", "zurich.uhfqa.weight_peak=0.5")]
    [InlineData(1e-6, "zurich.readout.delay_samples=1020", "zurich.readout.wait_cycles=50", "zurich.readout.output_range_volts=0.75")]
    [InlineData(1e-6, "pulses.readout_pulse_ns=733", "pulses.readout_integration_ns=901", "pulses.readout_amplitude=0.9")]
    [InlineData(1e-4, "zurich.readout.inputs=single")]
    public async Task I_and_Q_come_back_in_volts_as_the_device_gave_them(double toleranceVolts, params string[] edits)
    {
        VirtualRackSettings settings = Racks.Settings(edits);
        PulseProgram program = SequenceCompiler.Compile([Programs.Rotate(0), Programs.Rotate(Math.PI)], Programs.Device, settings.Pulses);
        await using VirtualRackDriver rack = Racks.Driver(settings);

        IqShot[] onRack = await rack.ShotsAsync(program, Programs.BothPoints);
        IqShot[] simulated = await Simulator.ShotsAsync(program, Programs.BothPoints);

        Expect.Close([.. simulated.Select(shot => (double)shot.I)], [.. onRack.Select(shot => (double)shot.I)], toleranceVolts);
        Expect.Close([.. simulated.Select(shot => (double)shot.Q)], [.. onRack.Select(shot => (double)shot.Q)], toleranceVolts);
    }

    [Fact]
    public async Task A_seed_fixes_the_shots_however_they_are_batched()
    {
        await using VirtualRackDriver first = Racks.Driver();
        await using VirtualRackDriver second = Racks.Driver();

        IqShot[] whole = await first.ShotsAsync(Programs.GroundThenExcited, new BatchRequest([0, 1], 0, 50, 7));
        IqShot[] part = await second.ShotsAsync(Programs.GroundThenExcited, new BatchRequest([1], 20, 30, 7));
        IqShot[] reseeded = await second.ShotsAsync(Programs.GroundThenExcited, new BatchRequest([1], 20, 30, 8));

        Assert.Equal(whole[70..], part);
        Assert.Empty(part.Intersect(reseeded));
    }

    [Fact]
    public async Task The_carriers_follow_the_calibration_from_one_program_to_the_next()
    {
        await using VirtualRackDriver rack = Racks.Driver("simulator.qubit_frequency_hz=7.4e9");
        PulseProgram At(double qubitHz) =>
            SequenceCompiler.Compile([Programs.Rotate(Math.PI)], Programs.Device.WithModel(m => m with { QubitFrequencyHz = qubitHz }), new PulseSettings());

        Expect.WithinShotNoise(0.04, (await rack.FractionOnesAsync(At(7.309e9), 300))[0], 300);
        Expect.WithinShotNoise(0.95, (await rack.FractionOnesAsync(At(7.4e9), 300))[0], 300);
    }
}
