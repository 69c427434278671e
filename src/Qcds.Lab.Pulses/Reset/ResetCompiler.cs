using System.Numerics;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Reset;

/// <summary>
/// Puts an active reset in the place of a program's wait: a pulse that undoes the oscillator's mean displacement, and then swaps and
/// waits that empty it through the qubit. Every shot plays the same, whatever it measured.
/// </summary>
public sealed class ResetCompiler(DeviceParameters calibration, PulseSettings settings)
{
    /// <summary>Leaves 3e-4 of an excitation.</summary>
    private const double QubitLifetimes = 8;

    /// <summary>Room on each side of a segment's pulses for the longest delay between the lines, 40 ns.</summary>
    private const int MarginSamples = 128;

    /// <summary>Small angles add the least heat and serve high levels too; large ones take the last photon soonest.</summary>
    private static readonly double[] SwapRadians = [0.6, 0.8, 1, 1.15];

    private readonly GateSet _gates = new(calibration);
    private readonly ShotRenderer _renderer = new(calibration, settings);

    /// <summary>The displacement that one pulse can undo.</summary>
    public double Reach => _gates.ReachableAlpha;

    /// <summary>From the end of a program's last slot to the middle of the undoing pulse.</summary>
    public long SamplesToUndo => ReadoutSamplesLeft + MarginSamples + (_gates.Gaussian.LengthSamples / 2);

    /// <summary>The readout may last longer than its markers, and nothing is played until it is over.</summary>
    private long ReadoutSamplesLeft => OnGrid(Math.Max(
        SampleClock.NearestSamples(Math.Max(settings.ReadoutPulseNs, settings.ReadoutIntegrationNs)) - _renderer.TailSamples, 0));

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
        program with { WaitSamples = Math.Min(program.WaitSamples, LastWaitSamples(QubitLifetimes * calibration.Model.T1Us * 1e-6)) };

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
    public PulseSequence Swap(double radians) => SidebandSwap.Of(radians, calibration.Model, _gates).Pulses;

    /// <param name="displacement">At each point, what the undoing pulse should take away. It is asked for when a point is drawn.</param>
    /// <param name="photons">What is left after that: one number for all points, or one for each.</param>
    /// <param name="leftPhotons">What may remain at the end.</param>
    /// <returns>The program as it was, if its own wait is no longer than the reset.</returns>
    public PulseProgram Append(PulseProgram program, Func<int, Complex> displacement, IReadOnlyList<double> photons, double leftPhotons)
    {
        // The swaps suit the usual point. One with more photons first waits until it has as few.
        double usualPhotons = Math.Min(photons.Order().ElementAt(photons.Count / 2), RateModel.MostPhotons);
        ResetSchedule schedule = ResetSchedule.For(
            usualPhotons, leftPhotons, [.. SwapRadians.Select(radians => SidebandSwap.Of(radians, calibration.Model, _gates))], calibration.Model);
        double[] decaySeconds =
            [.. photons.Select(each => calibration.Model.OscillatorT1Us * 1e-6 * Math.Log(Math.Max(each / usualPhotons, 1)))];
        if (schedule.Seconds + decaySeconds.Average() >= program.WaitSamples * SampleClock.PeriodSeconds)
        {
            return program;
        }

        List<Slot> slots = [.. program.Slots, UndoingSlot(program, displacement)];
        Dictionary<SidebandSwap, Slot> drawn = schedule.Swaps.Distinct().ToDictionary(swap => swap, SwapSlot);
        long[] firstWaits = [.. decaySeconds.Select(seconds => OnGrid((seconds + (schedule.Swaps.Count > 0 ? schedule.WaitSeconds[0] : 0)) * SampleClock.RateHz))];
        foreach ((int round, double seconds) in schedule.WaitSeconds.SkipLast(schedule.Swaps.Count > 0 ? 1 : 0).Index())
        {
            long samples = OnGrid(seconds * SampleClock.RateHz);
            slots.Add(new IdleSlot(point => round > 0 ? samples : firstWaits[Math.Min(point, firstWaits.Length - 1)]));
            slots.AddRange(round < schedule.Swaps.Count ? [drawn[schedule.Swaps[round]]] : []);
        }

        return program with
        {
            Slots = slots,
            WaitSamples = LastWaitSamples(schedule.WaitSeconds[^1]),
            ResetSlots = slots.Count - program.Slots.Count,
        };
    }

    private static long OnGrid(double samples) => SampleClock.RoundUp((long)Math.Ceiling(samples), SampleClock.TriggerGrid);

    private long LastWaitSamples(double seconds) => OnGrid(Math.Max(seconds, settings.ShortestWaitUs * 1e-6) * SampleClock.RateHz);

    /// <summary>It is drawn at its place in each point's shot, since its phase must be that of the pulses which it undoes.</summary>
    private SweptSlot UndoingSlot(PulseProgram program, Func<int, Complex> displacement)
    {
        long lead = ReadoutSamplesLeft + MarginSamples;
        long length = OnGrid(lead + _gates.Gaussian.LengthSamples + MarginSamples);
        return new SweptSlot((int)length, Outputs.Oscillator, point =>
        {
            long start = program.PeriodSamples(point) - program.WaitSamples;
            return _renderer.Draw([new TimedPulse(start + lead, _gates.Displacement(-displacement(point), "pulses.reset"))], start, start + length);
        });
    }

    /// <summary>A swap works at any phase of either drive, so one segment serves wherever it is played.</summary>
    private Slot SwapSlot(SidebandSwap swap)
    {
        PulseSequence placed = new PulseSequence().Wait(MarginSamples).Append(swap.Pulses).Wait(MarginSamples);
        return new FixedSlot(_renderer.Draw(placed.Pulses, 0, OnGrid(placed.LengthSamples)));
    }
}
