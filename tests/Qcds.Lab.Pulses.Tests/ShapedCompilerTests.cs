using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Pulses.Tests;

public sealed class ShapedCompilerTests
{
    private static readonly PulseSettings AsEnvelopes = new() { QubitIntermediateHz = 0, OscillatorIntermediateHz = 0 };

    [Fact]
    public void Samples_lie_on_the_lines_between_the_nodes_in_units_of_the_believed_full_scale()
    {
        DrivePair half = new([0, new Complex(0.012, 0.024), 0], [0, 0.12, 0]);
        DeviceParameters belief = new(new DeviceModel { PiAmplitude = 0.25, DisplacementScale = 10 });

        CompiledCircuit compiled = Compile(Circuit.Shaped("s", new ShapedDrives(half, half, new DriveLimits())), belief);

        double[] triangle = [.. ((int[])[1, 3, 5, 7, 9, 11, 11, 9, 7, 5, 3, 1]).Select(twelfths => twelfths / 12.0)];
        foreach (Stage stage in (Stage[])[compiled.Stages[0], compiled.Stages[2]])
        {
            Range range = (int)stage.StartSample..(int)stage.EndSample;
            Complex[] qubit = Played.Qubit(compiled.Program.ShotAt(0))[range];
            Complex[] oscillator = Played.Oscillator(compiled.Program.ShotAt(0))[range];
            Expect.Close([.. triangle.Select(x => x * -0.024 * 53.5248 * 0.25 / Math.PI)], [.. qubit.Select(z => z.Imaginary)], 1e-6);
            Expect.Close([.. triangle.Select(x => x * 0.12 * 53.5248 / 10)], [.. oscillator.Select(z => z.Real)], 1e-6);
        }

        Assert.Equal(["before sensing", "sensing", "after sensing", "readout"], compiled.Stages.Select(stage => stage.Name));
        Assert.Equal(110, compiled.ProtocolNanoseconds);
        Expect.Mentions(Assert.Single(compiled.Program.Notices), "breaks its own limits", "ends at 0.6", "MHz");
        Played.IsLegalOnTheHdawg(compiled.Program);
    }

    [Fact]
    public void The_reference_keeps_the_limits_in_its_compiled_samples()
    {
        ShapedSamples.KeepTheirLimits(ShapedReference.Protocol, ShapedReference.Device);
        Assert.Empty(Compile(ShapedReference.Protocol, ShapedReference.Device).Program.Notices);
    }

    [Theory]
    [InlineData("displacement_scale", 12, "oscillator drive", "0.224195 per ns")]
    [InlineData("pi_amplitude", 1, "qubit drive", "rad/ns")]
    public void A_drive_beyond_full_scale_is_refused_with_its_time_value_and_limit(string key, double value, string drive, string limit)
    {
        DrivePair quiet = new([0, 0], [0, 0]), loud = new([0, 0, 0.06, 0], [0, 0, new Complex(0, 0.3), 0]);
        DeviceParameters belief = DeviceKey.All.Single(each => each.Name == key).With(new DeviceParameters(), value);
        Circuit protocol = Circuit.Shaped("s.json", new ShapedDrives(quiet, loud, new DriveLimits()));

        Expect.Refusal(() => Compile(protocol, belief), "s.json after[2]", "5 ns", key == "pi_amplitude" ? "0.06" : "0.3", drive, limit);
    }

    private static CompiledCircuit Compile(Circuit protocol, DeviceParameters belief) =>
        CircuitCompiler.Compile(protocol, new PointSet("points", [0]), belief, AsEnvelopes);
}
