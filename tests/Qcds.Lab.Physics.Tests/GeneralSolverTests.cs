using System.Numerics;
using CsCheck;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Physics.Probe;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Physics.Tests;

public sealed class GeneralSolverTests
{
    private static readonly DeviceParameters Plain = new();
    private static readonly DeviceParameters Paper = new(KerrReference.PaperDevice);

    [Theory]
    [MemberData(nameof(KerrReference.Names), MemberType = typeof(KerrReference))]
    public void It_agrees_with_QuTiP_under_the_whole_Hamiltonian(string name)
    {
        KerrReference reference = KerrReference.Named(name);
        PulseProgram program = reference.Compile();

        Expect.Close(reference.Pulse, ProgramModel.Lossless(program, reference.Device), 5e-4);
        Expect.Close(reference.Noisy, ProgramModel.Noisy(program, reference.Device), 1e-3);
    }

    /// <summary>A Kerr term of a nanohertz changes nothing but the solver.</summary>
    [Fact]
    public void It_agrees_with_the_dispersive_kernels_on_any_circuit() =>
        Gen.Select(Generators.Circuits(8), Generators.Displacements(20)).Hold(
            sample =>
            {
                PulseProgram program = Compile(sample.Item1, [sample.Item2], Plain);
                DeviceModel general = Plain.Model with { OscillatorKerrHz = 1e-9 };
                Expect.Close(ProgramModel.Lossless(program, Plain.Model), ProgramModel.Lossless(program, general), 2e-4);
                Expect.Close(ProgramModel.Noisy(program, Plain.Model), ProgramModel.Noisy(program, general), 2e-4);
            },
            count: 25);

    /// <summary>The first case's coupling passes through zero within each push.</summary>
    [Theory]
    [InlineData(-8000, 1000)]
    [InlineData(6000, -4000)]
    public void Strong_Kerr_terms_follow_the_Schrodinger_equation(double secondOrderHz, double kerrHz)
    {
        DeviceModel device = new() { CrossKerrHz = 200e3, SecondOrderCrossKerrHz = secondOrderHz, OscillatorKerrHz = kerrHz };
        GateSet gates = new(Plain);
        PulseSequence sequence = new PulseSequence()
            .Play(gates.Rotation(new Rotation(1.5, 0), "turn"))
            .PlayAt(100, gates.Displacement(new Complex(4, 2), "push"))
            .Wait(300)
            .Play(gates.Displacement(new Complex(-4, -1.8), "push"));
        sequence.PlayAt(sequence.LengthSamples - 130, gates.Rotation(new Rotation(1.9, 1), "turn"));

        double expected = BruteForce.ExcitedProbability(sequence, device, levels: 70);

        Assert.NotEqual(expected, BruteForce.ExcitedProbability(sequence, device with { SecondOrderCrossKerrHz = 0 }, levels: 70), 0.02);
        Assert.Equal(expected, ProgramModel.Lossless(SequenceCompiler.Compile([sequence], Plain, new PulseSettings()), device)[0], 3e-4);
    }

    /// <summary>From (|g⟩ + |e⟩)/√2, one ECD leaves coherent states at ±β/2.</summary>
    [Fact]
    public void The_compiler_makes_up_for_the_Kerr_terms() =>
        Gen.Select(Gen.Double[-4, 40], Gen.Double[-20, 20], Generators.Displacements(0.18)).Hold(
            sample =>
            {
                (double secondOrderHz, double kerrHz, Complex beta) = sample;
                DeviceParameters device = new(new DeviceModel { SecondOrderCrossKerrHz = secondOrderHz, OscillatorKerrHz = kerrHz });
                Layer layer = new(new Rotation(Math.PI / 2, 0), beta.Magnitude, beta.Phase);
                ProbeState probe = ProbeState.Of(new Circuit("cat", [layer], default), device);

                Assert.InRange(((probe.G[1] / probe.G[0]) - (beta / 2)).Magnitude, 0, 1e-3);
                Assert.InRange(((probe.E[1] / probe.E[0]) + (beta / 2)).Magnitude, 0, 1e-3);
            },
            count: 12);

    /// <summary>A cat of depth N has the fringe sin²(|β| N α).</summary>
    [Fact]
    public void A_cat_has_its_ideal_phase_at_the_sensed_photon_number()
    {
        double Excited(DeviceParameters belief, DeviceModel truth) =>
            ProgramModel.Lossless(Compile(Cat.OfDepth(2), [new Complex(0, 5)], belief), truth)[0];
        double expected = Excited(Plain, Plain.Model);

        Assert.Equal(Math.Pow(Math.Sin(0.24 * 2 * 5), 2), expected, 0.03);
        Assert.Equal(expected, Excited(Paper, Paper.Model), 0.02);
        Assert.NotEqual(expected, Excited(Plain, Paper.Model), 0.2);
    }

