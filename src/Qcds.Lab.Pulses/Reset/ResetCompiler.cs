using System.Collections.Concurrent;
using System.Numerics;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Reset;

/// <summary>
/// Puts an active reset in the place of a program's wait: a pulse that undoes the oscillator's mean displacement, and then swaps and
/// waits that empty it through the qubit. Every shot plays the same, whatever it measured.
/// </summary>
public sealed class ResetCompiler
{
    /// <summary>The wait for the qubit alone, which leaves 3e-4 of an excitation.</summary>
    public const double QubitLifetimes = 8;

    /// <summary>An excited qubit reverses a shot's answer, which costs about as much accuracy as this many photons.</summary>
    public const double PhotonsPerExcitation = 2.5;

    /// <summary>Room on each side of a segment's pulses for the longest delay between the lines, 40 ns.</summary>
    private const int MarginSamples = 128;

    /// <summary>Small angles add the least heat and serve high levels too; large ones take the last photon soonest.</summary>
    private static readonly double[] SwapRadians = [0.6, 0.8, 1, 1.15];

    /// <summary>Schedules are made for photon numbers that are powers of this, so that similar programs share one.</summary>
    private const double PhotonStep = 1.1;

    private static volatile ResetCompiler? _latest;

    private readonly DeviceParameters _calibration;
    private readonly PulseSettings _settings;
    private readonly GateSet _gates;
    private readonly ShotRenderer _renderer;
    private readonly Lazy<Dictionary<SidebandSwap, Slot>> _swaps;
    private readonly Lazy<ResetScheduler> _scheduler;
    private readonly ConcurrentDictionary<(double Photons, double LeftPhotons), ResetSchedule> _schedules = new();

    private ResetCompiler(DeviceParameters calibration, PulseSettings settings)
    {
        (_calibration, _settings, _gates, _renderer) = (calibration, settings, new(calibration), new(calibration, settings));
        _swaps = new(() => SwapRadians.Select(radians => SidebandSwap.Of(radians, calibration.Model, _gates))
            .ToDictionary(swap => swap, Draw));
        _scheduler = new(() => new ResetScheduler([.. _swaps.Value.Keys], calibration.Model));
    }

    /// <summary>The displacement that one pulse can undo.</summary>
    public double Reach => _gates.ReachableAlpha;

    /// <summary>The readout may last longer than its markers, and nothing is played until it is over.</summary>
    private long ReadoutSamplesLeft => OnGrid(Math.Max(
        SampleClock.NearestSamples(Math.Max(_settings.ReadoutPulseNs, _settings.ReadoutIntegrationNs)) - _renderer.TailSamples, 0));

    /// <summary>The last one is kept, since a tuning asks for the same swaps for each of its trials.</summary>
    public static ResetCompiler For(DeviceParameters calibration, PulseSettings settings) =>
        _latest is { } latest && (latest._calibration, latest._settings) == (calibration, settings)
            ? latest
            : _latest = new ResetCompiler(calibration, settings);

    /// <summary>Says that a program keeps the wait that it was compiled with, if an active reset was asked for.</summary>
    /// <param name="reason">Why the oscillator's state is not known.</param>
    public static PulseProgram KeepingSafeWait(PulseProgram program, PulseSettings settings, string reason)
    {
        string notice = $"pulses.reset: {reason}, so no active reset is played, and each shot is followed by a wait of " +
            $"{SampleClock.ToNanoseconds(program.WaitSamples) / 1000:F0} µs.";
        return settings.Reset == ResetKind.Active ? program with { Notices = [.. program.Notices, notice] } : program;
    }

    /// <summary>For a program that never drives the oscillator.</summary>
    public PulseProgram WaitingForQubit(PulseProgram program) =>
        program with { WaitSamples = Math.Min(program.WaitSamples, LastWaitSamples(QubitLifetimes * _calibration.Model.T1Us * 1e-6)) };

    /// <summary>Gives each point a wait of its own, where that is shorter than the program's.</summary>
    public PulseProgram Waiting(PulseProgram program, IEnumerable<double> seconds)
    {
        long[] waits = [.. seconds.Select(each => Math.Min(program.WaitSamples, LastWaitSamples(each)))];
        long shortest = waits.Min();
        return program with
        {
            Slots = waits.Max() > shortest ? [.. program.Slots, new IdleSlot(point => waits[point] - shortest)] : program.Slots,
            WaitSamples = shortest,
        };
    }

