using System.Numerics;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Simulator.Readout;
using Qcds.Lab.VirtualRack.LabOne;
using Qcds.Lab.VirtualRack.Sources;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.VirtualRack.Signals;

/// <summary>
/// The readout's two mixers, between the UHFQA's sockets and the device's readout chain. The line is attenuated so that the config's
/// range and level give exactly full scale. The chain takes envelopes, so the intermediate frequency is taken out of what the UHFQA
/// plays, and put into what it integrates.
/// </summary>
internal sealed class ReadoutLine(ReadoutSettings cabling)
{
    public ReadoutProbe Probe(EmulatedUhfqa uhfqa, Integration integration, SourceOutput carrier, PumpTone? pump)
    {
        double perVolt = carrier is { IsOn: true, IsPulsed: false }
            ? Math.Pow(10, (carrier.LevelDbm - cabling.Source.LevelDbm) / 20) / cabling.OutputRangeVolts
            : 0;
        Complex[] played = integration.Pulse is { } pulse ? uhfqa.Transmit(pulse) : [];
        int first = (int)integration.DelaySamples;

        // For a sensitivity s, a unit logs Re[conj(s) × inputs]. That is linear in the real and the imaginary part of the signal.
        Complex[] Sum(int unit) =>
        [
            .. uhfqa.Sensitivity(unit).Select((sensitivity, sample) =>
            {
                double Logged(Complex signal) => (Complex.Conjugate(sensitivity) * AtInputs(signal, first + sample)).Real;
                return new Complex(Logged(1), -Logged(Complex.ImaginaryOne));
            }),
        ];
        return new ReadoutProbe(
            carrier.FrequencyHz + cabling.IntermediateHz,
            [.. played.Select((volts, sample) => perVolt * volts * Intermediate(-sample))],
            first,
            Sum(0),
            Sum(1),
            pump)
        {
            // A single input would fold the other sideband's noise onto the signal, so its down-converter rejects that sideband.
            NoiseScale = cabling.Inputs == ReadoutInputs.Single ? 0.5 : 1,
        };
    }

    /// <summary>
    /// Input 1 + i × input 2, for the chain's signal at a sample from the start of the tone. The down-converter's phase is arbitrary,
    /// and is chosen so that the blobs lie at the device's true angle.
    /// </summary>
    public Complex AtInputs(Complex signal, int sample)
    {
        Complex mixedDown = signal * Intermediate(sample - cabling.CableSamples);
        return cabling.Inputs switch
        {
            ReadoutInputs.Iq => mixedDown,
            ReadoutInputs.Qi => new Complex(mixedDown.Imaginary, mixedDown.Real),
            _ => mixedDown.Real,
        };
    }

    private Complex Intermediate(int sample) =>
        Complex.FromPolarCoordinates(1, Math.Tau * cabling.IntermediateHz * sample / EmulatedUhfqa.SampleRateHz);
}
