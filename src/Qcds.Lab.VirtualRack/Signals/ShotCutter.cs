using System.Runtime.InteropServices;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.VirtualRack.LabOne;

namespace Qcds.Lab.VirtualRack.Signals;

/// <summary>A shot as it left the rack. Equal shots in a row share one list of steps.</summary>
/// <param name="Steps">From its first waveform to its last.</param>
/// <param name="TriggerSample">From the start of the playback.</param>
/// <param name="WaitSamples">The silence after it.</param>
internal readonly record struct PlayedShot(Step[] Steps, long TriggerSample, long WaitSamples);

/// <summary>
/// Lays the two cores' playbacks side by side, and cuts them into shots. It knows nothing of the program: each shot holds one rising
/// edge on the trigger's cable, and as many bursts of pulses after that as the last one, which ends with the playback.
/// </summary>
internal sealed class ShotCutter
{
    /// <summary>The device decodes a segment once, so one whose waveforms have not changed is kept from playback to playback.</summary>
    private Dictionary<(Excerpt Qubit, Excerpt Oscillator, int Length), Piece> _pieces = [];

    private DriveLines? _lines;

    public List<PlayedShot> Cut(DriveLines lines, IReadOnlyList<Stretch> qubitCore, IReadOnlyList<Stretch> oscillatorCore)
    {
        Dictionary<(Excerpt, Excerpt, int), Piece> earlier = lines == _lines ? _pieces : [];
        (_pieces, _lines) = ([], lines);
        List<Step> steps = [];
        List<(int Step, long Sample)> triggers = [];
        (Cursor qubit, Cursor oscillator) = (new(qubitCore), new(oscillatorCore));
        (long now, bool high, bool burstHasTrigger) = (0, false, false);
        while (!qubit.HasEnded || !oscillator.HasEnded)
        {
            long length = Math.Min(qubit.SamplesLeft, oscillator.SamplesLeft);
            (Excerpt Qubit, Excerpt Oscillator, int Length) key = (qubit.Take(length), oscillator.Take(length), (int)length);
            if (key.Qubit.Wave is not null || key.Oscillator.Wave is not null)
            {
                ref Piece? piece = ref CollectionsMarshal.GetValueRefOrAddDefault(_pieces, key, out _);
                piece ??= earlier.GetValueOrDefault(key) ?? new Piece(lines.Draw(key.Qubit, key.Oscillator, key.Length));
                foreach ((int start, _) in piece.Triggers.Skip(high && piece.Triggers is [(0, _), ..] ? 1 : 0))
                {
                    burstHasTrigger = burstHasTrigger ? throw new PlaybackException("a shot has two readout triggers") : true;
                    triggers.Add((steps.Count, now + start));
                }

                high = piece.Triggers is [.., var last] && last.End == length;
                steps.Add(Step.Play(piece.Segment));
            }
            else
            {
                (high, burstHasTrigger) = (false, false);
                steps.Add(Step.Idle(length));
            }

            now += length;
        }

        return Divide(CollectionsMarshal.AsSpan(steps), triggers);
    }

    private static List<PlayedShot> Divide(ReadOnlySpan<Step> steps, List<(int Step, long Sample)> triggers)
    {
        int burstsFromTrigger = 0;
        for (int step = triggers.Count > 0 ? triggers[^1].Step : steps.Length; step < steps.Length; step = NextBurst(steps, step).Start)
        {
            burstsFromTrigger++;
        }

        List<PlayedShot> shots = [];
        int start = steps is [{ Segment: null }, ..] ? NextBurst(steps, 0).Start : 0;
        foreach ((int index, (int step, long sample)) in triggers.Index())
        {
            int nextTrigger = index + 1 < triggers.Count ? triggers[index + 1].Step : steps.Length;
            (int end, int next, long silence) = NextBurst(steps, step);
            for (int burst = 1; burst < burstsFromTrigger && NextBurst(steps, next).End <= nextTrigger; burst++)
            {
                (end, next, silence) = NextBurst(steps, next);
            }

            bool repeated = shots.Count > 0 && steps[start..end].SequenceEqual(shots[^1].Steps);
            shots.Add(new PlayedShot(repeated ? shots[^1].Steps : [.. steps[start..end]], sample, silence));
            start = next;
        }

        return shots;
    }

    /// <summary>The end of the burst that holds a step, the start of the next one, and the silence between them.</summary>
    private static (int End, int Start, long SilentSamples) NextBurst(ReadOnlySpan<Step> steps, int step)
    {
        while (step < steps.Length && steps[step].Segment is not null)
        {
            step++;
        }

        (int end, long silence) = (step, 0);
        for (; step < steps.Length && steps[step].Segment is null; step++)
        {
            silence += steps[step].LengthSamples;
        }

        return (end, step, silence);
    }

    private sealed record Piece(Segment Segment)
    {
        public List<(int Start, int End)> Triggers { get; } = Segment.HighStretches(Markers.ReadoutTrigger);
    }

    /// <summary>A place in a core's playback. Past its end the core is silent for ever.</summary>
    private sealed class Cursor(IReadOnlyList<Stretch> stretches)
    {
        private int _index;
        private long _offset;

        public bool HasEnded => _index == stretches.Count;

        public long SamplesLeft => HasEnded ? long.MaxValue : stretches[_index].LengthSamples - _offset;

        public Excerpt Take(long samples)
        {
            if (HasEnded)
            {
                return default;
            }

            Excerpt taken = stretches[_index].Wave is { } wave ? new Excerpt(wave, (int)_offset) : default;
            (_index, _offset) = samples == SamplesLeft ? (_index + 1, 0) : (_index, _offset + samples);
            return taken;
        }
    }
}
