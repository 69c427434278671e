using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>
/// Compiles any pulse sequences, one a point, into a program: Rabi, Ramsey, echo and the like. Long waits become idle slots
/// and cost no waveform memory; every time between pulses is kept to the sample.
/// </summary>
/// <remarks>
/// It works back from the readout trigger, and all times here count that way. Each pass draws one window, of the same length
/// for all points, and then lets each point idle until its next pulse.
/// </remarks>
public sealed class SequenceCompiler
{
    /// <summary>A shorter wait is cheaper to draw than to sequence.</summary>
    private const int LongWaitSamples = 1024;

    private const int MostDrawnSamples = 1 << 22;
    private const int Grid = SampleClock.TriggerGrid;

    private readonly IReadOnlyList<PulseSequence> _sequences;
    private readonly ShotRenderer _renderer;

    /// <summary>For each point, the stretches that must be drawn, latest first.</summary>
    private readonly List<(long Latest, long Earliest)>[] _busy;

    /// <summary>For each point, the trigger's sample from the start of the shot; known once all slots are laid out.</summary>
    private long[] _triggers = [];

    private bool _drivesOscillator;

    private SequenceCompiler(IReadOnlyList<PulseSequence> sequences, ShotRenderer renderer)
    {
        (_sequences, _renderer) = (sequences, renderer);
        _busy = [.. sequences.Select(BusyStretches)];
    }

    public static PulseProgram Compile(IReadOnlyList<PulseSequence> sequences, DeviceParameters calibration, PulseSettings settings)
    {
        ArgumentOutOfRangeException.ThrowIfZero(sequences.Count);
        ShotRenderer renderer = new(calibration, settings);
        SequenceCompiler compiler = new(sequences, renderer);
        PulseProgram program = renderer.Program(sequences.Count, compiler.Slots()) with { DrivesOscillator = compiler._drivesOscillator };

        // Overlapping pulses can pass full scale together, which only drawing them shows.
        for (int point = 0; point < sequences.Count; point++)
        {
            try
            {
                _ = program.ShotAt(point);
            }
            catch (BadInputException error)
            {
                throw new BadInputException($"sequences[{point}], {error.Field}", error.Problem);
            }
        }

        return program;
    }

    private List<Slot> Slots()
    {
        List<Slot> slots = [];
        long[] cursors = new long[_sequences.Count];
        for (long drawnSamples = 0; cursors.Where((cursor, point) => NextBusy(point, cursor) is not null).Any();)
        {
            long[] latest = cursors;
            long length = latest.Select((cursor, point) => NextBusy(point, cursor)?.Earliest - cursor ?? 0).Max();
            if ((drawnSamples += length) > MostDrawnSamples)
            {
                throw new BadInputException(
                    "sequences", $"a shot needs {drawnSamples} drawn samples or more; the limit is {MostDrawnSamples}.");
            }

            cursors =
                [.. latest.Select((cursor, point) => Math.Max(cursor + length, NextBusy(point, cursor + length)?.Latest ?? Start(point)))];
            long[] idle = [.. cursors.Select((cursor, point) => cursor - latest[point] - length)];
            long tail = slots.Count == 0 ? _renderer.TailSamples : 0;
            slots.Add(new SweptSlot(
                (int)(length + tail),
                Outputs.Qubit | Outputs.Oscillator,
                point => Draw(point, latest[point] + length, latest[point] - tail)));
            if (idle.Any(samples => samples > 0))
            {
                slots.Add(new IdleSlot(point => idle[point]));
            }
        }

        _triggers = cursors;
        slots.Reverse();
        return slots;
    }

    private Segment Draw(int point, long earliest, long latest)
    {
        long trigger = _triggers[point];
        PulseSequence placed = new PulseSequence().Wait(trigger - _sequences[point].LengthSamples).Append(_sequences[point]);
        return _renderer.Draw(placed.Pulses, trigger, trigger - earliest, trigger - latest);
    }

    private long Start(int point) => SampleClock.RoundUp(_sequences[point].LengthSamples + _renderer.OscillatorLeadSamples, Grid);

    private (long Latest, long Earliest)? NextBusy(int point, long cursor) =>
        _busy[point].FindIndex(stretch => stretch.Earliest > cursor) is >= 0 and int index ? _busy[point][index] : null;

    private List<(long Latest, long Earliest)> BusyStretches(PulseSequence sequence)
    {
        _drivesOscillator |= sequence.Pulses.Any(timed => timed.Pulse.Drive == Drive.Oscillator && timed.Pulse.Amplitude != 0);
        List<(long Latest, long Earliest)> stretches = [(0, _renderer.TriggerSampleFor(SampleClock.ShortestStep))];
        foreach ((long start, long end) in sequence.Pulses.Select(_renderer.Extent).OrderByDescending(extent => extent.End))
        {
            long latest = SampleClock.RoundDown(Math.Max(sequence.LengthSamples - end, 0), Grid);
            long earliest = SampleClock.RoundUp(sequence.LengthSamples - start, Grid);
            if (latest - stretches[^1].Earliest >= LongWaitSamples)
            {
                stretches.Add((latest, earliest));
            }
            else
            {
                stretches[^1] = (stretches[^1].Latest, Math.Max(stretches[^1].Earliest, earliest));
            }
        }

        return stretches;
    }
}
