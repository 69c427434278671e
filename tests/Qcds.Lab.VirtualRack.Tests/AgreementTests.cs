using System.Numerics;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;
using Qcds.Lab.VirtualRack.Signals;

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
    public async Task A_shaped_protocol_gives_the_simulators_shots()
    {
        Dataset some = Repository.ExamplePoints(96);
        PulseProgram program =
            CircuitCompiler.Compile(ShapedReference.Protocol, some.Points, ShapedReference.Device, new PulseSettings()).Program;
        await using VirtualRackDriver rack = Racks.Driver("simulator.second_order_cross_kerr_hz=10", "simulator.oscillator_kerr_hz=5");
        await using SimulatorDriver simulator = new(new SimulatorSettings(ShapedReference.Device.Model), TimeProvider.System);

        double[] onRack = await rack.FractionOnesAsync(program, 16);
        double[] simulated = await simulator.FractionOnesAsync(program, 16);

        // The seed is the same, so only the DAC's rounding can turn a shot.
        Assert.InRange(onRack.Zip(simulated).Count(pair => pair.First != pair.Second), 0, 2);
        Assert.InRange(some.Accuracy(onRack), 0.82, 0.92);
    }

    [Fact]
    public async Task An_active_reset_gives_the_simulators_shots()
    {
        Dataset some = Repository.ExamplePoints(24);
        PulseSettings active = new() { Reset = ResetKind.Active };
        PulseProgram program = ActiveReset.Compile(ShapedReference.Protocol, some.Points, ShapedReference.Device, active).Program;
        await using VirtualRackDriver rack = Racks.Driver("simulator.second_order_cross_kerr_hz=10", "simulator.oscillator_kerr_hz=5");
        await using SimulatorDriver simulator = new(new SimulatorSettings(ShapedReference.Device.Model), TimeProvider.System);

        double[] onRack = await rack.FractionOnesAsync(program, 128);
        double[] simulated = await simulator.FractionOnesAsync(program, 128);

        PlayedShot played = rack.Rack.Fridge.LastShots[0];
        Assert.Equal(program.PeriodSamples(0), played.Steps.Sum(step => step.LengthSamples) + played.WaitSamples);
        Assert.Equal(program.WaitSamples, played.WaitSamples);
        Assert.Equal(some.Accuracy(simulated), some.Accuracy(onRack), 0.025);
        Assert.InRange(some.Accuracy(onRack), 0.8, 0.95);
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
    [InlineData(
        1e-6, "zurich.readout.delay_samples=1020", "zurich.readout.wait_cycles=50", "simulator.readout_delay_ns=677.8",
        "zurich.readout.output_range_volts=0.75")]
    [InlineData(1e-6, "zurich.pump.frequency_hz=7e9", "zurich.pump.level_dbm=-3", "pulses.readout_frequency_hz=8e9")]
    [InlineData(1e-6, "pulses.readout_pulse_ns=733", "pulses.readout_integration_ns=901", "pulses.readout_amplitude=0.9")]
    [InlineData(1e-4, "zurich.readout.inputs=single")]
    public async Task I_and_Q_come_back_in_volts_as_the_device_gave_them(double toleranceVolts, params string[] edits)
    {
        VirtualRackSettings settings = Racks.Settings(edits);
        PulseProgram program = SequenceCompiler.Compile([Programs.Rotate(0), Programs.Rotate(Math.PI)], Programs.Device, settings.Pulses);
        await using VirtualRackDriver rack = Racks.Driver(settings);

        IqShot[] onRack = await rack.ShotsAsync(program, Programs.BothPoints);
        IqShot[] simulated = await Simulator.ShotsAsync(Programs.GroundThenExcited, Programs.BothPoints);

        Expect.Close([.. simulated.Select(shot => (double)shot.I)], [.. onRack.Select(shot => (double)shot.I)], toleranceVolts);
        Expect.Close([.. simulated.Select(shot => (double)shot.Q)], [.. onRack.Select(shot => (double)shot.Q)], toleranceVolts);
    }

    [Theory]
    [InlineData(33.3)]
    [InlineData(-50, "zurich.readout.inputs=qi", "zurich.readout.if_hz=-83e6", "zurich.readout.wait_cycles=30")]
    [InlineData(701.2, "zurich.readout.delay_samples=412", "zurich.uhfqa.delay_shifts_monitor=true")]
    public async Task A_wrong_readout_gives_the_same_blobs_and_trace_on_both(double delayNs, params string[] cabling)
    {
        VirtualRackSettings settings = Racks.Settings(
        [
            .. cabling, $"simulator.readout_delay_ns={delayNs + 60}", "simulator.readout_frequency_hz=8.921e9",
            "simulator.pump_level_dbm=6", "simulator.readout_fidelity_g=1", "simulator.readout_angle_radians=1",
        ]);
        ReadoutPulse pulse = Programs.GroundThenExcited.Readout with { DelayNs = delayNs, Amplitude = 0.7, IntegrationNs = 801 };
        PulseProgram program = Programs.GroundThenExcited with
        {
            Readout = pulse with { Weights = new ReadoutResonator(8.9203e9, 3e6, 1e6).MatchedWeights(pulse) },
            Pump = new PumpSetting(8.57e9, 5.5),
            RecordsTrace = true,
        };
        await using VirtualRackDriver rack = Racks.Driver(settings);
        await using SimulatorDriver simulator = new(settings.Simulator, TimeProvider.System);
        BatchRequest request = new([1], 0, 8192, 1);

        ShotBatch onRack = await rack.AcquireAsync(program, request, CancellationToken.None);
        ShotBatch simulated = await simulator.AcquireAsync(program, request, CancellationToken.None);

        static double[] Volts(ShotBatch batch) => [.. batch.Shots[..50].ToArray().SelectMany(shot => new double[] { shot.I, shot.Q })];
        Expect.Close(Volts(simulated), Volts(onRack), 2e-6);

        // The traces' noise is drawn apart: 0.6 mV a sample in each.
        Assert.Equal(simulated.Trace.Count, onRack.Trace.Count);
        Assert.InRange(Math.Sqrt(simulated.Trace.Zip(onRack.Trace, Complex.Subtract).Average(gap => gap.Real * gap.Real)), 0, 1e-3);
        Assert.InRange(simulated.Trace.Max(Complex.Abs), 0.01, 1);
    }

    [Theory]
    [InlineData("zurich.readout.delay_samples=1000", 0.91)]
    [InlineData("zurich.readout.delay_samples=200", 0)]
    [InlineData("simulator.readout_delay_ns=1500", 0)]
    public async Task The_cables_are_as_long_as_a_labs_file_says_and_do_not_follow_an_edit_of_the_driver(string edit, double contrast)
    {
        const string File = "[zurich]\nclock_lock_seconds = 0.01\nsettle_seconds = 0\n[zurich.readout]\ndelay_samples = 1000\n";
        ConfigDocument config = new(File, "lab.toml", "pulses.readout_integration_ns=400", edit);
        VirtualRackSettings settings = VirtualRackSettings.Read(config);
        await using VirtualRackDriver rack = Racks.Driver(settings);

        double[] fractions = await rack.FractionOnesAsync(
            SequenceCompiler.Compile([Programs.Rotate(0), Programs.Rotate(Math.PI)], Programs.Device, settings.Pulses), 1000);

        Assert.Equal(contrast, fractions[1] - fractions[0], 0.08);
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
            SequenceCompiler.Compile(
                [Programs.Rotate(Math.PI)], Programs.Device.WithModel(m => m with { QubitFrequencyHz = qubitHz }), new PulseSettings());

        Expect.WithinShotNoise(0.04, (await rack.FractionOnesAsync(At(7.309e9), 300))[0], 300);
        Expect.WithinShotNoise(0.95, (await rack.FractionOnesAsync(At(7.4e9), 300))[0], 300);
    }
}
