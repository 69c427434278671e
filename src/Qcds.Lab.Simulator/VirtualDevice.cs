using System.Collections.Immutable;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Trajectories;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator.Readout;

namespace Qcds.Lab.Simulator;

/// <summary>Repetitions of one shot. If each starts at rest, repetition k is fixed by the seed and k, whatever else is asked for.</summary>
public sealed record Repetitions(Shot Shot, ulong Seed, int First, int Count)
{
    /// <summary>Null for the readout at which the device has its true fidelities.</summary>
    public ReadoutProbe? Probe { get; init; }

    /// <summary>Is given the raw signal of each repetition.</summary>
    public TraceAverager? Monitor { get; init; }

    public CarrierLeakage Leakage { get; init; }

    internal bool Includes(int repetition) => repetition >= First && repetition < First + Count;
}

/// <summary>
/// A qubit, an oscillator and their readout chain. It sees only samples and markers, and nothing outside can read its parameters.
/// A batch starts at rest, and so does each shot after a long wait. After a short one it starts with what was left.
/// </summary>
/// <remarks>
/// Drift follows the device's own age, which each batch moves on by the time it would take on the instrument, and which keeps up
/// with <paramref name="time"/> in between. A batch is played at the parameters of its start.
/// </remarks>
public sealed class VirtualDevice(SimulatorSettings settings, TimeProvider time)
{
    private const int ShotsPerDraw = ShotSampler.ShotsPerDraw;

    [ThreadStatic]
    private static ShotSampler? _sampler;

    private readonly DeviceMoment _undrifted = new(settings, settings.Truth);
    private readonly Lock _ageLock = new();
    private (long Timestamp, TimeSpan AgeAtStart, TimeSpan Duration) _lastBatch = (time.GetTimestamp(), default, default);

    /// <summary>A device that is fully connected and does not drift.</summary>
    /// <param name="threads">0 for one a core.</param>
    public VirtualDevice(DeviceModel truth, int threads = 0)
        : this(new SimulatorSettings(truth, Threads: threads), TimeProvider.System)
    {
    }

    /// <summary>The I and Q of all repetitions, in order.</summary>
    public IqShot[] Play(IReadOnlyList<Repetitions> played, CancellationToken cancellation)
    {
        DeviceMoment now = settings.Drift.IsNone ? _undrifted : new(settings, settings.Drift.After(settings.Truth, AgeAtStartOf(played)));
        return ShotChain.IsNeeded(played, now)
            ? new ShotChain(now, settings.Threads, cancellation).Play(played)
            : PlayEachFromRest(played, now, cancellation);
    }

    private IqShot[] PlayEachFromRest(IReadOnlyList<Repetitions> played, DeviceMoment now, CancellationToken cancellation)
    {
        List<(Repetitions Played, Lazy<FeltShot> Felt, Draw Draw, int Offset)> draws = [];
        int total = 0;
        foreach (Repetitions repetitions in played)
        {
            Lazy<FeltShot> felt = new(() => now.Feel(repetitions, ImmutableHashSet<Segment>.Empty));
            draws.AddRange((now.SourceOf(repetitions) is { } source ? Draw.Of(repetitions, source) : Draw.Of(repetitions))
                .Select(draw => (repetitions, felt, draw, total - repetitions.First)));
            total += repetitions.Count;
        }

        IqShot[] shots = new IqShot[total];
        Workers.For(draws.Count, () => _sampler ??= new ShotSampler(), (index, sampler) =>
        {
            (Repetitions repetitions, Lazy<FeltShot> felt, Draw draw, int offset) = draws[index];
            SeededRandom random = new(SeededRandom.Derive(repetitions.Seed, draw.Lanes[0]));
            Span<bool> excited = stackalloc bool[ShotsPerDraw];
            sampler.Draw(felt.Value.UpToTrigger(draw.SourcePoint), now.Rates, random, excited);
            foreach ((int lane, int repetition) in draw.Lanes.Index())
            {
                (IqShot shot, bool readsExcited) = felt.Value.Readout.Measure(excited[lane], random);
                if (repetitions.Includes(repetition))
                {
                    shots[offset + repetition] = shot;
                    repetitions.Monitor?.Add(felt.Value.Readout, readsExcited);
                }
            }
        }, cancellation, settings.Threads);
        return shots;
    }

    private TimeSpan AgeAtStartOf(IReadOnlyList<Repetitions> played)
    {
        double samples = played.Sum(repetitions => (double)repetitions.Count * repetitions.Shot.Steps.Sum(step => step.LengthSamples));
        lock (_ageLock)
        {
            TimeSpan sinceLast = time.GetElapsedTime(_lastBatch.Timestamp);
            TimeSpan age = _lastBatch.AgeAtStart + (sinceLast > _lastBatch.Duration ? sinceLast : _lastBatch.Duration);
            _lastBatch = (time.GetTimestamp(), age, TimeSpan.FromSeconds(samples * SampleClock.PeriodSeconds));
            return age;
        }
    }
}
