using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Zurich.Tests.Support;

internal static class Programs
{
    public static DeviceParameters Device { get; } = new();

    public static GateSet Gates { get; } = new(Device);

    /// <summary>Point 0 stays in g and point 1 goes to e.</summary>
    public static PulseProgram GroundThenExcited { get; } = Of(Rotate(0), Rotate(Math.PI));

    public static BatchRequest BothPoints { get; } = new([0, 1], 0, 16, 1);

    public static PulseProgram Example => Of(Repository.ExampleCircuit, Repository.ExampleDataset.Points);

    public static PulseSequence Rotate(double theta) => new PulseSequence().Play(Gates.Rotation(new Rotation(theta, 0), "test"));

    public static PulseProgram Of(params PulseSequence[] sequences) => SequenceCompiler.Compile(sequences, Device, new PulseSettings());

    public static PulseProgram Of(Circuit circuit, PointSet points) =>
        CircuitCompiler.Compile(circuit, points, Device, new PulseSettings()).Program;

    /// <summary>
    /// The shape that a reset gives a program, though not its effect: a second swept pulse after the readout, then
    /// rounds of the same two segments.
    /// </summary>
    public static PulseProgram WithResetShape(PulseProgram program, int rounds)
    {
        const int UndoSamples = 992;
        static Segment Level(int samples, float level) =>
            new(samples, null, new IqWaveform([.. Enumerable.Repeat(level, samples)], [.. new float[samples]]), []);
        Slot[] round = [new FixedSlot(Level(4800, 0)), new FixedSlot(Level(2400, 0)), new IdleSlot(_ => 64_000)];
        return program with
        {
            Slots =
            [
                .. program.Slots,
                new SweptSlot(UndoSamples, Outputs.Oscillator, point => Level(UndoSamples, (point + 1f) / program.PointCount)),
                .. Enumerable.Repeat(round, rounds).SelectMany(slots => slots),
            ],
            WaitSamples = 0,
        };
    }

    /// <summary>The example's layers, repeated up to this depth.</summary>
    public static PulseProgram OfDepth(int depth, int points)
    {
        Circuit example = Repository.ExampleCircuit;
        return Of(
            new Circuit(
                "test",
                [.. Enumerable.Range(0, depth).Select(layer => example.Layers[layer % example.Layers.Count])],
                example.FinalRotation),
            new PointSet(
                "test", [.. Enumerable.Range(0, points).Select(point => Complex.FromPolarCoordinates(8.0 * point / points, point))]));
    }
}