    [Fact]
    public void The_example_still_works_on_the_papers_device()
    {
        Dataset dataset = Repository.ExampleDataset;
        double[] excited = Prediction.ExcitedProbability(Repository.ExampleCircuit, dataset.Points, Paper, PhysicsModel.Noisy);

        Assert.InRange(dataset.Accuracy([.. excited.Select(Paper.Model.ProbabilityOfOne)]), 0.73, 0.747);
    }

    [Theory]
    [InlineData(7.3)]
    [InlineData(-12.5)]
    [InlineData(-40)]
    public void A_known_delay_between_the_lines_changes_nothing_and_an_unknown_one_does(double delayNs)
    {
        QutipReference reference = QutipReference.Named("random, depth 3");
        DeviceParameters delayed = reference.Device.WithModel(model => model with { OscillatorDelayNs = delayNs });
        double[] Excited(DeviceParameters belief) =>
            ProgramModel.Lossless(Compile(reference.Circuit, [.. reference.Points.Alphas], belief), delayed.Model);

        Expect.Close(reference.Pulse, Excited(delayed), 2e-4);
        Assert.Contains(reference.Pulse.Zip(Excited(reference.Device)), pair => Math.Abs(pair.First - pair.Second) > 3e-4);
    }

    [Fact]
    public void A_delayed_line_plays_its_pulses_later()
    {
        DeviceModel device = new() { CrossKerrHz = 400e3 };
        GateSet gates = new(Plain);
        PulseSequence Sequence(long pushStart) =>
            new PulseSequence().PlayAt(pushStart, gates.Displacement(4, "push")).PlayAt(60, gates.Rotation(new Rotation(2.5, 0), "turn"))
                .Wait(50);
        double Excited(DeviceParameters belief, double trueDelayNs) => ProgramModel.Lossless(
            SequenceCompiler.Compile([Sequence(0)], belief, new PulseSettings()), device with { OscillatorDelayNs = trueDelayNs })[0];
        (double onTime, double late) =
            (BruteForce.ExcitedProbability(Sequence(0), device, 60), BruteForce.ExcitedProbability(Sequence(48), device, 60));

        Assert.NotEqual(onTime, late, 0.02);
        Assert.Equal(late, Excited(Plain, 20), 2e-4);
        Assert.Equal(onTime, Excited(new DeviceParameters(new DeviceModel { OscillatorDelayNs = 20 }), 20), 2e-4);
    }

    [Fact]
    public void Another_pulse_shape_drives_the_same_device()
    {
        DeviceParameters slower = Plain.WithControls(controls => controls with { Gaussian = new PulseShape(480, 50e-9) });
        Pulse pulse = new GateSet(slower).Rotation(new Rotation(2, 0), "turn");

        Assert.Equal(0.25 * 2 / Math.PI, pulse.Amplitude.Magnitude, 1e-5);
        PulseProgram program = SequenceCompiler.Compile([new PulseSequence().Play(pulse)], slower, new PulseSettings());
        Assert.Equal(Math.Pow(Math.Sin(1), 2), ProgramModel.Lossless(program, Plain.Model)[0], 1e-4);
    }

    [Fact]
    public void A_drive_a_whole_sample_rate_from_resonance_does_nothing()
    {
        PulseProgram program = Compile(new Circuit("flip", [], new Rotation(Math.PI, 0)), [0], Plain);

        Assert.Equal(1, ProgramModel.Lossless(program, Plain.Model)[0], 1e-4);
        Assert.Equal(0, ProgramModel.Lossless(program, Plain.Model with { QubitFrequencyHz = 7.309e9 + 2.4e9 })[0]);
    }

    [Fact]
    public void A_model_too_fast_for_the_smallest_step_is_refused()
    {
        DeviceModel device = new() { SecondOrderCrossKerrHz = 1000, DisplacementScale = 200 };
        PulseProgram program = Compile(new Circuit("turn", [], new Rotation(1, 0)), [24], Plain);

        Expect.Refusal(() => ProgramModel.Lossless(program, device), "time step", "second_order_cross_kerr_hz");
    }

    [Fact]
    public void A_beta_that_a_Kerr_term_of_the_other_sign_puts_out_of_reach_is_refused_with_a_gap_that_reaches_it()
    {
        DeviceParameters device = new(new DeviceModel { SecondOrderCrossKerrHz = -15 });
        long gap = new GateSet(device).ShortestGapSamples(0.24);
        double ReachAt(long samples) =>
            new GateSet(device.WithControls(controls => controls with { EcdGapNs = samples / 2.4 })).ReachableBeta;

        Expect.Refusal(() => Compile(Cat.OfDepth(1), [0], device), "beta_magnitude", "Kerr terms", "device.ecd_gap_ns");
        Assert.InRange(0.24, ReachAt(gap - 1), ReachAt(gap));
    }

    private static PulseProgram Compile(Circuit circuit, Complex[] alphas, DeviceParameters belief) =>
        CircuitCompiler.Compile(circuit, new PointSet("points", alphas), belief, new PulseSettings()).Program;
}
