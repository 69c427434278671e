using System.Collections.Immutable;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Trajectories;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator.Readout;

namespace Qcds.Lab.Simulator;

/// <summary>The virtual device as it is at one moment of its drift.</summary>
internal sealed class DeviceMoment(SimulatorSettings wiring, DeviceModel truth)
{
    private readonly ReadoutChain _readout = new(truth, wiring.Readout);

    public DeviceModel Truth => truth;

    public Decoherence Rates { get; } = Decoherence.Of(truth);

    public ShotDecoder Decoder { get; } = new(
        truth with
        {
            PiAmplitude = wiring.QubitDriveConnected ? truth.PiAmplitude : double.PositiveInfinity,
            DisplacementScale = wiring.OscillatorDriveConnected ? truth.DisplacementScale : 0,
        },
        Hamiltonian.ForTrajectories(truth),
        wiring.OscillatorCompression);

    /// <summary>Null unless the shots raise the sensing marker, and a source answers it.</summary>
    public HiddenSource? SourceOf(Repetitions played) =>
        wiring.Signal is { } source && played.Shot.HighStretches(Markers.SensingWindow).Count > 0 ? source : null;

    public bool DrivesOscillator(Repetitions played) =>
        SourceOf(played) is not null
        || played.Leakage.AddTo(played.Shot, played.Shot.TriggerSample(), truth).Steps
            .Any(step => step.Segment?.Oscillator is { } drive && (!IsSilent(drive.I) || !IsSilent(drive.Q)));

    /// <param name="frequent">Segments whose effect is worth tabulating, where whole shots are played.</param>
    public FeltShot Feel(Repetitions played, IReadOnlySet<Segment> frequent)
    {
        long trigger = played.Shot.TriggerSample();
        return new FeltShot(
            this,
            played.Leakage.AddTo(played.Shot, trigger, truth),
            trigger,
            _readout.Respond(played.Probe, ReadoutChain.GatesOf(played.Shot, trigger)),
            frequent);
    }

    /// <summary>What reaches the oscillator of one of the hidden source's points.</summary>
    public OutsidePush? PushOf(int? sourcePoint, Shot shot) =>
        sourcePoint is { } point && wiring.OscillatorDriveConnected ? wiring.Signal!.Push(point, shot, truth) : null;

    private static bool IsSilent(ImmutableArray<float> port) => !port.AsSpan().ContainsAnyExcept(0);
}

/// <summary>A shot as the device feels it. Without the hidden source it is the same every time, and is decoded once.</summary>
internal sealed class FeltShot(DeviceMoment device, Shot shot, long triggerSample, ReadoutResponse readout, IReadOnlySet<Segment> frequent)
{
    private readonly Lazy<List<Interval>> _upToTrigger = new(() => device.Decoder.Decode(shot, triggerSample));
    private readonly Lazy<WholeShot> _whole = new(() => new WholeShot(shot, triggerSample, device.Decoder, frequent));

    public ReadoutResponse Readout => readout;

    /// <summary>From the trigger to the next shot.</summary>
    public long SamplesAfterTrigger => shot.Steps.Sum(step => step.LengthSamples) - triggerSample;

    public List<Interval> UpToTrigger(int? sourcePoint) =>
        device.PushOf(sourcePoint, shot) is { } push ? device.Decoder.Decode(shot, triggerSample, push) : _upToTrigger.Value;

    public WholeShot Whole(int? sourcePoint = null) =>
        device.PushOf(sourcePoint, shot) is { } push ? new WholeShot(shot, triggerSample, device.Decoder, frequent, push) : _whole.Value;
}
