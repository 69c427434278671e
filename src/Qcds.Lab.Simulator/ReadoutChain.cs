using System.Numerics;
using MathNet.Numerics.Distributions;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator;

/// <summary>
/// From the qubit's state to I and Q: two Gaussian blobs, one on each side of the device's true threshold. Their overlap gives half
/// of the smaller readout error; the rest comes from shots in which the qubit changed state, which land in the other blob.
/// </summary>
internal sealed class ReadoutChain
{
    /// <summary>From the threshold to the centre of either blob, with the pump on.</summary>
    public const double HalfSeparationVolts = 0.01;

    /// <summary>The signal without the TWPA's 20 dB, against noise from the later amplifiers that stays the same.</summary>
    private const double UnpumpedGain = 0.1;

    /// <summary>100 ns from the gate's edge to full gain.</summary>
    private const int PumpRiseSamples = 240;

    private readonly DeviceModel _truth;
    private readonly Complex _direction;
    private readonly double _overlap;
    private readonly double _noiseVolts;

    public ReadoutChain(DeviceModel truth)
    {
        _truth = truth;
        _direction = Complex.FromPolarCoordinates(1, truth.ReadoutAngleRadians);
        _overlap = (1 - Math.Max(truth.ReadoutFidelityG, truth.ReadoutFidelityE)) / 2;

        // Even a perfect readout has blobs of some width.
        _noiseVolts = HalfSeparationVolts / -Normal.InvCDF(0, 1, Math.Max(_overlap, 1e-15));
    }

    /// <summary>
    /// The amplifier's gain averaged over the integration, from 1 with the pump on throughout down to <see cref="UnpumpedGain"/>.
    /// </summary>
    public static double MeanGain(Shot shot, long triggerSample)
    {
        double windowSamples = shot.Readout.IntegrationNs * 1e-9 * SampleClock.RateHz;
        double pumpedSamples = shot.HighStretches(Markers.PumpGate).Sum(
            gate => Math.Max(
                0, Math.Min(gate.End - triggerSample, windowSamples) - Math.Max(gate.Start + PumpRiseSamples - triggerSample, 0)));
        return UnpumpedGain + ((1 - UnpumpedGain) * pumpedSamples / windowSamples);
    }

    public IqShot Measure(bool excited, double gain, SeededRandom random)
    {
        double error = 1 - (excited ? _truth.ReadoutFidelityE : _truth.ReadoutFidelityG);
        bool changedState = random.NextDouble() < (error - _overlap) / (1 - (2 * _overlap));
        double signalVolts = _truth.ReadoutThresholdVolts + (excited != changedState ? HalfSeparationVolts : -HalfSeparationVolts);
        Complex volts = (gain * signalVolts * _direction) + (_noiseVolts * new Complex(random.NextGaussian(), random.NextGaussian()));
        return new IqShot((float)volts.Real, (float)volts.Imaginary);
    }
}
