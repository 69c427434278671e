using System.Numerics;
using MathNet.Numerics.Distributions;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator.Readout;

/// <summary>What comes back during some samples, in volts, for a qubit that stays in g and for one that stays in e.</summary>
/// <param name="NoiseVariance">Of each quadrature of each sample. The noise is white.</param>
public sealed record ReturnedSignal(Complex[] Ground, Complex[] Excited, double[] NoiseVariance);

/// <summary>
/// From the tone through the resonator, the TWPA and the cables back to the instruments. The signal is the resonator's field plus a
/// part of the tone that bypasses it. The line's gain, that part and the noise are fixed by one condition: the reference readout gives
/// two Gaussian blobs, one on each side of the device's true threshold, whose overlap is half of the smaller readout error.
/// The rest of each error comes from shots in which the qubit changed state, which land in the other blob. Safe from any thread.
/// </summary>
public sealed class ReadoutChain
{
    /// <summary>From the threshold to the centre of either blob, for the reference readout.</summary>
    private const double HalfSeparationVolts = 0.01;

    /// <summary>100 ns from the gate's edge to full gain, in the markers' samples.</summary>
    private const int PumpRiseSamples = 240;

    private readonly ReadoutTruth _truth;
    private readonly Complex _voltsPerField;
    private readonly Complex _voltsPerTone;
    private readonly double _noiseVariance;
    private readonly double _criticalPhotons;
    private readonly (double Ground, double Excited) _changeOfState;
    private readonly ReadoutProbe _reference;

    /// <summary>The shots of a batch nearly always share one.</summary>
    private volatile ReadoutResponse? _last;

    public ReadoutChain(DeviceModel device, ReadoutTruth truth)
    {
        _truth = truth;
        _reference = ReadoutProbe.Of(truth.Reference, truth.DelayNs, truth.Twpa.Best);
        int window = _reference.ToI.Length;
        (Complex[] inGround, Complex[] inExcited) = (Field(_reference, excited: false, window), Field(_reference, excited: true, window));
        Complex ground = _reference.Integrate(inGround.AsSpan(..window));
        Complex excited = _reference.Integrate(inExcited.AsSpan(..window));
        Complex direction = Complex.FromPolarCoordinates(1, device.ReadoutAngleRadians);
        _voltsPerField = 2 * HalfSeparationVolts * direction / (excited - ground);
        _voltsPerTone = ((device.ReadoutThresholdVolts * direction) - (_voltsPerField * (ground + excited) / 2))
            / _reference.Integrate(_reference.Tone.AsSpan(..Math.Min(window, _reference.Tone.Length)));
        _criticalPhotons = PeakPhotons(inGround) * Math.Pow(truth.CriticalAmplitude / truth.Reference.Amplitude, 2);

        // Even a perfect readout has blobs of some width.
        double overlap = (1 - Math.Max(device.ReadoutFidelityG, device.ReadoutFidelityE)) / 2;
        _noiseVariance = window * Math.Pow(HalfSeparationVolts / Normal.InvCDF(0, 1, Math.Max(overlap, 1e-15)), 2);
        double ChangeFor(double fidelity) => (1 - fidelity - overlap) / (1 - (2 * overlap));
        _changeOfState = (ChangeFor(device.ReadoutFidelityG), ChangeFor(device.ReadoutFidelityE));
    }

    /// <summary>When a shot's pump gate is open, in the markers' samples from its readout trigger.</summary>
    public static (long Start, long End)[] GatesOf(Shot shot, long triggerSample) =>
        [.. shot.HighStretches(Markers.PumpGate).Select(gate => (gate.Start - triggerSample, gate.End - triggerSample))];

    /// <param name="probe">Null for the reference readout.</param>
    /// <param name="gates">As <see cref="GatesOf"/> gives them.</param>
    public ReadoutResponse Respond(ReadoutProbe? probe, (long Start, long End)[] gates)
    {
        probe ??= _reference;
        if (_last is { } last && ReferenceEquals(last.Probe, probe) && last.Gates.SequenceEqual(gates))
        {
            return last;
        }

        // A state that is scrambled ends as either, so the chance of a change tends to a half.
        double Change(bool excited, double atLowPower)
        {
            double excess = Math.Max((PeakPhotons(Field(probe, excited, 0)) / _criticalPhotons) - 1, 0);
            return atLowPower + ((0.5 - atLowPower) * (1 - Math.Exp(-excess * excess)));
        }

        return _last = new ReadoutResponse(
            this, probe, gates, Change(excited: false, _changeOfState.Ground), Change(excited: true, _changeOfState.Excited));
    }

    /// <param name="firstSample">From the start of the tone, as it leaves the instruments.</param>
    public ReturnedSignal Signal(ReadoutProbe probe, (long Start, long End)[] gates, int firstSample, int samples)
    {
        int delay = ReadoutPulse.ToSamples(_truth.DelayNs);
        int first = firstSample - delay;
        Complex[] ground = Field(probe, excited: false, first + samples);
        Complex[] excited = Field(probe, excited: true, first + samples);

        // The cables also turn the tone, by more as its frequency rises.
        Complex turn = Complex.FromPolarCoordinates(
            1, -Math.Tau * (probe.FrequencyHz - _truth.Resonator.FrequencyHz) * delay / ReadoutPulse.SampleRateHz);
        ((double, double) pumped, (double, double) unpumped) = (_truth.Twpa.At(probe.Pump), _truth.Twpa.At(null));
        ReturnedSignal signal = new(new Complex[samples], new Complex[samples], new double[samples]);
        for (int index = 0, sample = first; index < samples; index++, sample++)
        {
            (double gain, double noise) = IsPumped(gates, sample) ? pumped : unpumped;
            signal.NoiseVariance[index] = noise * _noiseVariance;
            if (sample >= 0)
            {
                Complex bypass = sample < probe.Tone.Length ? _voltsPerTone * probe.Tone[sample] : 0;
                signal.Ground[index] = gain * turn * ((_voltsPerField * ground[sample]) + bypass);
                signal.Excited[index] = gain * turn * ((_voltsPerField * excited[sample]) + bypass);
            }
        }

        return signal;
    }

    private static bool IsPumped((long Start, long End)[] gates, int sample)
    {
        double markerSample = (sample + 0.5) * SampleClock.RateHz / ReadoutPulse.SampleRateHz;
        foreach ((long start, long end) in gates)
        {
            if (markerSample >= start + PumpRiseSamples && markerSample < end)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>In the unit of a steady tone of full scale on resonance.</summary>
    private static double PeakPhotons(Complex[] field) =>
        field.Length == 0 ? 0 : field.Max(value => (value.Real * value.Real) + (value.Imaginary * value.Imaginary));

    /// <summary>For at least these samples and the whole tone, after which the field only falls.</summary>
    private Complex[] Field(ReadoutProbe probe, bool excited, int samples) =>
        _truth.Resonator.Field(excited, probe.FrequencyHz, probe.Tone, Math.Max(samples, probe.Tone.Length));
}
