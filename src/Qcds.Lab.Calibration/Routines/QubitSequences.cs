using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>Short forms for the routines' sequences.</summary>
public static class QubitSequences
{
    /// <summary>10 ns between a displacement and a rotation, so that the two stay apart while the lines' delay is not yet known.</summary>
    public const int GuardSamples = 24;

    public static Pulse Rotation(this DeviceParameters belief, double theta, double phi = 0) =>
        new GateSet(belief).Rotation(new Rotation(theta, phi), "device.pi_amplitude");

    public static PulseSequence Repeat(this PulseSequence sequence, int times, params Pulse[] pulses) =>
        Enumerable.Repeat(pulses, times).SelectMany(group => group).Aggregate(sequence, (built, pulse) => built.Play(pulse));

    public static PulseSequence WaitUs(this PulseSequence sequence, double microseconds) =>
        sequence.Wait(SampleClock.NearestSamples(microseconds * 1000));

    /// <summary>The nearest time that can be played, so that a fit sees the delays that the device saw.</summary>
    public static double OnSampleGridUs(double microseconds) =>
        SampleClock.ToNanoseconds(SampleClock.NearestSamples(microseconds * 1000)) / 1000;
}
