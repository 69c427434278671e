using System.Collections.Immutable;
using System.Runtime.InteropServices;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>
/// What all compilers share: it places the readout's markers, draws windows of a shot as segments, and closes the program.
/// Users' times become samples here, and each one that had to move is reported.
/// </summary>
internal sealed class ShotRenderer
{
    /// <summary>40 ns: several cycles of the UHFQA's sequencer, so that it cannot miss the edge.</summary>
    private const int TriggerSamples = 96;

    /// <summary>More than are needed to relax, since the believed lifetime has an error.</summary>
    private const int LifetimesOfSafeWait = 12;

    private readonly DeviceParameters _calibration;
    private readonly PulseSettings _settings;
    private readonly Transmitter _qubit;
    private readonly Transmitter _oscillator;
    private readonly List<string> _notices = [];
    private readonly long _pumpLeadSamples;
    private readonly long _pumpGateSamples;
    private readonly long _waitSamples;

    public ShotRenderer(DeviceParameters calibration, PulseSettings settings)
    {
        (_calibration, _settings) = (calibration, settings);
        _qubit = new Transmitter(Drive.Qubit, settings.QubitIntermediateHz, calibration.Model.QubitMixer);
        _oscillator = new Transmitter(
            Drive.Oscillator,
            settings.OscillatorIntermediateHz,
            calibration.Model.OscillatorMixer,
            SampleShift.Of(-calibration.Model.OscillatorDelayNs));
        _ = ToSamples("device.ecd_gap_ns", calibration.Controls.EcdGapNs, 1);
        _pumpLeadSamples = ToSamples("pulses.pump_lead_ns", settings.PumpLeadNs, 1);
        _pumpGateSamples = ToSamples("pulses.pump_gate_ns", settings.PumpGateNs, 1);
        _waitSamples = ToSamples("pulses.shot_wait_us", settings.ShotWaitUs * 1000, SampleClock.TriggerGrid);
        double lifetimeUs = Math.Max(calibration.Model.T1Us, calibration.Model.OscillatorT1Us);
        if (settings.Reset == ResetKind.Active)
        {
            // The wait that stays wherever no reset takes its place.
            long safeSamples = SampleClock.NearestSamples(LifetimesOfSafeWait * lifetimeUs * 1000);
            _waitSamples = Math.Max(_waitSamples, SampleClock.RoundUp(safeSamples, SampleClock.TriggerGrid));
        }
        else if (settings.ShotWaitUs < PulseSettings.LifetimesToRelax * lifetimeUs)
        {
            _notices.Add(
                $"pulses.shot_wait_us: {settings.ShotWaitUs} µs is under {PulseSettings.LifetimesToRelax} lifetimes of " +
                $"{lifetimeUs:G4} µs, so each shot starts with what the one before has left. " +
                (settings.ShotWaitUs < PulseSettings.UsualShotWaitUs
                    ? "For shorter shots set pulses.reset = \"active\"."
                    : $"The simulator shows that only for waits under {PulseSettings.UsualShotWaitUs} µs."));
        }
    }

    /// <summary>Where <see cref="Markers.SensingWindow"/> is high, from the shot's first sample; the end is exclusive.</summary>
    public (long Start, long End) SensingMarker { get; private set; }

    /// <summary>How long before the trigger the first marker rises.</summary>
    public long MarkerLeadSamples => Math.Max(_pumpLeadSamples, 0);

    /// <summary>How far the oscillator's pulses are drawn ahead of their places, to make up for the delay of their line.</summary>
    public int OscillatorLeadSamples => Math.Max(-_oscillator.Shift.Whole, 0);

    /// <summary>From the trigger to the end of the markers, rounded up to keep the shot's period on the trigger grid.</summary>
    public long TailSamples => SampleClock.RoundUp(Math.Max(_pumpGateSamples - _pumpLeadSamples, TriggerSamples), SampleClock.TriggerGrid);

    /// <summary>The first place for the trigger that is on its grid and leaves room for a sequence and the pump's lead.</summary>
    public long TriggerSampleFor(long sequenceSamples) =>
        SampleClock.RoundUp(Math.Max(sequenceSamples, MarkerLeadSamples), SampleClock.TriggerGrid);

    /// <summary>The samples that a pulse is drawn on; the end is exclusive.</summary>
    public (long Start, long End) Extent(TimedPulse timed) => (timed.Pulse.Drive == Drive.Qubit ? _qubit : _oscillator).Extent(timed);

    /// <summary>
    /// Raises the sensing marker in all that is drawn from now on. It moves with the oscillator's pulses, since a source feeds their
    /// line, and it leaves out a sample that a fractional move shares with a neighbouring pulse.
    /// </summary>
    public void MarkSensingWindow(long start, long end) =>
        SensingMarker = (start + _oscillator.Shift.Reach, end + _oscillator.Shift.Whole);

    /// <param name="pulses">Timed from the shot's first sample.</param>
    public Segment Draw(IReadOnlyList<TimedPulse> pulses, long triggerSample, long from, long to)
    {
        int length = checked((int)(to - from));
        return new Segment(
            length, _qubit.Draw(pulses, from, length), _oscillator.Draw(pulses, from, length), DrawMarkers(triggerSample, from, length));
    }

    /// <summary>A window without markers.</summary>
    public Segment Draw(IReadOnlyList<TimedPulse> pulses, long from, long to)
    {
        int length = checked((int)(to - from));
        return new Segment(length, _qubit.Draw(pulses, from, length), _oscillator.Draw(pulses, from, length), []);
    }

    public PulseProgram Program(int pointCount, IReadOnlyList<Slot> slots) =>
        new PulseProgram(
            pointCount,
            slots,
            _waitSamples,
            new Carriers(
                _calibration.Model.QubitFrequencyHz - _settings.QubitIntermediateHz,
                _calibration.Model.OscillatorFrequencyHz - _settings.OscillatorIntermediateHz),
            new ReadoutPulse(
                _settings.ReadoutFrequencyHz, _settings.ReadoutAmplitude, _settings.ReadoutPulseNs, _settings.ReadoutIntegrationNs))
        {
            Notices = [.. _notices],
            Listens = SensingMarker != default,
        }.With(_calibration.Controls.Lines);

    private ImmutableArray<Markers> DrawMarkers(long triggerSample, long from, int length)
    {
        Markers[]? markers = null;
        void Raise(Markers marker, long start, long samples)
        {
            for (long sample = Math.Max(start - from, 0); sample < Math.Min(start - from + samples, length); sample++)
            {
                (markers ??= new Markers[length])[sample] |= marker;
            }
        }

        Raise(Markers.ReadoutTrigger, triggerSample, TriggerSamples);
        Raise(Markers.PumpGate, triggerSample - _pumpLeadSamples, _pumpGateSamples);
        Raise(Markers.SensingWindow, SensingMarker.Start, SensingMarker.End - SensingMarker.Start);
        return markers is null ? [] : ImmutableCollectionsMarshal.AsImmutableArray(markers);
    }

    private long ToSamples(string key, double nanoseconds, int grid)
    {
        long samples = SampleClock.NearestSamples(nanoseconds / grid) * grid;
        double playedNs = SampleClock.ToNanoseconds(samples);
        if (Math.Abs(playedNs - nanoseconds) > 1e-4)
        {
            _notices.Add(
                $"{key}: {nanoseconds:0.####} ns is played as {playedNs:0.####} ns ({samples} samples), the nearest time " +
                "on the sample grid.");
        }

        return samples;
    }
}
