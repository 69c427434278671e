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

    private readonly CoreProgram[] _cores;

    /// <exception cref="BadInputException">The rack cannot play it.</exception>
    public RackProgram(PulseProgram program, ZurichSettings settings)
    {
        _ = program.ShotAt(0).TriggerSample();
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
        _cores = [.. settings.Drives.Select(drive => new CoreProgram(program, drive, settings))];
        Limits = program.RecordsTrace
            ? new BatchLimits(1, LineSetup.MaxTraceShots)
            : new BatchLimits(Math.Min(MostPointsPerBatch, _cores.Min(core => core.MaxPoints)), ReadoutProgram.MostResults);
    }

    public PulseProgram Pulses { get; }

    public LineValues Lines { get; }

    public ReadoutProgram Readout { get; }

    public IReadOnlyList<(SourceSettings Source, double FrequencyHz)> Carriers { get; }

    public BatchLimits Limits { get; }

    /// <summary>What each HDAWG core needs to play these points in this order.</summary>
    public CoreUpload[] CoresFor(IReadOnlyList<int> points)
    {
        ArgumentOutOfRangeException.ThrowIfZero(points.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(points.Count, Limits.MaxPoints);
        Shot[] shots = [.. points.Select(Pulses.ShotAt)];
        int room = Math.Max(Math.Min(Pulses.PointCount, Limits.MaxPoints), points.Count);
        return [.. _cores.Select(core => core.For(shots, room))];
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

        double waitSeconds = Pulses.WaitSamples * SampleClock.PeriodSeconds;
        if (waitSeconds < Readout.BusySeconds)
        {
            throw new BadInputException(
                "pulses.shot_wait_us",
                $"{waitSeconds * 1e6:G6} is below the {Readout.BusySeconds * 1e6:G6} µs that the UHFQA needs for a readout.");
        }
    }
}
