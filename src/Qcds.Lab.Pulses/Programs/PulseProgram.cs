using Qcds.Lab.Core;

namespace Qcds.Lab.Pulses.Programs;

/// <summary>The frequencies that the drive sources are set to.</summary>
public readonly record struct Carriers(double QubitHz, double OscillatorHz);

/// <summary>The TWPA pump's source. Where a value is null, the config's holds.</summary>
public readonly record struct PumpSetting(double? FrequencyHz = null, double? LevelDbm = null);

/// <summary>The DC voltages on a mixer's two ports, which null its carrier. Where one is null, the config's holds.</summary>
public readonly record struct MixerOffsets(double? IVolts = null, double? QVolts = null);

/// <summary>
/// Everything that a driver needs, and nothing about circuits. A shot of a point plays each slot in turn, then the wait.
/// It holds exactly one rising edge of the readout trigger, and both that edge and the shot's period lie on
/// <see cref="SampleClock.TriggerGrid"/>. Every step is legal on the HDAWG. The intermediate frequencies have phase 0
/// at a shot's first sample.
/// </summary>
/// <param name="WaitSamples">Zeros after the last slot.</param>
public sealed record PulseProgram(int PointCount, IReadOnlyList<Slot> Slots, long WaitSamples, Carriers Carriers, ReadoutPulse Readout)
{
    /// <summary>What the user should know, such as a time that the compiler had to round.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    public PumpSetting Pump { get; init; }

    public MixerOffsets QubitOffsets { get; init; }

    public MixerOffsets OscillatorOffsets { get; init; }

    /// <summary>
    /// Whether each batch also returns the raw readout signal, averaged over all of its shots. A batch is then one point, and its
    /// number of shots a power of two.
    /// </summary>
    public bool RecordsTrace { get; init; }

    /// <summary>Whether its shots raise <see cref="Markers.SensingWindow"/>. Only then does a driver use that marker's output.</summary>
    public bool Listens { get; init; }

    /// <summary>False if no point has a pulse on the oscillator.</summary>
    public bool DrivesOscillator { get; init; } = true;

    /// <summary>How many of the last slots are an active reset's. The first of them undoes the displacement.</summary>
    public int ResetSlots { get; init; }

    /// <summary>The photons that the reset expects after that. Null without one.</summary>
    public double? ResetPhotons { get; init; }

    public Shot ShotAt(int point)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(point);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(point, PointCount);
        return new Shot([.. Slots.Select(slot => slot.At(point)), Step.Idle(WaitSamples)], Carriers);
    }

    /// <summary>The time from one shot of a point to its next, without drawing anything.</summary>
    public long PeriodSamples(int point) =>
        WaitSamples + Slots.Sum(slot => slot is SweptSlot swept ? swept.LengthSamples : slot.At(point).LengthSamples);

    /// <summary>The instrument's time for these shots.</summary>
    public double DurationSeconds(IEnumerable<int> points, int shotsPerPoint) =>
        points.Sum(PeriodSamples) * SampleClock.PeriodSeconds * shotsPerPoint;

    public double DurationSeconds(int shotsPerPoint) => DurationSeconds(Enumerable.Range(0, PointCount), shotsPerPoint);
}

/// <summary>One period of the outputs, the wait included: all that reaches the qubit and the oscillator.</summary>
public sealed record Shot(IReadOnlyList<Step> Steps, Carriers Carriers)
{
    /// <summary>From the end of the last waveform to the end of the shot.</summary>
    public long LastWaitSamples => Steps.Reverse().TakeWhile(step => step.Segment is null).Sum(step => step.LengthSamples);

    /// <summary>The sample at which the readout starts.</summary>
    public long TriggerSample() => HighStretches(Markers.ReadoutTrigger) switch
    {
        [var only] => only.Start,
        var edges => throw new BadInputException("pulse program", $"a shot has {edges.Count} readout triggers; it needs exactly 1."),
    };

    /// <summary>
    /// The stretches in which <paramref name="marker"/> is high, in samples from the shot's start; each end is exclusive.
    /// </summary>
    public List<(long Start, long End)> HighStretches(Markers marker)
    {
        List<(long Start, long End)> stretches = [];
        long stepStart = 0;
        foreach (Step step in Steps)
        {
            foreach ((int start, int end) in step.Segment?.HighStretches(marker) ?? [])
            {
                if (stretches.Count > 0 && stretches[^1].End == stepStart + start)
                {
                    stretches[^1] = (stretches[^1].Start, stepStart + end);
                }
                else
                {
                    stretches.Add((stepStart + start, stepStart + end));
                }
            }

            stepStart += step.LengthSamples;
        }

        return stretches;
    }
}