    /// <summary>Plays pulses once the readout is over, so that the next shot finds what the reset has left of them.</summary>
    public PulseProgram AfterReadout(PulseProgram program, PulseSequence pulses)
    {
        PulseSequence placed = new PulseSequence().Wait(ReadoutSamplesLeft + MarginSamples).Append(pulses).Wait(MarginSamples);
        long length = OnGrid(placed.LengthSamples);
        SweptSlot slot = new((int)length, Outputs.Qubit | Outputs.Oscillator, point =>
        {
            long start = program.PeriodSamples(point) - program.WaitSamples;
            return _renderer.Draw(new PulseSequence().PlaceAt(start, placed).Pulses, start, start + length);
        });
        return program with { Slots = [.. program.Slots, slot], DrivesOscillator = true };
    }

    /// <summary>The pulses of one swap, which turn |n, g⟩ into |n − 1, e⟩ by about this angle times √n.</summary>
    public PulseSequence Swap(double radians) => SidebandSwap.Of(radians, _calibration.Model, _gates).Pulses;

    /// <param name="displacement">At each point, what the undoing pulse should take away. It is asked for when a point is drawn.</param>
    /// <param name="photons">What is left after that: one number for all points, or one for each.</param>
    /// <param name="leftPhotons">What may remain at the end.</param>
    /// <returns>The program as it was, if its own wait is no longer than the reset.</returns>
    public PulseProgram Append(PulseProgram program, Func<int, Complex> displacement, IReadOnlyList<double> photons, double leftPhotons)
    {
        // The swaps suit the usual point. One with more photons first waits until it has as few.
        double median = photons.Order().ElementAt(photons.Count / 2);
        double usualPhotons = Math.Min(Math.Pow(PhotonStep, Math.Ceiling(Math.Log(median, PhotonStep))), RateModel.MostPhotons);
        ResetSchedule schedule =
            _schedules.GetOrAdd((usualPhotons, leftPhotons), key => _scheduler.Value.For(key.Photons, key.LeftPhotons));
        double lifetimeSeconds = _calibration.Model.OscillatorT1Us * 1e-6;
        double[] decaySeconds = [.. photons.Select(each => lifetimeSeconds * Math.Log(Math.Max(each / usualPhotons, 1)))];
        if (schedule.Seconds + decaySeconds.Average() >= program.WaitSamples * SampleClock.PeriodSeconds)
        {
            return program;
        }

        IdleSlot WaitOf(double seconds, bool isFirst) => new(point =>
            OnGrid((seconds + (isFirst ? decaySeconds[photons.Count > 1 ? point : 0] : 0)) * SampleClock.RateHz));
        List<Slot> slots = [UndoingSlot(program, displacement)];
        foreach ((double waitSeconds, SidebandSwap swap) in schedule.Rounds)
        {
            slots.AddRange(WaitOf(waitSeconds, isFirst: slots.Count == 1), _swaps.Value[swap]);
        }

        if (schedule.Rounds.Count == 0)
        {
            slots.Add(WaitOf(0, isFirst: true));
        }

        return program with
        {
            Slots = [.. program.Slots, .. slots],
            WaitSamples = LastWaitSamples(schedule.LastWaitSeconds),
            ResetSlots = slots.Count,
            ResetPhotons = median,
        };
    }

    private static long OnGrid(double samples) => SampleClock.RoundUp((long)Math.Ceiling(samples), SampleClock.TriggerGrid);

    private long LastWaitSamples(double seconds) => OnGrid(Math.Max(seconds, _settings.ShortestWaitUs * 1e-6) * SampleClock.RateHz);

    /// <summary>It is drawn at its place in each point's shot, since its phase must be that of the pulses which it undoes.</summary>
    private SweptSlot UndoingSlot(PulseProgram program, Func<int, Complex> displacement)
    {
        long lead = ReadoutSamplesLeft + MarginSamples;
        long length = OnGrid(lead + _gates.Gaussian.LengthSamples + MarginSamples);
        return new SweptSlot((int)length, Outputs.Oscillator, point =>
        {
            long start = program.PeriodSamples(point) - program.WaitSamples;
            TimedPulse undoing = new(start + lead, _gates.Displacement(-displacement(point), "pulses.reset"));
            return _renderer.Draw([undoing], start, start + length);
        });
    }

    /// <summary>A swap works at any phase of either drive, so one segment serves wherever it is played.</summary>
    private Slot Draw(SidebandSwap swap)
    {
        PulseSequence placed = new PulseSequence().Wait(MarginSamples).Append(swap.Pulses).Wait(MarginSamples);
        return new FixedSlot(_renderer.Draw(placed.Pulses, 0, OnGrid(placed.LengthSamples)));
    }
}
