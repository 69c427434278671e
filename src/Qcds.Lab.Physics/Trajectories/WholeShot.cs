using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>
/// A shot from its first sample to the end of its wait, as bursts of pulses with long waits between them. Each burst is decoded as if it
/// began at time 0, so one that is played many times is decoded once. The state is turned into that frame during the wait before.
/// </summary>
public sealed class WholeShot
{
    /// <summary>5 µs. The solver takes a shorter wait faster than the state can change its basis.</summary>
    private const int LongWaitSamples = 12_000;

    /// <param name="frequent">Segments that are played so often that their effect is worth tabulating.</param>
    /// <param name="outside">Timed from the shot's first sample.</param>
    public WholeShot(Shot shot, long triggerSample, ShotDecoder decoder, IReadOnlySet<Segment> frequent, OutsidePush? outside = null)
    {
        List<Burst> bursts = [];
        List<Step> steps = [];
        long start = 0;
        void EndBurst(long waitSamples)
        {
            long length = steps.Sum(step => step.LengthSamples);
            Shot local = new([.. steps], shot.Carriers);
            OutsidePush? push = outside is null ? null : outside with { StartSample = outside.StartSample - start };
            long trigger = triggerSample - start;
            if (trigger >= 0 && trigger < length)
            {
                bursts.Add(new Burst(decoder.Decode(local, trigger, push, 0, frequent), null));
                BurstsBeforeTrigger = bursts.Count;
            }

            (double oscillator, double qubit) = decoder.FrameRadians(shot.Carriers, length + waitSamples);
            List<Interval> intervals = decoder.Decode(local, length, push, trigger < length ? Math.Max(trigger, 0) : 0, frequent);
            bursts.Add(new Burst(intervals, new Wait(waitSamples * SampleClock.PeriodSeconds, oscillator, qubit)));
            LastFrameRadians = decoder.FrameRadians(shot.Carriers, start).Oscillator;
            start += length + waitSamples;
            steps.Clear();
        }

        // Of a wait, as much goes with the burst on each side as the lines' delay carries over.
        int edge = decoder.EdgeSamples;
        int last = shot.Steps.Index().Last(each => each.Item.Segment is not null).Index;
        foreach (Step step in shot.Steps.Take(last + 1))
        {
            if (step is { Segment: null, LengthSamples: >= LongWaitSamples })
            {
                steps.Add(Step.Idle(edge));
                EndBurst(step.LengthSamples - (2 * edge));
                steps.Add(Step.Idle(edge));
            }
            else
            {
                steps.Add(step);
            }
        }

        steps.Add(Step.Idle(Math.Min(edge, shot.LastWaitSamples)));
        EndBurst(Math.Max(shot.LastWaitSamples - edge, 0));
        (Bursts, Hamiltonian) = (bursts, decoder.Hamiltonian);
    }

    /// <summary>Whether the qubit is driven after its readout, as it is by an active reset.</summary>
    public bool DrivesQubitAfterReadout => Bursts.Skip(BurstsBeforeTrigger).Any(burst => burst.Intervals.Exists(each => each.DrivesQubit));

    internal Hamiltonian Hamiltonian { get; }

    internal IReadOnlyList<Burst> Bursts { get; }

    internal int BurstsBeforeTrigger { get; private set; }

    /// <summary>How far the last burst's frame is turned against the shot's, for the oscillator.</summary>
    internal double LastFrameRadians { get; private set; }

    /// <param name="Wait">What follows; null for the part of a burst that ends at the trigger.</param>
    internal sealed record Burst(List<Interval> Intervals, Wait? Wait);
}
