using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator.Tests;

/// <summary>What a shot finds of the one before it, after a wait that is too short.</summary>
public sealed class CarryOverTests
{
    private static readonly DeviceParameters Belief = new();
    private static readonly DeviceModel PerfectReadout = Belief.Model with { ReadoutFidelityG = 1, ReadoutFidelityE = 1 };
    private static readonly GateSet Gates = new(Belief);

    /// <summary>
    /// A coherent state keeps exp(−T/2T1) of its amplitude, and falls behind the next shot's pulses by (χ/2 + ω_IF) T.
    /// The three waits put it at three phases. The qubit then counts the photons of both displacements as a Ramsey phase.
    /// </summary>
    [Theory]
    [InlineData(400)]
    [InlineData(400.0133)]
    [InlineData(400.0267)]
    public void A_coherent_state_decays_and_turns_until_the_next_shot_adds_to_it(double waitUs)
    {
        const int Batches = 500;
        const double Alpha = 5, RamseyUs = 0.5;
        PulseSequence Push() => new PulseSequence().Play(Gates.Displacement(Alpha, "push"));
        PulseProgram program = Compile(waitUs, Push().Wait(480 + Samples(RamseyUs)), Push().Append(Ramsey(RamseyUs)));
        VirtualDevice device = new(PerfectReadout with { T1Us = 1e9, T2EchoUs = 1e9, T2RamseyUs = 1e9 }, threads: 1);
        (Shot pushing, Shot counting) = (program.ShotAt(0), program.ShotAt(1));

        double ones = Enumerable.Range(0, Batches).Count(seed =>
            IsOne(device.Play([new(pushing, (ulong)seed, 0, 1), new(counting, (ulong)seed, 1, 1)], default)[1]));

        double seconds = program.PeriodSamples(0) / 2.4e9;
        Complex kept = Complex.FromPolarCoordinates(Math.Exp(-seconds / 500e-6), -Math.Tau * (6900 + 50e6) * seconds);
        double photons = Math.Pow((Alpha * (1 + kept)).Magnitude, 2);
        Complex fringe = Complex.Exp(photons * (Complex.FromPolarCoordinates(1, Math.Tau * 13_800 * (RamseyUs + 0.115) * 1e-6) - 1));
        Expect.WithinShotNoise((1 + fringe.Real) / 2, ones / Batches, Batches);
    }

    /// <summary>A π pulse turns g into e, and an e that has lasted through the wait into g.</summary>
    [Fact]
    public void The_qubit_goes_on_from_the_state_that_it_was_read_in()
    {
        PulseProgram program = Compile(20, Rotate(Math.PI));
        bool[] ones = [.. new VirtualDevice(PerfectReadout).Play([new(program.ShotAt(0), 1, 0, 4000)], default).Select(IsOne)];

        bool[] After(bool one) => [.. ones.Skip(1).Where((_, before) => ones[before] == one)];
        double survives = Math.Exp(-program.PeriodSamples(0) / 2400.0 / 30);
        Expect.WithinShotNoise(1 - survives, After(one: true).Average(one => one ? 1.0 : 0), After(one: true).Length);
        Assert.InRange(After(one: false).Average(one => one ? 1.0 : 0), 0.99, 1);
    }

