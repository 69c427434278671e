using System.Numerics;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Physics.Drives;

/// <summary>One line from a pair of DACs to the device: the inverse of the compiler's transmitter, with the line's own constants.</summary>
/// <param name="Gain">The drive, per second, that a sample of full scale gives.</param>
internal sealed record DriveLine(
    Func<Segment, IqWaveform?> Waveform, Func<Carriers, double> CarrierHz, double FrequencyHz, Mixer Mixer, double Gain, SampleShift Delay)
{
    /// <summary>c in the gain 1 − c |z|² of an amplifier behind the mixer, for an envelope z of full scale 1.</summary>
    public double Compression { get; init; }

    public static DriveLine ToQubit(DeviceModel device) => new(
        segment => segment.Qubit,
        carriers => carriers.QubitHz,
        device.QubitFrequencyHz,
        device.QubitMixer,
        device.FullScaleRabiRadiansPerSecond,
        Delay: default);

    public static DriveLine ToOscillator(DeviceModel device) => new(
        segment => segment.Oscillator,
        carriers => carriers.OscillatorHz,
        device.OscillatorFrequencyHz,
        device.OscillatorMixer,
        device.FullScalePushPerSecond,
        SampleShift.Of(device.OscillatorDelayNs));

    /// <summary>The drive that arrives during these samples of a shot, in the frame that turns at the device's own frequency.</summary>
    public ReadOnlySpan<Complex> Arriving(Shot shot, long from, int length) =>
        Delay.Spread(Sent(shot, from - Delay.Reach, length + Delay.Reach - Delay.Whole)).Slice(Delay.Reach - Delay.Whole, length);

    private Complex[] Sent(Shot shot, long from, int length)
    {
        Complex[] drive = new Complex[length];
        double offsetHz = FrequencyHz - CarrierHz(shot.Carriers);

        // The DACs' filters pass nothing beyond half the sample rate. Sampled, such an offset would alias onto the resonance.
        if (Math.Abs(offsetHz) >= SampleClock.RateHz / 2)
        {
            return drive;
        }

        long stepStart = 0;
        foreach (Step step in shot.Steps)
        {
            (long first, long end) = (Math.Max(from, stepStart), Math.Min(from + length, stepStart + step.LengthSamples));
            if (end > first && step.Segment is { } segment && Waveform(segment) is { } waveform)
            {
                Demodulate(waveform, (int)(first - stepStart), first, offsetHz, drive.AsSpan((int)(first - from), (int)(end - first)));
            }

            stepStart += step.LengthSamples;
        }

        return drive;
    }

    private void Demodulate(IqWaveform waveform, int firstIndex, long firstSample, double offsetHz, Span<Complex> drive)
    {
        double radiansPerSample = Math.Tau * offsetHz * SampleClock.PeriodSeconds;
        Complex turn = Complex.FromPolarCoordinates(1, radiansPerSample);
        Complex frame = Complex.FromPolarCoordinates(Gain, radiansPerSample * (firstSample + 0.5));
        Complex quadratureAxis = Mixer.QuadratureAxis;
        for (int sample = 0; sample < drive.Length; sample++)
        {
            (double inPhase, double quadrature) = (waveform.I[firstIndex + sample], waveform.Q[firstIndex + sample]);
            Complex envelope = new(inPhase + (quadrature * quadratureAxis.Real), quadrature * quadratureAxis.Imaginary);
            double power = (envelope.Real * envelope.Real) + (envelope.Imaginary * envelope.Imaginary);
            double gain = 1 - (Compression * power);
            drive[sample] = new Complex(envelope.Real * gain, -envelope.Imaginary * gain) * frame;
            frame *= turn;
        }
    }
}
