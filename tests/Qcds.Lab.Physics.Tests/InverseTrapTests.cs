using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.Tests;

/// <summary>At α = 0 a depth-10 cat must return to g. The values for the two wrong inverses are QuTiP's.</summary>
public sealed class InverseTrapTests
{
    private static readonly DeviceParameters Device = new();

    [Fact]
    public void The_compiled_inverse_returns_the_cat_to_g() =>
        Assert.InRange(Prediction.ExcitedProbability(Cat.OfDepth(10), new PointSet("origin", [0]), Device, PhysicsModel.Pulse)[0], 0, 1e-5);

    [Fact]
    public void Flipping_the_oscillator_pulses_too_would_not() =>
        Assert.Equal(0.50, WithInverseSpoiled(pulse => pulse.Drive == Drive.Oscillator ? pulse.Negated() : pulse), 0.005);

    [Fact]
    public void Reversing_the_DRAG_samples_would_not() =>
        Assert.Equal(0.053, WithInverseSpoiled(pulse => pulse with { Envelope = [.. pulse.Envelope.Reverse()] }), 0.001);

    private static double WithInverseSpoiled(Func<Pulse, Pulse> spoil)
    {
        GateSet gates = new(Device);
        PulseSequence forward = gates.Play(GateOrder.BeforeSensing(10), Cat.OfDepth(10));
        PulseSequence whole = new PulseSequence().Append(forward).Wait(new Controls().Gaussian.LengthSamples);
        long start = whole.LengthSamples;
        foreach (TimedPulse timed in gates.Play(GateOrder.AfterSensing(10, null).SkipLast(1), Cat.OfDepth(10)).Pulses)
        {
            whole.PlayAt(start + timed.Start, spoil(timed.Pulse));
        }

        return ProgramModel.Lossless(SequenceCompiler.Compile([whole], Device, new PulseSettings()), Device.Model)[0];
    }
}
