using System.Numerics;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.Tests;

/// <summary>The plain Schrödinger equation in the undisplaced Fock basis, by a Taylor series for each sample.</summary>
internal static class BruteForce
{
    private const double GaussianAreaSeconds = 53.525e-9;

    public static double ExcitedProbability(PulseSequence sequence, DeviceModel device, int levels)
    {
        Complex[] state = new Complex[2 * levels];
        state[0] = 1;
        for (int sample = 0; sample < sequence.LengthSamples; sample++)
        {
            Complex On(Drive drive) => sequence.Pulses
                .Where(timed => timed.Pulse.Drive == drive && sample >= timed.Start && sample < timed.End)
                .Aggregate(Complex.Zero, (sum, timed) => sum + (timed.Pulse.Amplitude * timed.Pulse.Envelope[(int)(sample - timed.Start)]));
            Complex rabi = On(Drive.Qubit) * Math.PI / device.PiAmplitude / GaussianAreaSeconds;
            Complex push = On(Drive.Oscillator) * device.DisplacementScale / GaussianAreaSeconds;
            Complex[] term = [.. state];
            for (int order = 1; order <= 16; order++)
            {
                Complex[] previous = term;
                term = new Complex[state.Length];
                for (int index = 0; index < state.Length; index++)
                {
                    term[index] = -Complex.ImaginaryOne * Apply(device, previous, index, push, rabi) / 2.4e9 / order;
                    state[index] += term[index];
                }
            }
        }

        return state.Where((_, index) => index % 2 == 1).Sum(amplitude => amplitude.Magnitude * amplitude.Magnitude);
    }

    private static Complex Apply(DeviceModel device, Complex[] psi, int index, Complex push, Complex rabi)
    {
        (int n, bool excited) = (index / 2, index % 2 == 1);
        double energy = ((excited ? -1 : 1) * Math.PI * device.CrossKerrHz * n)
            - (Math.Tau * (device.OscillatorKerrHz + (excited ? device.SecondOrderCrossKerrHz : 0)) * n * (n - 1))
            + (excited ? device.OptimalDrag * 25e-9 * rabi.Magnitude * rabi.Magnitude : 0);
        Complex drive = (index >= 2 ? push * Math.Sqrt(n) * psi[index - 2] : 0)
            - (index + 2 < psi.Length ? Complex.Conjugate(push) * Math.Sqrt(n + 1) * psi[index + 2] : 0);
        return (energy * psi[index]) + ((excited ? rabi : Complex.Conjugate(rabi)) / 2 * psi[index ^ 1]) + (Complex.ImaginaryOne * drive);
    }
}
