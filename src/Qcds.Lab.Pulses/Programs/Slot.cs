using System.Diagnostics.CodeAnalysis;

namespace Qcds.Lab.Pulses.Programs;

/// <summary>A set of drives.</summary>
[Flags]
public enum Outputs
{
    None = 0,
    Qubit = 1,
    Oscillator = 2,
}

/// <summary>One position in a shot. Every point of a program plays the same slots, so a sequencer is programmed once for all.</summary>
public abstract record Slot
{
    public abstract Step At(int point);
}

/// <summary>The same segment at every point.</summary>
public sealed record FixedSlot(Segment Segment) : Slot
{
    public override Step At(int point) => Step.Play(Segment);
}

/// <summary>A segment of the same length for each point, drawn when asked for so that a large dataset costs no memory.</summary>
/// <param name="Varying">The drives that differ between points. The other drive and the markers are the same at every point.</param>
public sealed record SweptSlot(int LengthSamples, Outputs Varying, Func<int, Segment> Draw) : Slot
{
    public override Step At(int point) => Step.Play(Draw(point));
}

/// <summary>Zeros on all outputs, for a length that may differ between points. It may be 0, and the slot then plays nothing.</summary>
public sealed record IdleSlot(Func<int, long> LengthSamples) : Slot
{
    public override Step At(int point) => Step.Idle(LengthSamples(point));
}

/// <summary>What a slot plays at one point: a segment or, where that is null, zeros.</summary>
[SuppressMessage("Naming", "CA1716", Justification = "A keyword only in Visual Basic.")]
public readonly record struct Step(Segment? Segment, long LengthSamples)
{
    public static Step Play(Segment segment) => new(segment, segment.LengthSamples);

    public static Step Idle(long lengthSamples) => new(null, lengthSamples);
}
