using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.InteropServices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;
using Qcds.Lab.VirtualRack.LabOne;
using Qcds.Lab.VirtualRack.Sources;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.VirtualRack.Signals;

/// <summary>Part of what a core plays: a waveform from some sample on or, where that is null, zeros.</summary>
internal readonly record struct Excerpt(ScaledWave? Wave, int FirstSample);

/// <summary>A drive's core and source, as they were set when a playback began. A core that is not playing has default stages.</summary>
internal sealed record LineState(DriveSettings Cabling, OutputStage First, OutputStage Second, SourceOutput Source);

/// <summary>
/// From the HDAWG's words to what the device feels. The lines are attenuated so that the config's ranges and levels give exactly
/// full scale; any other state of the instruments changes the pulses.
/// </summary>
internal sealed record DriveLines(ZurichSettings Cabling, LineState Qubit, LineState Oscillator, SourceOutput Pump)
{
    public Carriers Carriers => new(Qubit.Source.FrequencyHz, Oscillator.Source.FrequencyHz);

    /// <summary>Null if nothing leaves the pump's source even while its gate is open.</summary>
    public PumpTone? PumpTone => Pump.IsOn && !Pump.IsIqModulated ? new PumpTone(Pump.FrequencyHz, Pump.LevelDbm) : null;

    public CarrierLeakage Leakage(SimulatorSettings device)
    {
        static Complex OffsetVolts(LineState line) => new(line.First.OffsetVolts, line.Second.OffsetVolts);
        CarrierLeakage atFullLevel = device.LeakageAt(OffsetVolts(Qubit), OffsetVolts(Oscillator));
        return new CarrierLeakage(CarrierGain(Qubit) * atFullLevel.Qubit, CarrierGain(Oscillator) * atFullLevel.Oscillator);
    }

    public Segment Draw(Excerpt qubit, Excerpt oscillator, int length)
    {
        if (length < SampleClock.ShortestStep)
        {
            throw new PlaybackException($"the cores are {length} samples out of step");
        }

        bool IsHigh(int mark, int sample) => (mark - 1) / 2 == Qubit.Cabling.Core
            ? MarkerLevel((mark - 1) % 2 == 0 ? Qubit.First : Qubit.Second, qubit, sample)
            : MarkerLevel((mark - 1) % 2 == 0 ? Oscillator.First : Oscillator.Second, oscillator, sample);
        Markers[] markers = new Markers[length];
        int sensingMark = Cabling.SensingMarker;
        for (int sample = 0; sample < length; sample++)
        {
            bool pumped = !Pump.IsPulsed || Pump.Gate == IsHigh(Cabling.Pump.GateMarker, sample);
            markers[sample] = (IsHigh(Cabling.Readout.TriggerMarker, sample) ? Markers.ReadoutTrigger : 0)
                | (pumped ? Markers.PumpGate : 0)
                | (IsHigh(sensingMark, sample) ? Markers.SensingWindow : 0);
        }

        return new Segment(
            length, Mix(Qubit, qubit, length), Mix(Oscillator, oscillator, length), ImmutableCollectionsMarshal.AsImmutableArray(markers));
    }

    /// <summary>Sources 4 to 7 are the four bits of the marker word, and 17 is always high. The rack leaves the others low.</summary>
    private static bool MarkerLevel(OutputStage stage, Excerpt excerpt, int sample) => stage.MarkerSource switch
    {
        >= 4 and <= 7 => excerpt.Wave is { } played
            && ((played.Wave.MarkerBits(excerpt.FirstSample + sample) >> (int)(stage.MarkerSource - 4)) & 1) == 1,
        var other => other == 17,
    };

    /// <summary>1 at the config's level, and 0 where no carrier reaches the mixer.</summary>
    private static double CarrierGain(LineState line) =>
        line.Source is { IsOn: true, IsPulsed: false } source && source.IsIqModulated == line.Cabling.Source.IqModulation
            ? Math.Pow(10, (source.LevelDbm - line.Cabling.Source.LevelDbm) / 20)
            : 0;

    private static IqWaveform? Mix(LineState line, Excerpt excerpt, int length)
    {
        double perVolt = CarrierGain(line) / (line.Cabling.RangeVolts / 2);
        if (excerpt.Wave is not { } played || perVolt == 0)
        {
            return null;
        }

        ImmutableArray<float> Port(OutputStage stage)
        {
            float[] port = new float[length];
            for (int sample = 0; sample < length; sample++)
            {
                double volts = (stage.VoltsFromFirst * played.FirstAmplitude * played.Wave.Sample(0, excerpt.FirstSample + sample))
                    + (stage.VoltsFromSecond * played.SecondAmplitude * played.Wave.Sample(1, excerpt.FirstSample + sample));

                // The mixer saturates at full scale.
                port[sample] = (float)Math.Clamp(volts * perVolt, -1, 1);
            }

            return ImmutableCollectionsMarshal.AsImmutableArray(port);
        }

        return new IqWaveform(Port(line.First), Port(line.Second));
    }
}
