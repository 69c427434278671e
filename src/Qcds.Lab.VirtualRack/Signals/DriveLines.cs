using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;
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
/// full scale, and its offsets null the mixers; any other state of the instruments changes the pulses.
/// </summary>
internal sealed record DriveLines(ZurichSettings Cabling, LineState Qubit, LineState Oscillator, SourceOutput Pump)
{
    /// <summary>The TWPA has gain only near its pump's working point.</summary>
    private const double PumpToleranceHz = 10e6;

    private const double PumpToleranceDb = 1;

    public Carriers Carriers => new(Qubit.Source.FrequencyHz, Oscillator.Source.FrequencyHz);

    public Segment Draw(Excerpt qubit, Excerpt oscillator, int length)
    {
        if (length < SampleClock.ShortestStep)
        {
            throw new PlaybackException($"the cores are {length} samples out of step");
        }

        bool IsHigh(int mark, int sample) => (mark - 1) / 2 == Qubit.Cabling.Core
            ? MarkerLevel((mark - 1) % 2 == 0 ? Qubit.First : Qubit.Second, qubit, sample)
            : MarkerLevel((mark - 1) % 2 == 0 ? Oscillator.First : Oscillator.Second, oscillator, sample);
        bool pumping = Pump.IsOn && !Pump.IsIqModulated
            && Math.Abs(Pump.FrequencyHz - Cabling.Pump.FrequencyHz) <= PumpToleranceHz
            && Math.Abs(Pump.LevelDbm - Cabling.Pump.Source.LevelDbm) <= PumpToleranceDb;
        Markers[] markers = new Markers[length];
        for (int sample = 0; sample < length; sample++)
        {
            bool pumped = pumping && (!Pump.IsPulsed || Pump.Gate == IsHigh(Cabling.Pump.GateMarker, sample));
            markers[sample] =
                (IsHigh(Cabling.Readout.TriggerMarker, sample) ? Markers.ReadoutTrigger : 0) | (pumped ? Markers.PumpGate : 0);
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

    private static IqWaveform? Mix(LineState line, Excerpt excerpt, int length)
    {
        (DriveSettings cabling, SourceOutput source) = (line.Cabling, line.Source);
        if (excerpt.Wave is not { } played || !source.IsOn || source.IsPulsed || source.IsIqModulated != cabling.Source.IqModulation)
        {
            return null;
        }

        double perVolt = Math.Pow(10, (source.LevelDbm - cabling.Source.LevelDbm) / 20) / (cabling.RangeVolts / 2);
        ImmutableArray<float> Port(OutputStage stage, double nullVolts)
        {
            float[] port = new float[length];
            for (int sample = 0; sample < length; sample++)
            {
                double volts = (stage.VoltsFromFirst * played.FirstAmplitude * played.Wave.Sample(0, excerpt.FirstSample + sample))
                    + (stage.VoltsFromSecond * played.SecondAmplitude * played.Wave.Sample(1, excerpt.FirstSample + sample));

                // The mixer saturates at full scale.
                port[sample] = (float)Math.Clamp((volts + (stage.OffsetVolts - nullVolts)) * perVolt, -1, 1);
            }

            return ImmutableCollectionsMarshal.AsImmutableArray(port);
        }

        return new IqWaveform(Port(line.First, cabling.IOffsetVolts), Port(line.Second, cabling.QOffsetVolts));
    }
}
