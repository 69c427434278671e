using System.Numerics;
using CsCheck;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Tests;

public sealed class CircuitCompilerTests
{
    private static readonly DeviceParameters Device = new();
    private static readonly PulseSettings Baseband = new() { QubitIntermediateHz = 0, OscillatorIntermediateHz = 0 };

    [Fact]
    public void The_envelopes_have_the_areas_of_their_integrals()
    {
        Assert.Equal(53.525e-9, Envelope.Of(new Controls().Gaussian).AreaSeconds, 1e-12);
        Assert.Equal(47.331e-9, Envelope.Of(new Controls().Flattop).AreaSeconds, 2e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(12)]
    [InlineData(60)]
    public void The_protocol_lasts_880_ns_a_layer_and_200_more(int depth) =>
        Assert.Equal((depth * 880) + 200, Compile(Cat.OfDepth(depth), 1).ProtocolNanoseconds);

    [Fact]
    public void The_example_takes_131_seconds() =>
        Assert.Equal(
            32_768 * (4e-3 + 10.76e-6 + 1.5e-6),
            CircuitCompiler.Compile(
                Repository.ExampleCircuit, Repository.ExampleDataset.Points, Device, new PulseSettings()).Program.DurationSeconds(32),
            1e-3);

    [Fact]
    public void The_standard_ECD_needs_99_5_percent_of_full_scale() =>
        Assert.Equal(
            0.995,
            Played.Oscillator(Compile(Cat.OfDepth(1), 0, settings: Baseband).Program.ShotAt(0)).Max(sample => sample.Magnitude),
            1e-3);

    [Fact]
    public void The_second_half_flips_the_qubit_pulses_only_and_keeps_each_pulses_samples_in_order()
    {
        CompiledCircuit compiled =
            Compile(new Circuit("one", [new Layer(new Rotation(1.1, 0.7), 0.2, 2.3)], default), 0, settings: Baseband);
        Shot shot = compiled.Program.ShotAt(0);
        (Complex[] qubit, Complex[] oscillator) = (Played.Qubit(shot), Played.Oscillator(shot));
        (int forward, int back) = ((int)compiled.Stages[0].StartSample, (int)compiled.Stages[2].StartSample);

        // U is a rotation of 240 samples and an ECD of 816; its inverse is the ECD and then the rotation.
        Assert.Equal(qubit[forward..][..240].Select(sample => -sample), qubit[(back + 816)..][..240]);
        Assert.Equal(qubit[(forward + 240)..][..816].Select(sample => -sample), qubit[back..][..816]);
        Assert.Equal(oscillator[(forward + 240)..][..816], oscillator[back..][..816]);
        Assert.NotEqual(qubit[forward..][..240], Enumerable.Reverse(qubit[forward..][..240]));
    }

    [Fact]
    public void Through_the_mixer_the_samples_are_one_sideband_with_a_phase_that_runs_through_the_shot()
    {
        const double Gain = 0.9, Skew = 0.1, IntermediateHz = 73e6;
        DeviceParameters device =
            Device.WithModel(m => m with { OscillatorMixer = new Mixer(Gain, Skew) }).WithControls(c => c with { EcdGapNs = 22.5 });
        Complex[] wanted = Played.Oscillator(
            Compile(Cat.OfDepth(2), new Complex(3, -4), device.WithModel(m => m with { OscillatorMixer = Mixer.Ideal }), Baseband)
                .Program.ShotAt(0));
        PulseProgram program =
            Compile(Cat.OfDepth(2), new Complex(3, -4), device, new PulseSettings { OscillatorIntermediateHz = IntermediateHz }).Program;

        Assert.Equal(6.072e9 - IntermediateHz, program.Carriers.OscillatorHz);
        Assert.All(Played.Oscillator(program.ShotAt(0)).Index(), sample =>
        {
            Complex emitted = sample.Item.Real + (sample.Item.Imaginary * Complex.FromPolarCoordinates(Gain, (Math.PI / 2) + Skew));
            Complex expected =
                wanted[sample.Index] * Complex.FromPolarCoordinates(1, Math.Tau * IntermediateHz * (sample.Index + 0.5) / 2.4e9);
            Assert.InRange((emitted - expected).Magnitude, 0, 3e-7);
        });
    }

    [Fact]
    public void Any_circuit_and_gap_give_a_legal_repeatable_program_in_which_only_sensing_varies() =>
        Gen.Select(Generators.Circuits(4), Generators.Displacements(24).Array[2], Gen.Int[24, 120]).Hold(
            sample =>
            {
                (Circuit circuit, Complex[] alphas, int gapSamples) = sample;
                DeviceParameters device = Device.WithControls(c => c with { EcdGapNs = gapSamples / 2.4 });
                CompiledCircuit Once() => CircuitCompiler.Compile(circuit, new PointSet("points", alphas), device, new PulseSettings());
                (PulseProgram program, Stage sensing) = (Once().Program, Once().Stages[1]);

                Played.IsLegalOnTheHdawg(program);
                Assert.Empty(program.Notices);
                Assert.InRange(Assert.Single(program.Slots.OfType<SweptSlot>()).LengthSamples, 240, 256);
                Assert.Equal(Played.Oscillator(program.ShotAt(1)), Played.Oscillator(Once().Program.ShotAt(1)));
                Assert.Equal(Played.Qubit(program.ShotAt(0)), Played.Qubit(program.ShotAt(1)));
                Assert.All(
                    Played.Oscillator(program.ShotAt(0)).Zip(Played.Oscillator(program.ShotAt(1))).Index()
                        .Where(pair => pair.Item.First != pair.Item.Second),
                    pair => Assert.InRange(pair.Index, sensing.StartSample, sensing.EndSample - 1));
            },
            count: 40);

    [Fact]
    public void A_time_off_the_sample_grid_is_reported() =>
        Expect.Mentions(
            Assert.Single(Compile(Cat.OfDepth(1), 0, Device.WithControls(c => c with { EcdGapNs = 12 })).Program.Notices),
            "device.ecd_gap_ns", "12.0833 ns");

    [Fact]
    public void A_wait_too_short_for_the_oscillator_is_reported() =>
        Expect.Mentions(
            Assert.Single(Compile(Cat.OfDepth(1), 0, settings: new PulseSettings { ShotWaitUs = 400 }).Program.Notices),
            "shot_wait_us",
            "250");

    [Fact]
    public void A_displacement_beyond_full_scale_is_refused_by_its_row() =>
        Expect.Refusal(
            () => CircuitCompiler.Compile(Cat.OfDepth(1), new PointSet("far.csv", [24.2, 1, new Complex(15, 20)]), Device, Baseband),
            "far.csv row 3",
            "|α| = 25",
            "limit is |α| = 24.2");

    [Fact]
    public void A_beta_out_of_reach_is_refused_with_a_gap_that_reaches_it()
    {
        DeviceParameters weaker = Device.WithModel(m => m with { CrossKerrHz = 12_000 });

        // 2χτr = 2 × 2π × 12 kHz × 65 ns × 24.2 × 47.331 / 53.525.
        Expect.Refusal(
            () => Compile(Cat.OfDepth(2), 0, weaker), "cat layers[0].beta_magnitude", "limit is |β| = 0.2097", "device.ecd_gap_ns to 20");
        Assert.Equal(
            2 * (880 + 40) + 200, Compile(Cat.OfDepth(2), 0, weaker.WithControls(c => c with { EcdGapNs = 20 })).ProtocolNanoseconds);
    }

    [Fact]
    public void A_mixer_correction_can_put_beta_out_of_reach() =>
        Expect.Refusal(
            () => Compile(Cat.OfDepth(1), 0, Device.WithModel(m => m with { OscillatorMixer = new Mixer(0.98, 0) })), "beta_magnitude",
            "longer gap");

    [Fact]
    public void A_rotation_beyond_full_scale_is_refused_by_its_gate() =>
        Expect.Refusal(() => Compile(new Circuit("c.json", [], new Rotation(-7, 0)), 0), "c.json final_rotation.theta", "-7", "6.2831");

    private static CompiledCircuit Compile(
        Circuit circuit, Complex alpha, DeviceParameters? device = null, PulseSettings? settings = null) =>
        CircuitCompiler.Compile(circuit, new PointSet("point", [alpha]), device ?? Device, settings ?? new PulseSettings());
}
