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

        double expected = BruteForce.ExcitedProbability(sequence, device.Model, Levels);
        Assert.InRange(expected, 0.2, 0.8);
        Assert.Equal(
            expected, ProgramModel.Lossless(SequenceCompiler.Compile([sequence], device, new PulseSettings()), device.Model)[0], 2e-4);
    }
}
