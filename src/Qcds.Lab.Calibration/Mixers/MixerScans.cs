using System.Numerics;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Calibration.Mixers;

/// <summary>Square grids of a mixer's settings. One radius from the null, each turns the qubit by a radian or two.</summary>
internal sealed class MixerScans(Bench bench, DeviceParameters belief, Drive drive)
{
    public const int Settings = Side * Side;

    private const int Side = 5;

    /// <summary>The wanted tone must lie far from the mode while its image is on it.</summary>
    private const double LeastIntermediateHz = 25e6;

    private static readonly double[] Quadratures = [0, Math.PI / 2];

    public Complex OffsetVolts => bench.AsPlayed(belief) is var lines && drive == Drive.Qubit
        ? new(lines.QubitIOffsetVolts!.Value, lines.QubitQOffsetVolts!.Value)
        : new(lines.OscillatorIOffsetVolts!.Value, lines.OscillatorQOffsetVolts!.Value);

    public static Mixer MixerOf(Drive line, DeviceParameters device) =>
        line == Drive.Qubit ? device.Model.QubitMixer : device.Model.OscillatorMixer;

    /// <param name="axis">As <see cref="Mixer.QuadratureAxis"/>.</param>
    public DeviceParameters WithAxis(Complex axis)
    {
        Mixer mixer = new(axis.Magnitude, axis.Phase - (Math.PI / 2));
        return belief.WithModel(model => drive == Drive.Qubit ? model with { QubitMixer = mixer } : model with { OscillatorMixer = mixer });
    }

    public Task ImageAsync(string stage, Complex centre, double radius, int shots) =>
        ImageAsync(stage, Grid(centre, radius), radius, shots);

    /// <summary>
    /// A pulse on the wrong side of the carrier, whose image therefore falls on the mode. The image has half the distance between the
    /// true and the believed axis as its share of the amplitude. It turns the qubit, or leaves photons that the qubit counts.
    /// </summary>
    public async Task ImageAsync(string stage, IEnumerable<Complex> axes, double radius, int shots)
    {
        const double Amplitude = 0.3, RabiRadians = 1.5;
        double configuredHz = drive == Drive.Qubit ? bench.Settings.QubitIntermediateHz : bench.Settings.OscillatorIntermediateHz;
        double intermediateHz = Math.Abs(configuredHz) < LeastIntermediateHz ? 2 * LeastIntermediateHz : configuredHz;
        PhotonMeter meter = new(belief);

        // The area is that of the resonant pulse which would do it, over the image's share. A Gaussian's is about 2.1 σ.
        double resonant = drive == Drive.Qubit ? belief.Model.PiAmplitude * RabiRadians / Math.PI : meter.AmplitudeFor(1);
        double areaSeconds = resonant * DeviceModel.ReferenceAreaSeconds / (radius / 2);
        int samples = (int)SampleClock.RoundUp(
            Math.Max((long)(2 * areaSeconds / Amplitude * SampleClock.RateHz), 480), SampleClock.TriggerGrid);
        Envelope envelope = Envelope.Of(new PulseShape(samples, samples * SampleClock.PeriodSeconds / 4));

        // The model's drives turn as exp(−iωt), so this lies twice the intermediate frequency below the mode.
        double radiansPerSample = 2 * Math.Tau * intermediateHz * SampleClock.PeriodSeconds;
        Pulse pulse = new(
            drive,
            [.. envelope.Samples.Select((sample, index) => sample * Complex.FromPolarCoordinates(1, radiansPerSample * index))],
            areaSeconds / envelope.AreaSeconds);
        PulseSequence Sequence(NullPoint point) => drive == Drive.Qubit
            ? new PulseSequence().Play(pulse)
            : new PulseSequence().Play(pulse).Wait(QubitSequences.GuardSamples).Append(meter.Sequence(point.QuadratureRadians));
        double[] quadratures = drive == Drive.Qubit ? [0] : Quadratures;
        foreach (Complex axis in axes)
        {
            NullPoint[] points = [.. quadratures.Select(radians => new NullPoint(axis.Real, axis.Imaginary, radians))];
            await bench.ScanAsync(stage, WithAxis(axis), points, shots / points.Length, Sequence, AtIntermediate(intermediateHz));
        }
    }

    /// <summary>
    /// A Ramsey sequence with the carrier a few MHz below the mode. The leakage shifts the qubit in proportion to its power: by Ω²/2Δ,
    /// or by χ for each photon that it holds in the oscillator. A carrier on resonance would saturate the mode between shots.
    /// </summary>
    public async Task CarrierAsync(string stage, Complex centre, double radius, int shots)
    {
        // The wait grows as the grid shrinks, which keeps the detuning at a few MHz.
        const double VoltMicroseconds = 0.06, LeastQubitHz = 6e6, LeastOscillatorHz = 1e6;
        DeviceModel model = belief.Model;
        double waitUs = Math.Min(VoltMicroseconds / radius, model.T2RamseyUs / 3);
        double leakage = radius / (drive == Drive.Qubit ? bench.Lines.Qubit : bench.Lines.Oscillator).FullScaleVolts;
        double detuningHz = drive == Drive.Qubit
            ? Math.Max(Math.Pow(leakage * model.FullScaleRabiRadiansPerSecond, 2) * waitUs * 1e-6 / 2 / Math.Tau, LeastQubitHz)
            : Math.Max(
                leakage * model.FullScalePushPerSecond * Math.Sqrt(1.5 * model.CrossKerrRadiansPerSecond * waitUs * 1e-6) / Math.Tau,
                LeastOscillatorHz);
        PulseSettings pulses = AtIntermediate(Math.Min(Math.Round(detuningHz), 4 * LeastIntermediateHz));
        foreach (Complex volts in Grid(centre, radius))
        {
            DeviceParameters offset = belief.WithLines(lines => drive == Drive.Qubit
                ? lines with { QubitIOffsetVolts = volts.Real, QubitQOffsetVolts = volts.Imaginary }
                : lines with { OscillatorIOffsetVolts = volts.Real, OscillatorQOffsetVolts = volts.Imaginary });

            // Each point is played twice, with both pulses reversed the second time. That cancels what is linear in the leakage.
            double[] turns = drive == Drive.Qubit ? [0, Math.PI] : [0];
            foreach (double turn in turns)
            {
                NullPoint[] points = [.. Quadratures.Select(radians => new NullPoint(volts.Real, volts.Imaginary, radians))];
                PulseSequence Ramsey(NullPoint point) => new PulseSequence()
                    .Play(belief.Rotation(Math.PI / 2, turn))
                    .WaitUs(waitUs)
                    .Play(belief.Rotation(Math.PI / 2, turn + point.QuadratureRadians));

                // The leakage drives its mode without any pulse, so these shots keep the safe wait.
                PulseProgram program = SequenceCompiler.Compile([.. points.Select(Ramsey)], offset, pulses);
                await bench.PlayAsync(stage, offset, points, shots / points.Length / turns.Length, program, pulses);
            }
        }
    }

    private static IEnumerable<Complex> Grid(Complex centre, double radius) => Enumerable.Range(0, Settings)
        .Select(index => centre + (radius / (Side / 2) * new Complex((index % Side) - (Side / 2), (index / Side) - (Side / 2))));

    private PulseSettings AtIntermediate(double hz) =>
        drive == Drive.Qubit ? bench.Settings with { QubitIntermediateHz = hz } : bench.Settings with { OscillatorIntermediateHz = hz };
}
