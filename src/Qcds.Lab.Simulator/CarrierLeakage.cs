using System.Collections.Immutable;
using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator;

/// <summary>What the two mixers' ports see while the samples are zero: I + iQ with full scale 1. It lets each carrier through.</summary>
public readonly record struct CarrierLeakage(Complex Qubit, Complex Oscillator)
{
    /// <summary>Within this of its mode a carrier is a drive, however weak it is.</summary>
    private const double NearHz = 5e6;

    /// <summary>Below this ratio of drive to detuning, a carrier moves under 1% of the qubit's population, or 0.04 photons.</summary>
    private const double Weak = 0.1;

    /// <summary>1.7 ms. The limit bounds the memory and the time of a shot.</summary>
    private const long MostLeakingSamples = 1 << 22;

    /// <summary>
    /// The shot as the device gets it, with the leakage added to every sample from its first waveform to its trigger.
    /// That makes waits as costly as pulses, so a weak carrier far from its mode is left out but for its Stark shift of the qubit.
    /// </summary>
    public Shot AddTo(Shot shot, long triggerSample, DeviceModel device)
    {
        if (this == default)
        {
            return shot;
        }

        double rabiHz = Envelope(Qubit, device.QubitMixer) * device.FullScaleRabiRadiansPerSecond / Math.Tau;
        double pushHz = Envelope(Oscillator, device.OscillatorMixer) * device.FullScalePushPerSecond / Math.Tau;
        double qubitDetuningHz = device.QubitFrequencyHz - shot.Carriers.QubitHz;
        CarrierLeakage driving = new(
            Drives(rabiHz, qubitDetuningHz) ? Qubit : 0,
            Drives(pushHz, device.OscillatorFrequencyHz - shot.Carriers.OscillatorHz) ? Oscillator : 0);
        if (driving.Qubit != Qubit)
        {
            // The qubit moves away from the carrier by Ω² / 2Δ, and only their distance counts.
            double starkHz = rabiHz * rabiHz / (2 * qubitDetuningHz);
            shot = shot with { Carriers = shot.Carriers with { QubitHz = shot.Carriers.QubitHz - starkHz } };
        }

        return driving == default ? shot : shot with { Steps = driving.AddTo(shot.Steps, triggerSample) };
    }

    private static double Envelope(Complex ports, Mixer mixer) => (ports.Real + (ports.Imaginary * mixer.QuadratureAxis)).Magnitude;

    private static bool Drives(double rateHz, double detuningHz) => Math.Abs(detuningHz) < Math.Max(NearHz, rateHz / Weak);

    private static IqWaveform? Add(IqWaveform? waveform, Complex leakage, int length)
    {
        // A mixer saturates at full scale.
        ImmutableArray<float> Port(ImmutableArray<float>? samples, double offset) =>
            [.. Enumerable.Range(0, length).Select(sample => (float)Math.Clamp((samples?[sample] ?? 0) + offset, -1, 1))];
        return leakage == 0 ? waveform : new IqWaveform(Port(waveform?.I, leakage.Real), Port(waveform?.Q, leakage.Imaginary));
    }

    private Step[] AddTo(IReadOnlyList<Step> played, long triggerSample)
    {
        Step[] steps = [.. played];
        int first = Array.FindIndex(steps, step => step.Segment is not null);
        long start = steps.Take(first).Sum(step => step.LengthSamples);
        if (triggerSample - start > MostLeakingSamples)
        {
            throw new BadInputException(
                "pulse program",
                $"a carrier leaks onto the virtual device for {SampleClock.ToNanoseconds(triggerSample - start) / 1000:F0} µs, and it " +
                $"follows one for {SampleClock.ToNanoseconds(MostLeakingSamples) / 1000:F0} µs at most. Null the mixer, or wait less.");
        }

        for (int index = first; start < triggerSample; start += steps[index++].LengthSamples)
        {
            if (steps[index] is (var segment, > 0 and var samples))
            {
                int length = (int)samples;
                steps[index] = Step.Play(new Segment(
                    length, Add(segment?.Qubit, Qubit, length), Add(segment?.Oscillator, Oscillator, length), segment?.Markers ?? []));
            }
        }

        return steps;
    }
}