    /// <summary>
    /// The density matrix is taken through the shots as one long one. It is never read, but the qubit loses its phase in each wait anyway.
    /// The lifetimes are short to keep that cheap, and the Kerr terms large enough to matter for a few photons.
    /// </summary>
    [Fact]
    public void Three_shots_in_a_row_agree_with_the_general_solver()
    {
        const int Batches = 2500;
        DeviceModel truth = PerfectReadout with
        {
            T1Us = 20,
            T2EchoUs = 8,
            T2RamseyUs = 8,
            OscillatorT1Us = 60,
            QubitThermalPopulation = 0.05,
            OscillatorKerrHz = 700,
            SecondOrderCrossKerrHz = 900,
            OscillatorFrequencyHz = 6.072e9 + 9e3,
        };
        PulseProgram program = Compile(36, new PulseSequence().Play(Gates.Displacement(1.3, "push")).Append(Ramsey(6)));
        Shot shot = program.ShotAt(0);
        VirtualDevice device = new(truth, threads: 1);

        IqShot[][] batches = [.. Enumerable.Range(0, Batches).Select(seed => device.Play([new(shot, (ulong)seed, 0, 3)], default))];

        Slot SlotOf(Step step, bool triggers) => step.Segment is { } segment
            ? new FixedSlot(new Segment(segment.LengthSamples, segment.Qubit, segment.Oscillator, triggers ? segment.Markers : []))
            : new IdleSlot(_ => step.LengthSamples);
        double Solved(int last) => ProgramModel.Noisy(
            program with { Slots = [.. Enumerable.Range(0, last + 1).SelectMany(n => shot.Steps.Select(step => SlotOf(step, n == last)))] },
            truth)[0];
        double[] solved = [.. Enumerable.Range(0, 3).Select(Solved)];
        Assert.True(Math.Abs(solved[2] - solved[0]) > 0.07, $"The carry-over hardly shows in {string.Join(", ", solved)}.");
        Assert.All(Enumerable.Range(0, 3), n =>
            Expect.WithinShotNoise(solved[n], batches.Average(shots => IsOne(shots[n]) ? 1.0 : 0), Batches));
    }

    /// <summary>The first wait has every shot played in turn, and the second has sixteen played side by side.</summary>
    [Theory]
    [InlineData(100)]
    [InlineData(1500)]
    public void A_batch_is_the_same_whatever_was_played_before_it_and_on_any_number_of_threads(double waitUs)
    {
        PulseProgram program =
            Compile(waitUs, [.. Enumerable.Range(1, 3).Select(alpha => Ramsey(2).PlayAt(0, Gates.Displacement(alpha, "push")))]);
        Repetitions[] Batch(int first) => [.. Enumerable.Range(0, 3).Select(point => new Repetitions(program.ShotAt(point), 7, first, 40))];
        VirtualDevice used = new(Belief.Model, threads: 2);

        IqShot[] earlier = used.Play(Batch(0), default);

        IqShot[] resumed = new VirtualDevice(Belief.Model, threads: 1).Play(Batch(40), default);
        Assert.Equal(resumed, used.Play(Batch(40), default));
        Assert.NotEqual(resumed, earlier);
    }

    [Fact]
    public async Task A_wait_that_lets_hundreds_of_photons_pile_up_is_played_and_scores_at_chance()
    {
        DeviceParameters paper = new(KerrReference.PaperDevice);
        Dataset some = Repository.ExamplePoints(64);
        PulseProgram program =
            CircuitCompiler.Compile(Repository.ExampleCircuit, some.Points, paper, new PulseSettings { ShotWaitUs = 50 }).Program;
        await using SimulatorDriver driver = new(new SimulatorSettings(paper.Model), TimeProvider.System);

        Expect.WithinShotNoise(0.5, some.Accuracy(await driver.FractionOnesAsync(program, 4)), 256);
    }

    private static bool IsOne(IqShot shot) => shot.I > 0;

    private static long Samples(double microseconds) => SampleClock.NearestSamples(microseconds * 1000);

    private static PulseSequence Rotate(double theta) => new PulseSequence().Play(Gates.Rotation(new Rotation(theta, 0), "rotation"));

    private static PulseSequence Ramsey(double us) => Rotate(Math.PI / 2).Wait(Samples(us)).Append(Rotate(Math.PI / 2));

    private static PulseProgram Compile(double waitUs, params PulseSequence[] sequences) =>
        SequenceCompiler.Compile(sequences, Belief, new PulseSettings { ShotWaitUs = waitUs });
}
