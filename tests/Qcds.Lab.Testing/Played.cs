using System.Numerics;
using Qcds.Lab.Pulses.Programs;
using Xunit;

namespace Qcds.Lab.Testing;

/// <summary>A shot as one stream of samples, without the wait.</summary>
public static class Played
{
    public static Complex[] Qubit(Shot shot) => Samples(shot, segment => segment.Qubit);

    public static Complex[] Oscillator(Shot shot) => Samples(shot, segment => segment.Oscillator);

    public static void IsLegalOnTheHdawg(PulseProgram program)
    {
        for (int point = 0; point < program.PointCount; point++)
        {
            Shot shot = program.ShotAt(point);
            Assert.All(shot.Steps, step => Assert.True(step.LengthSamples % 16 == 0 && step.LengthSamples != 16));
            Assert.Equal(0, shot.TriggerSample() % 32);
            Assert.Equal(0, program.PeriodSamples(point) % 32);
            Assert.Equal(shot.Steps.Sum(step => step.LengthSamples), program.PeriodSamples(point));
            Assert.Equal([(shot.TriggerSample() - 1200, shot.TriggerSample() + 3600)], shot.HighStretches(Markers.PumpGate));
        }
    }

    private static Complex[] Samples(Shot shot, Func<Segment, IqWaveform?> drive) =>
    [
        .. shot.Steps.SkipLast(1).SelectMany(step => step.Segment is { } segment && drive(segment) is { } waveform
            ? waveform.I.Zip(waveform.Q, (i, q) => new Complex(i, q))
            : new Complex[step.LengthSamples]),
    ];
}
