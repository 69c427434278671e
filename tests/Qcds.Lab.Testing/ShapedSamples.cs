using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Xunit;

namespace Qcds.Lab.Testing;

/// <summary>Checks a shaped protocol's limits on the samples that the DACs get, without the product's own check.</summary>
public static class ShapedSamples
{
    public static void KeepTheirLimits(Circuit protocol, DeviceParameters calibration)
    {
        PulseSettings asEnvelopes = new() { QubitIntermediateHz = 0, OscillatorIntermediateHz = 0 };
        CompiledCircuit compiled = CircuitCompiler.Compile(protocol, new PointSet("no signal", [0]), calibration, asEnvelopes);
        (Complex[] qubit, Complex[] oscillator) = (Played.Qubit(compiled.Program.ShotAt(0)), Played.Oscillator(compiled.Program.ShotAt(0)));
        DriveLimits limits = protocol.Drives!.Limits;

        // The sensing pulse of full scale, which displaces by the displacement scale, has the area of 128.46 full samples.
        Complex displacement = 0;
        double[] path = [.. oscillator.Select(sample => (displacement += sample * calibration.Model.DisplacementScale / 128.46).Magnitude)];
        Assert.InRange(path.Max(), 0, limits.Displacement);
        Assert.InRange(path[^1], 0, 0.1);
        Assert.InRange(oscillator.Max(sample => sample.Magnitude), 0, 1);
        Assert.InRange(qubit.Max(sample => sample.Magnitude), 0, limits.RabiOverPiPulse * calibration.Model.PiAmplitude);

        Stage sensing = compiled.Stages.Single(stage => stage.Name == "sensing");
        Assert.Equal(240, sensing.EndSample - sensing.StartSample);
        foreach (Complex[] drive in (Complex[][])[qubit, oscillator])
        {
            Assert.All(drive[(int)sensing.StartSample..(int)sensing.EndSample], sample => Assert.Equal(0, sample));
            Complex[] spectrum = [.. drive, .. new Complex[(1 << 16) - drive.Length]];
            Fourier.Forward(spectrum);
            double[] hertz = Fourier.FrequencyScale(spectrum.Length, 2.4e9);
            double inBand = spectrum.Where((_, bin) => Math.Abs(hertz[bin]) <= limits.BandwidthHz).Sum(line => Math.Pow(line.Magnitude, 2));
            Assert.InRange(inBand / spectrum.Sum(line => Math.Pow(line.Magnitude, 2)), 0.99, 1);
        }
    }
}
