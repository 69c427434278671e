using Qcds.Lab.Core;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>A pulse program that has been checked against the rack's limits, and shared out among its instruments.</summary>
internal sealed class RackProgram
{
    /// <summary>Compiling takes longer with each waveform, and larger batches gain nothing.</summary>
    private const int MostPointsPerBatch = 200;

    /// <summary>A batch costs some tens of round trips, which is then under 1% at a millisecond each.</summary>
    private const double LeastBatchSeconds = 6;

    private readonly CoreProgram[] _cores;
    private readonly Lock _drawing = new();

    /// <summary>The last two batches drawn: the one that plays, and the next.</summary>
    private volatile (int[] Points, CoreUpload[] Cores)[] _drawn = [];

    /// <exception cref="BadInputException">The rack cannot play it.</exception>
    public RackProgram(PulseProgram program, ZurichSettings settings)
    {
        Shot first = program.ShotAt(0);
        long trigger = first.TriggerSample();
        Pulses = program;
        Lines = settings.Lines.ValuesFor(program);
        Readout = new ReadoutProgram(program.Readout, Lines.ReadoutDelayNs, program.RecordsTrace, settings);
        RequireTunable("device.qubit_frequency_hz", program.Carriers.QubitHz);
        RequireTunable("device.oscillator_frequency_hz", program.Carriers.OscillatorHz);
        RequireTunable("pulses.readout_frequency_hz", Readout.CarrierHz);
        Carriers =
        [
            (settings.Qubit.Source, program.Carriers.QubitHz),
            (settings.Oscillator.Source, program.Carriers.OscillatorHz),
            (settings.Readout.Source, Readout.CarrierHz),
        ];
        RequireLegalTimes();
        RequireTimeForReadout(first, trigger);
        _cores = [.. settings.Drives.Select(drive => new CoreProgram(program, drive, settings))];
        int mostPoints = Math.Min(MostPointsPerBatch, _cores.Min(core => core.MaxPoints));
        Limits = program.RecordsTrace
            ? new BatchLimits(1, LineSetup.MaxTraceShots)
            : new BatchLimits(mostPoints, ReadoutProgram.MostResults, LeastBatchSeconds);
    }

    public PulseProgram Pulses { get; }

    public LineValues Lines { get; }

    public ReadoutProgram Readout { get; }

    public IReadOnlyList<(SourceSettings Source, double FrequencyHz)> Carriers { get; }

    public BatchLimits Limits { get; }

    /// <summary>What each HDAWG core needs to play these points in this order. Safe from any thread.</summary>
    public CoreUpload[] CoresFor(IReadOnlyList<int> points, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfZero(points.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(points.Count, Limits.MaxPoints);
        // A batch that is ready must not wait for the next one to be drawn.
        if (Recall(points) is { } ready)
        {
            return ready;
        }

        lock (_drawing)
        {
            return Recall(points) ?? Remember(points, Draw(points, cancellation));
        }
    }

    private static void RequireTunable(string key, double carrierHz)
    {
        if (carrierHz is not (>= SourceSettings.LowestFrequencyHz and <= SourceSettings.HighestFrequencyHz))
        {
            throw new BadInputException(
                key,
                $"it needs a carrier of {carrierHz} Hz; " +
                $"an SGS100A covers {SourceSettings.LowestFrequencyHz} to {SourceSettings.HighestFrequencyHz} Hz.");
        }
    }

    private static void RequireLegalWait(long samples, int point)
    {
        if (samples != 0 && (samples < SampleClock.ShortestStep || samples % SampleClock.Granularity != 0))
        {
            throw new BadInputException(
                $"pulse program, point {point}",
                $"the HDAWG cannot wait {samples} samples. " +
                $"A wait is a multiple of {SampleClock.Granularity}, and at least {SampleClock.ShortestStep}.");
        }
    }

    private CoreUpload[]? Recall(IReadOnlyList<int> points) => Array.Find(_drawn, batch => batch.Points.SequenceEqual(points)).Cores;

    private CoreUpload[] Remember(IReadOnlyList<int> points, CoreUpload[] cores)
    {
        _drawn = [.. _drawn.TakeLast(1), ([.. points], cores)];
        return cores;
    }

    private CoreUpload[] Draw(IReadOnlyList<int> points, CancellationToken cancellation)
    {
        List<Shot> shots = [];
        foreach (int point in points)
        {
            cancellation.ThrowIfCancellationRequested();
            shots.Add(Pulses.ShotAt(point));
        }

        int room = Math.Max(Math.Min(Pulses.PointCount, Limits.MaxPoints), points.Count);
        return [.. _cores.Select(core => core.For(shots, room))];
    }

    private void RequireLegalTimes()
    {
        RequireLegalWait(Pulses.WaitSamples, 0);
        foreach (IdleSlot slot in Pulses.Slots.OfType<IdleSlot>())
        {
            for (int point = 0; point < Pulses.PointCount; point++)
            {
                RequireLegalWait(slot.LengthSamples(point), point);
            }
        }
    }

    /// <summary>All that follows the trigger's own segment counts as the wait, a reset included.</summary>
    private void RequireTimeForReadout(Shot shot, long triggerSample)
    {
        (long start, long waitSamples) = (0, 0);
        foreach (Step step in shot.Steps)
        {
            waitSamples += start > triggerSample ? step.LengthSamples : 0;
            start += step.LengthSamples;
        }

        double waitSeconds = waitSamples * SampleClock.PeriodSeconds;
        if (waitSeconds < Readout.BusySeconds)
        {
            throw new BadInputException(
                "pulses.shot_wait_us",
                $"{waitSeconds * 1e6:G6} is below the {Readout.BusySeconds * 1e6:G6} µs that the UHFQA needs for a readout.");
        }
    }
}
