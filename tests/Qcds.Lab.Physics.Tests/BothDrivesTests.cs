using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.Tests;

public sealed class BothDrivesTests
{
    /// <summary>
    /// A qubit pulse during a push, against a Taylor series for the plain Schrödinger equation in the undisplaced Fock basis.
    /// </summary>
    [Fact]
    public void Overlapping_pulses_follow_the_Schrodinger_equation()
    {
        const int Levels = 60, Offset = 100;
        DeviceParameters device = new(new DeviceModel { CrossKerrHz = 400e3, OptimalDrag = 0 });
        GateSet gates = new(device);
        Complex alpha = new(3, 2);
        PulseSequence sequence =
            new PulseSequence().Play(gates.Displacement(alpha, "push")).PlayAt(Offset, gates.Rotation(new Rotation(2.5, 0.4), "turn"));

        Complex[] state = new Complex[2 * Levels];
        state[0] = 1;
        for (int sample = 0; sample < Offset + 240; sample++)
        {
            Complex push = alpha * Envelope.Of(new Controls().Gaussian).Samples.ElementAtOrDefault(sample) / Envelope.Of(new Controls().Gaussian).AreaSeconds;
            Complex rabi = Complex.FromPolarCoordinates(2.5, 0.4) * Envelope.Of(new Controls().Gaussian).Samples.ElementAtOrDefault(
                sample - Offset) / Envelope.Of(new Controls().Gaussian).AreaSeconds;
            Complex[] term = state;
            for (int order = 1; order <= 8; order++)
            {
                Complex[] previous = term;
                term =
                [
                    .. Enumerable.Range(0, state.Length).Select(
                        index => -Complex.ImaginaryOne * Apply(previous, index, push, rabi) / 2.4e9 / order),
                ];
                state = [.. state.Zip(term, Complex.Add)];
            }
        }

        double expected = state.Where((_, index) => index % 2 == 1).Sum(amplitude => amplitude.Magnitude * amplitude.Magnitude);
        Assert.InRange(expected, 0.2, 0.8);
        Assert.Equal(expected, ProgramModel.Lossless(SequenceCompiler.Compile([sequence], device, new PulseSettings()), device.Model)[0], 2e-4);

        Complex Apply(Complex[] psi, int index, Complex push, Complex rabi)
        {
            (int n, bool excited) = (index / 2, index % 2 == 1);
            Complex drive = (push * Math.Sqrt(n) * psi.ElementAtOrDefault(index - 2))
                - (Complex.Conjugate(push) * Math.Sqrt(n + 1) * psi.ElementAtOrDefault(index + 2));
            return ((excited ? -1 : 1) * Math.PI * device.Model.CrossKerrHz * n * psi[index])
                + ((excited ? rabi : Complex.Conjugate(rabi)) / 2 * psi[index ^ 1])
                + (Complex.ImaginaryOne * drive);
        }
    }
}
