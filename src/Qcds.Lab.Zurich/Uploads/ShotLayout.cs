using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>How one HDAWG core plays a slot.</summary>
internal enum SlotRole
{
    /// <summary>A waveform that all points share.</summary>
    Shared,

    /// <summary>A waveform for each point.</summary>
    Swept,

    /// <summary>Zeros of one length at all points.</summary>
    Wait,

    /// <summary>Zeros whose length differs between points.</summary>
    SweptWait,
}

/// <summary>Sorts a program's slots by what one core needs for them. A segment that a shot plays again and again is held once.</summary>
internal sealed class ShotLayout
{
    private readonly List<int> _sharedSlots = [];
    private readonly List<int> _sweptSlots = [];
    private readonly List<(SlotRole Role, int Number)> _slots = [];

    /// <param name="longestZeroSamples">The most that one table entry can wait.</param>
    public ShotLayout(PulseProgram program, Outputs drive, int longestZeroSamples)
    {
        Dictionary<Segment, int> waveOfSegment = [];
        foreach ((int index, Slot slot) in program.Slots.Index())
        {
            if (slot is IdleSlot idle)
            {
                long[] lengths = [.. Enumerable.Range(0, program.PointCount).Select(idle.LengthSamples).Distinct()];
                _slots.Add(lengths.Length == 1
                    ? (SlotRole.Wait, 0)
                    : (SlotRole.SweptWait, (int)(SampleClock.RoundUp(lengths.Max(), longestZeroSamples) / longestZeroSamples)));
            }
            else if (slot is SweptSlot swept && swept.Varying.HasFlag(drive))
            {
                _slots.Add((SlotRole.Swept, _sweptSlots.Count));
                _sweptSlots.Add(index);
            }
            else if (slot is FixedSlot { Segment: var segment } && !waveOfSegment.TryAdd(segment, _sharedSlots.Count))
            {
                _slots.Add((SlotRole.Shared, waveOfSegment[segment]));
            }
            else
            {
                _slots.Add((SlotRole.Shared, _sharedSlots.Count));
                _sharedSlots.Add(index);
            }
        }
    }

    /// <summary>For each shared waveform, the first slot that plays it.</summary>
    public IReadOnlyList<int> SharedSlots => _sharedSlots;

    public IReadOnlyList<int> SweptSlots => _sweptSlots;

    /// <summary>
    /// For each slot its role and a number: which of the shared or of a point's waveforms it plays, or how many table entries the
    /// longest of its swept waits takes.
    /// </summary>
    public IReadOnlyList<(SlotRole Role, int Number)> Slots => _slots;

    /// <summary>The table entries that a point's swept waits take.</summary>
    public int WaitEntries => _slots.Where(slot => slot.Role == SlotRole.SweptWait).Sum(slot => slot.Number);
}
