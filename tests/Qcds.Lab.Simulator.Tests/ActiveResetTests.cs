using System.Numerics;
using CsCheck;
using MathNet.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Physics.Trajectories;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Pulses.Reset;

namespace Qcds.Lab.Simulator.Tests;

public sealed class ActiveResetTests
{
    private static readonly PulseSettings Active = new() { Reset = ResetKind.Active };
    private static readonly DeviceParameters Paper = new(KerrReference.PaperDevice);

    [Fact]
    public async Task The_example_takes_an_eighth_of_the_time_and_gives_what_the_density_matrix_predicts_from_rest()
    {
        const int Shots = 512;
        Dataset some = Repository.ExamplePoints(48);
        PulseProgram program = ActiveReset.Compile(Repository.ExampleCircuit, some.Points, Paper, Active).Program;
        await using SimulatorDriver driver = new(new SimulatorSettings(Paper.Model with { T2RamseyUs = 40 }), TimeProvider.System);

        double[] ones = await driver.FractionOnesAsync(program, Shots);

        double[] fromRest = Prediction.ExcitedProbability(Repository.ExampleCircuit, some.Points, Paper, PhysicsModel.Noisy);
        Assert.InRange(program.DurationSeconds([0], 1), 100e-6, 4000e-6 / 8);
        Assert.All(ones.Zip(fromRest), pair => Expect.WithinShotNoise(Paper.Model.ProbabilityOfOne(pair.Second), pair.First, Shots));
        Played.IsLegalOnTheHdawg(program with { PointCount = 2 });
    }

    /// <summary>The Jaynes–Cummings exchange excites the qubit with the chance sin²(θ√n), so an empty oscillator leaves it alone.</summary>
    [Theory]
    [InlineData(0, 1e-3)]
    [InlineData(0.6, 0.01)]
    [InlineData(1.5, 0.02)]
    public void A_swap_moves_a_photon_into_the_qubit(double alpha, double tolerance)
    {
        PulseSequence sequence =
            new PulseSequence().Play(new GateSet(Paper).Displacement(alpha, "push")).Append(ResetCompiler.For(Paper, Active).Swap(1));

        double excited = ProgramModel.Lossless(SequenceCompiler.Compile([sequence], Paper, Active), Paper.Model)[0];

        double exchanged = Enumerable.Range(1, 20).Sum(n =>
            Math.Exp(-alpha * alpha) * Math.Pow(alpha, 2 * n) / SpecialFunctions.Factorial(n) * Math.Pow(Math.Sin(Math.Sqrt(n)), 2));
        Assert.Equal(exchanged, excited, tolerance);
    }

    /// <summary>The device differs from the belief by a calibration's errors, and its line compresses, which no model knows.</summary>
    [Fact]
    public void On_any_device_little_is_left_of_a_large_displacement() =>
        Gen.Select(Gen.Double[9e3, 30e3], Gen.Double[0, 10], Gen.Double[150, 400], Gen.Double[-5, 5], Gen.Double[-1, 1]).Hold(drawn =>
        {
            (double crossKerrHz, double secondOrderHz, double lifetimeUs, double delayNs, double miss) = drawn;
            DeviceModel belief = new()
            {
                CrossKerrHz = crossKerrHz,
                SecondOrderCrossKerrHz = secondOrderHz,
                OscillatorKerrHz = secondOrderHz / 2,
                OscillatorT1Us = lifetimeUs,
                OscillatorDelayNs = delayNs,
            };
            DeviceModel truth = belief with
            {
                CrossKerrHz = crossKerrHz * (1 + (0.01 * miss)),
                PiAmplitude = 0.5 * (1 - (0.005 * miss)),
                OscillatorFrequencyHz = belief.OscillatorFrequencyHz + (500 * miss),
                OscillatorDelayNs = delayNs + (0.5 * miss),
            };

            (double photons, double excited, double seconds) = LeftOf(new Complex(6, -5), belief, truth, compression: 0.03);

            Assert.InRange(photons, 0, 0.025);
            Assert.InRange(excited, 0, 0.005);
            Assert.InRange(seconds, 0, 16 * lifetimeUs * 1e-6 / 5);
        }, count: 5);

    [Fact]
    public void A_qubit_that_does_not_relax_between_the_swaps_leaves_far_more()
    {
        DeviceModel belief = new();

        (double photons, _, _) = LeftOf(6, belief, belief with { T1Us = 1000 }, compression: 0);

        Assert.InRange(photons, 0.05, 1);
    }

    [Fact]
    public void A_sequence_that_leaves_the_oscillator_alone_waits_for_the_qubit_only()
    {
        PulseSequence flip = new PulseSequence().Play(new GateSet(Paper).Rotation(new Rotation(Math.PI, 0), "flip"));
        PulseProgram Compile(PulseSettings settings) =>
            ActiveReset.Apply(SequenceCompiler.Compile([flip], Paper, settings), Paper, settings, ResetAim.ForSequences);

        Assert.Equal((0, 8 * 30 * 2400), (Compile(Active).ResetSlots, Compile(Active).WaitSamples));
        Assert.Equal(4000 * 2400, Compile(new PulseSettings()).WaitSamples);
    }

    [Fact]
    public void A_listening_keeps_a_wait_that_suits_the_lifetime_and_says_so()
    {
        DeviceParameters longLived = new(new DeviceModel { OscillatorT1Us = 500 });

        PulseProgram program = CircuitCompiler.CompileListening(Cat.OfDepth(2), longLived, Active with { ShotWaitUs = 400 }).Program;

        Assert.Equal((0, 12 * 500 * 2400), (program.ResetSlots, program.WaitSamples));
        Expect.Mentions(Assert.Single(program.Notices), "pulses.reset", "signal from outside", "6000 µs");
    }

    /// <summary>The conditional displacement leaves a photon that no single pulse can undo.</summary>
    private static (double Photons, double Excited, double Seconds) LeftOf(
        Complex alpha, DeviceModel belief, DeviceModel truth, double compression)
    {
        DeviceParameters calibration = new(belief) { Controls = new Controls { EcdGapNs = 1200 } };
        GateSet gates = new(calibration);
        PulseSequence sequence = new PulseSequence()
            .Play(gates.Rotation(new Rotation(Math.PI / 2, 0), "rotation"))
            .Append(gates.Ecd(1.5, "ecd"))
            .Play(gates.Displacement(alpha, "push"));
        PulseProgram program =
            ActiveReset.Apply(SequenceCompiler.Compile([sequence], calibration, Active), calibration, Active, ResetAim.ForSequences);
        Shot shot = program.ShotAt(0);
        HashSet<Segment> swaps = [.. program.Slots.OfType<FixedSlot>().Select(slot => slot.Segment)];
        WholeShot whole = new(shot, shot.TriggerSample(), new ShotDecoder(truth, Hamiltonian.ForTrajectories(truth), compression), swaps);
        (WholeShotSampler sampler, Decoherence rates, SeededRandom random) = (new(), Decoherence.Of(truth), new(1));
        List<LabState> left = [];
        for (int draw = 0; draw < 150; draw++)
        {
            LabState[] states = [.. Enumerable.Range(0, 16).Select(_ => LabState.AtRest(rates, random))];
            sampler.Play(whole, states, rates, random, new bool[16]);
            left.AddRange(states);
        }

        return (left.Average(state => state.Photons), left.Average(state => state.ExcitedProbability), program.DurationSeconds(1));
    }
}
