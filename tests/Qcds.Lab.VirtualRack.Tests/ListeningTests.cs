using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.VirtualRack.Tests;

/// <summary>The sensing marker and the hidden source that answers it.</summary>
public sealed class ListeningTests
{
    private static readonly Discriminator Threshold = new(0, 0);

    [Theory]
    [InlineData(false, 0, 240)]
    [InlineData(true, 0, 240, "zurich.sensing_marker=4")]
    [InlineData(false, 5, 240, "zurich.readout.trigger_marker=4", "zurich.pump.gate_marker=3")]
    [InlineData(false, -3.1, 239, "zurich.pump.gate_marker=3", "zurich.sensing_marker=2")]
    public async Task The_marker_brackets_the_window_and_the_oscillators_line_is_silent_in_it(
        bool shaped, double delayNs, int samples, params string[] cabling)
    {
        await using VirtualRackDriver driver = Racks.Driver(Racks.Settings(cabling), device: Racks.NoDevice);
        Circuit circuit = shaped ? ShapedReference.Protocol : Repository.ExampleCircuit;
        DeviceParameters believed = new(Programs.Device.Model with { OscillatorDelayNs = delayNs });
        PulseSettings asEnvelopes = new() { OscillatorIntermediateHz = 0 };
        async Task<Shot> PlayedAsync(CompiledCircuit compiled)
        {
            await driver.ShotsAsync(compiled.Program, new BatchRequest([0], 0, 2, 1));
            return new Shot([.. driver.Rack.Fridge.LastShots[1].Steps, Step.Idle(0)], compiled.Program.Carriers);
        }

        CompiledCircuit compiled = CircuitCompiler.CompileListening(circuit, believed, asEnvelopes);
        Shot listening = await PlayedAsync(compiled);
        Shot silent = await PlayedAsync(CircuitCompiler.Compile(circuit, new PointSet("test", [0]), believed, asEnvelopes));
        await PlayedAsync(compiled);
        await driver.MakeSafeAsync();

        long opens = compiled.Stages[1].StartSample + (long)Math.Ceiling(Math.Round(-delayNs * 2.4, 6));
        Assert.Equal([(opens, opens + samples)], listening.HighStretches(Markers.SensingWindow));
        Assert.All(Played.Oscillator(listening)[(int)opens..(int)(opens + samples)], sample => Assert.Equal(0, sample));
        Assert.Equal(Played.Oscillator(silent), Played.Oscillator(listening));
        Assert.Equal(Played.Qubit(silent), Played.Qubit(listening));
        Assert.Empty(silent.HighStretches(Markers.SensingWindow));
        Assert.False(driver.Rack.Hdawg.AnyMarkerLive);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30e3)]
    public async Task The_source_displaces_as_our_own_pulse_does_also_off_resonance(double detuningHz)
    {
        PointSet point = new("test", [new Complex(2, 1)]);
        DeviceModel truth = Programs.Device.Model with { OscillatorFrequencyHz = Programs.Device.Model.OscillatorFrequencyHz + detuningHz };
        await using SimulatorDriver driver = new(new SimulatorSettings(truth) { Signal = new(point, 50e6) }, TimeProvider.System);

        double played = (await driver.FractionOnesAsync(Programs.Of(Cat.OfDepth(4), point), 8000))[0];
        double heard = (await driver.FractionOnesAsync(Listening(Cat.OfDepth(4)), 2000, seed: 2))[0];

        Expect.WithinShotNoise(played, heard, 1600);
    }

    [Fact]
    public async Task Each_shot_draws_its_own_point_whatever_the_batch_or_the_driver()
    {
        // This cat reads the first point as 0 and the second as 1.
        HiddenSource source = new(new PointSet("test", [0, new Complex(0, Math.PI / 2 / 0.48)]), 50e6);
        VirtualRackSettings settings = Racks.Settings();
        settings = settings with { Simulator = settings.Simulator with { Signal = source } };
        await using VirtualRackDriver rack = Racks.Driver(settings);
        await using SimulatorDriver simulator = new(settings.Simulator, TimeProvider.System);
        PulseProgram program = Listening(Cat.OfDepth(2));

        IqShot[] whole = await simulator.ShotsAsync(program, new BatchRequest([0], 0, 5000, 7));
        IqShot[] part = await simulator.ShotsAsync(program, new BatchRequest([0], 4000, 200, 7));
        IqShot[] onRack = await rack.ShotsAsync(program, new BatchRequest([0], 4000, 200, 7));

        Assert.Equal(whole[4000..4200], part);
        Assert.InRange(part.Zip(onRack).Count(pair => IsOne(pair.First) != IsOne(pair.Second)), 0, 1);
        Assert.InRange(Threshold.CountOnes(whole) / 5000.0, 0.45, 0.55);
        Expect.WithinShotNoise(0.5, whole.Zip(whole[1..]).Count(pair => IsOne(pair.First) == IsOne(pair.Second)) / 4999.0, 4999);
    }

    private static bool IsOne(IqShot shot) => Threshold.CountOnes([shot]) == 1;

    private static PulseProgram Listening(Circuit circuit) =>
        CircuitCompiler.CompileListening(circuit, Programs.Device, new PulseSettings()).Program;
}
