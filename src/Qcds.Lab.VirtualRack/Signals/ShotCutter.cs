using System.Runtime.InteropServices;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.VirtualRack.LabOne;

namespace Qcds.Lab.VirtualRack.Signals;

/// <summary>A shot as it left the rack. Equal shots in a row share one list of steps.</summary>
/// <param name="Steps">From its first waveform to its last, without the wait.</param>
/// <param name="TriggerSample">From the start of the playback.</param>
internal readonly record struct PlayedShot(Step[] Steps, long TriggerSample);

/// <summary>
/// Lays the two cores' playbacks side by side, and cuts them into shots. It knows nothing of the program: a shot ends where both
/// cores fall silent after a rising edge on the trigger's cable.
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
        List<PlayedShot> shots = [];
        List<Step> steps = [];
        (Cursor qubit, Cursor oscillator) = (new(qubitCore), new(oscillatorCore));
        (long now, long? trigger, bool high) = (0, null, false);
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
                    trigger = trigger is null ? now + start : throw new PlaybackException("a shot has two readout triggers");
                }

                high = piece.Triggers is [.., var last] && last.End == length;
                steps.Add(Step.Play(piece.Segment));
            }
            else
            {
                high = false;
                EndShot();
                steps.AddRange(steps.Count > 0 ? [Step.Idle(length)] : []);
            }

            now += length;
        }

        EndShot();
        return shots;

        void EndShot()
        {
            if (trigger is { } sample)
            {
                bool repeated = shots.Count > 0 && CollectionsMarshal.AsSpan(steps).SequenceEqual(shots[^1].Steps);
                shots.Add(new PlayedShot(repeated ? shots[^1].Steps : [.. steps], sample));
                steps.Clear();
                trigger = null;
            }
        }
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
