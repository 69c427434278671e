using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.VirtualRack.LabOne;
using Qcds.Lab.VirtualRack.Sources;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.VirtualRack.Signals;

/// <summary>What the two units log for a shot. Integrating is linear, so two integrations serve all the shots that share a pulse.</summary>
/// <param name="PerI">The units' results, as a real and an imaginary part, for a device answer of 1 V in I.</param>
/// <param name="MissingNoise">
/// The device's answer holds the amplifiers' noise, so a weakened signal would take that noise down with it. This puts it back.
/// </param>
internal sealed record ReadoutResponse(Complex PerI, Complex PerQ, double MissingNoise)
{
    public (double First, double Second) To(IqShot answer, SeededRandom random)
    {
        Complex result = (answer.I * PerI) + (answer.Q * PerQ);
        result += MissingNoise > 0 ? MissingNoise * new Complex(random.NextGaussian(), random.NextGaussian()) : 0;
        return (result.Real, result.Imaginary);
    }
}

/// <summary>
/// From the UHFQA's outputs through the mixer, the readout resonator and the cables back to its inputs. The line's gain and length are
/// such that the config's settings, played correctly, return the device's answer unchanged.
/// </summary>
internal sealed class ReadoutLine
{
    /// <summary>50 ns for the resonator to ring up.</summary>
    private const double RingSamples = 90;

    /// <summary>The width of the default device's blobs.</summary>
    private const double AmplifierNoiseVolts = 0.005;

    private readonly ReadoutSettings _cabling;
    private readonly double _resonatorHz;
    private readonly double _gain;
    private readonly double _nominalResultPerVolt;

    public ReadoutLine(ZurichSettings cabling, PulseSettings nominal)
    {
        static int Samples(double nanoseconds) => (int)Math.Round(nanoseconds * 1e-9 * EmulatedUhfqa.SampleRateHz);
        (_cabling, _resonatorHz) = (cabling.Readout, nominal.ReadoutFrequencyHz);
        Complex[] pulse = [.. Enumerable.Repeat(nominal.ReadoutAmplitude * _cabling.OutputRangeVolts, Samples(nominal.ReadoutPulseNs))];
        _gain = 1 / Resonate(pulse, 0, Samples(nominal.ReadoutIntegrationNs)).Average(volts => volts.Real);
        _nominalResultPerVolt = Samples(nominal.ReadoutIntegrationNs) * cabling.Uhfqa.WeightPeak;
    }

    /// <summary>The largest input voltage for each volt of the device's answer, in the last response.</summary>
    public double PeakGain { get; private set; }

    public ReadoutResponse Respond(EmulatedUhfqa uhfqa, SourceOutput carrier, Wave? pulse, long delaySamples)
    {
        // A carrier on its own crystal is a few kHz off, which the resonator's width hides.
        double drive = carrier is { IsOn: true, IsPulsed: false }
            ? _gain * Math.Pow(10, (carrier.LevelDbm - _cabling.Source.LevelDbm) / 20)
            : 0;
        long first = delaySamples - (_cabling.DelaySamples + (8 * _cabling.WaitCycles));
        Complex[] ringing = Resonate(
            pulse is null ? [] : uhfqa.Transmit(pulse),
            _resonatorHz - carrier.FrequencyHz,
            (int)Math.Clamp(first + uhfqa.IntegrationSamples, 0, 1 << 16));
        Complex[] returned =
            [.. Enumerable.Range(0, uhfqa.IntegrationSamples).Select(sample => drive * ringing.ElementAtOrDefault((int)(first + sample)))];
        PeakGain = returned.Max(volts => volts.Magnitude);

        Complex Integrate(Complex answer)
        {
            Complex[] inputs = [.. returned.Select(volts => AtInputs(volts * answer))];
            return new Complex(uhfqa.Integrate(0, inputs), uhfqa.Integrate(1, inputs));
        }

        (Complex perI, Complex perQ) = (Integrate(1), Integrate(Complex.ImaginaryOne));
        double keptPower = (Math.Pow(perI.Magnitude, 2) + Math.Pow(perQ.Magnitude, 2)) / 2 / Math.Pow(_nominalResultPerVolt, 2);
        return new ReadoutResponse(
            perI, perQ, keptPower > 0.99 ? 0 : AmplifierNoiseVolts * _nominalResultPerVolt * Math.Sqrt(1 - keptPower));
    }

    /// <summary>One pole at this offset from the carrier, with gain 1 on resonance.</summary>
    private static Complex[] Resonate(Complex[] drive, double offsetHz, int samples)
    {
        Complex pole = Complex.FromPolarCoordinates(Math.Exp(-1 / RingSamples), Math.Tau * offsetHz / EmulatedUhfqa.SampleRateHz);
        Complex[] field = new Complex[samples];
        for (int sample = 0; sample < samples; sample++)
        {
            field[sample] =
                (sample > 0 ? pole * field[sample - 1] : 0) + (sample < drive.Length ? (1 - pole.Magnitude) * drive[sample] : 0);
        }

        return field;
    }

    private Complex AtInputs(Complex mixedDown) => _cabling.Inputs switch
    {
        ReadoutInputs.Iq => mixedDown,
        ReadoutInputs.Qi => new Complex(mixedDown.Imaginary, mixedDown.Real),
        _ => mixedDown.Real,
    };
}
