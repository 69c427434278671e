using System.Numerics;
using CsCheck;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Tests;

public sealed class SequenceCompilerTests
{
    private static readonly PulseSettings Baseband = new() { QubitIntermediateHz = 0 };

    [Fact]
    public void Sequences_of_any_shapes_share_one_legal_program_and_keep_their_timing_to_the_sample() =>
        Gen.Select(Gen.OneOf(Gen.Int[0, 50], Gen.Int[0, 6000]), Gen.Int[1, 700]).Array[0, 4].Array[1, 4].Hold(
            shapes =>
            {
                PulseProgram program = Compile(
                    [
                        .. shapes.Select(
                            shape => shape.Aggregate(
                                new PulseSequence(), (sequence, step) => sequence.Play(Square(step.Item2, 0.5)).Wait(step.Item1))),
                    ]);

                Played.IsLegalOnTheHdawg(program);
                foreach ((int point, (int, int)[] shape) in shapes.Index())
                {
                    double[] expected = [.. shape.SelectMany(step => Enumerable.Repeat(0.5, step.Item2).Concat(new double[step.Item1]))];
                    Shot shot = program.ShotAt(point);
                    double[] played = [.. Played.Qubit(shot).Select(sample => sample.Real)];
                    Assert.Equal(expected, played[..(int)shot.TriggerSample()][^expected.Length..]);
                    Assert.Equal(expected.Sum(), played.Sum());
                }
            },
            count: 100);

    [Fact]
    public void A_long_wait_costs_no_waveform_memory()
    {
        PulseProgram program = Compile(
            [
                .. Enumerable.Range(0, 300).Select(
                    step => new PulseSequence().Play(Square(240, 0.5)).Wait(step * 797).Play(Square(240, 0.5))),
            ]);
        Assert.InRange(program.Slots.OfType<SweptSlot>().Sum(slot => slot.LengthSamples), 4800, 8000);
    }

    [Fact]
    public void Pulses_that_pass_full_scale_together_are_refused() =>
        Expect.Refusal(
            () => Compile(new PulseSequence(), new PulseSequence().Play(Square(100, 0.6)).PlayAt(50, Square(100, 0.6))),
            "sequences[1], qubit drive",
            "1.2",
            "full scale is 1");

    private static Pulse Square(int samples, double amplitude) => new(Drive.Qubit, [.. Enumerable.Repeat(Complex.One, samples)], amplitude);

    private static PulseProgram Compile(params PulseSequence[] sequences) =>
        SequenceCompiler.Compile(sequences, new DeviceParameters(), Baseband);
}
