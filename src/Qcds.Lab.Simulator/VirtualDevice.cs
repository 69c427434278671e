using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Trajectories;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator.Readout;

namespace Qcds.Lab.Simulator;

/// <summary>Repetitions of one shot. Repetition k is fixed by the seed and k, whatever else is asked for with it.</summary>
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
/// Every shot starts from |0, g⟩.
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

    private readonly Moment _undrifted = new(settings, settings.Truth);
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
        Moment now = settings.Drift.IsNone ? _undrifted : new(settings, settings.Drift.After(settings.Truth, AgeAtStartOf(played)));

        List<(Repetitions Played, Lazy<FeltShot> Felt, Draw Draw, int Offset)> draws = [];
        int total = 0;
        foreach (Repetitions repetitions in played)
        {
            Lazy<FeltShot> felt = new(() => now.Feel(repetitions));
            bool sourceIsOn = settings.Signal is not null && repetitions.Shot.HighStretches(Markers.SensingWindow).Count > 0;
            draws.AddRange((sourceIsOn ? Draw.Of(repetitions, settings.Signal!) : Draw.Of(repetitions))
                .Select(draw => (repetitions, felt, draw, total - repetitions.First)));
            total += repetitions.Count;
        }

        IqShot[] shots = new IqShot[total];
        Workers.For(draws.Count, () => _sampler ??= new ShotSampler(), (index, sampler) =>
        {
            (Repetitions repetitions, Lazy<FeltShot> felt, Draw draw, int offset) = draws[index];
            SeededRandom random = new(SeededRandom.Derive(repetitions.Seed, draw.Lanes[0]));
            Span<bool> excited = stackalloc bool[ShotsPerDraw];
            sampler.Draw(draw.SourcePoint is { } point ? now.Sense(felt.Value, point) : felt.Value.Intervals, now.Rates, random, excited);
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

    private sealed record FeltShot(Shot Shot, long TriggerSample, List<Interval> Intervals, ReadoutResponse Readout);

    /// <summary>The device as it is at one moment.</summary>
    private sealed class Moment(SimulatorSettings wiring, DeviceModel truth)
    {
        private readonly ShotDecoder _decoder = new(
            truth with
            {
                PiAmplitude = wiring.QubitDriveConnected ? truth.PiAmplitude : double.PositiveInfinity,
                DisplacementScale = wiring.OscillatorDriveConnected ? truth.DisplacementScale : 0,
            },
            Hamiltonian.ForTrajectories(truth),
            wiring.OscillatorCompression);

        private readonly ReadoutChain _readout = new(truth, wiring.Readout);

        public Decoherence Rates { get; } = Decoherence.Of(truth);

        public FeltShot Feel(Repetitions played)
        {
            long trigger = played.Shot.TriggerSample();
            Shot shot = played.Leakage.AddTo(played.Shot, trigger, truth);
            return new FeltShot(
                shot, trigger, _decoder.Decode(shot, trigger), _readout.Respond(played.Probe, ReadoutChain.GatesOf(played.Shot, trigger)));
        }

        /// <summary>The shot's intervals while the hidden source sends this point.</summary>
        public List<Interval> Sense(FeltShot felt, int point) => wiring.OscillatorDriveConnected
            ? _decoder.Decode(felt.Shot, felt.TriggerSample, wiring.Signal!.Push(point, felt.Shot, truth))
            : felt.Intervals;
    }
}
