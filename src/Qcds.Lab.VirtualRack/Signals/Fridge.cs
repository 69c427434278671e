using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;
using Qcds.Lab.Simulator.Readout;
using Qcds.Lab.VirtualRack.LabOne;
using Qcds.Lab.VirtualRack.Sources;

namespace Qcds.Lab.VirtualRack.Signals;

/// <summary>The device's answer to each of some shots, in order.</summary>
public delegate IqShot[] DevicePlay(IReadOnlyList<Repetitions> shots, CancellationToken cancellation);

/// <summary>All that lies between the instruments' outputs and the UHFQA's results: the lines and the device.</summary>
internal sealed class Fridge(VirtualRackSettings settings, EmulatedUhfqa uhfqa, DevicePlay device)
{
    /// <summary>The height of a marker into 50 Ω.</summary>
    private const double MarkerVolts = 1.65;

    private readonly ShotCutter _cutter = new();
    private readonly ReadoutLine _readout = new(settings.Zurich.Readout);

    /// <summary>Only for the signal's peak, for which the device's drift does not matter.</summary>
    private readonly ReadoutChain _chain = new(settings.Simulator.Truth, settings.Simulator.Readout);

    /// <summary>Only its seed and its numbering of shots are used, to give each shot the random numbers that the simulator would.</summary>
    public BatchRequest Noise { get; set; } = new([0], 0, int.MaxValue, 0);

    /// <summary>The shots of the last playback.</summary>
    public IReadOnlyList<PlayedShot> LastShots { get; private set; } = [];

    /// <summary>What the mixers let through during the last playback.</summary>
    public CarrierLeakage LastLeakage { get; private set; }

    public void Play(DriveLines lines, IReadOnlyList<CorePlayback> cores, SourceOutput readoutCarrier, Fault fault)
    {
        List<Stretch> StretchesOf(LineState line) => cores.FirstOrDefault(core => core.Core == line.Cabling.Core)?.Stretches ?? [];
        LastShots = _cutter.Cut(lines, StretchesOf(lines.Qubit), StretchesOf(lines.Oscillator));
        LastLeakage = lines.Leakage(settings.Simulator);

        // Three of the UHFQA's samples last as long as four of the HDAWG's. A stray trigger belongs to no shot.
        List<(long Sample, int? Shot)> triggers = uhfqa.SeesTrigger(settings.Zurich.Uhfqa.TriggerInput - 1, MarkerVolts)
            ? [.. LastShots.Select((shot, index) => (shot.TriggerSample * 3 / 4, (int?)index))]
            : [];
        if (triggers.Count > 0 && fault == Fault.LostResults)
        {
            triggers.RemoveAt(triggers.Count / 2);
        }
        else if (triggers.Count > 0 && fault == Fault.ExtraResults)
        {
            triggers.Insert(0, (0, null));
        }

        List<Integration> integrations = uhfqa.Follow([.. triggers.Select(trigger => trigger.Sample)]);
        if (integrations.Count == 0)
        {
            return;
        }

        Integration readout = integrations[0];
        if (!integrations.TrueForAll(other => other with { Trigger = readout.Trigger } == readout))
        {
            throw new PlaybackException("the readouts of one playback differ, and the virtual rack plays only equal ones");
        }

        ReadoutProbe probe = _readout.Probe(uhfqa, readout, readoutCarrier, lines.PumpTone);
        TraceAverager? monitor = readout.MonitorSample is not null && uhfqa.Monitor.IsFilledBy(integrations.Count) ? new() : null;
        List<Repetitions> groups = Group(lines.Carriers, probe, monitor);
        IqShot[] answers = device(groups, CancellationToken.None);
        bool garbled = fault is Fault.HoldOff or Fault.PlaybackGap or Fault.UnlockedClock or Fault.UnlockedReadoutClock;
        uhfqa.NoteInputPeak(PeakVolts(probe, groups[0].Shot));
        uhfqa.Log(integrations
            .Select(integration => triggers[integration.Trigger].Shot is { } shot && !garbled ? answers[shot] : default)
            .Select(answer => ((double)answer.I, (double)answer.Q)));
        if (monitor is not null && (int?)readout.MonitorSample is { } first)
        {
            Complex[] mean = monitor.Mean(first, uhfqa.Monitor.Samples, Noise);
            uhfqa.LogTrace([.. mean.Select((volts, sample) => _readout.AtInputs(volts, first + sample))]);
        }
    }

    private double PeakVolts(ReadoutProbe probe, Shot shot)
    {
        ReturnedSignal signal = _chain.Signal(probe, ReadoutChain.GatesOf(shot, shot.TriggerSample()), probe.FirstSample, probe.ToI.Length);
        return signal.Ground.Concat(signal.Excited).Max(Complex.Abs);
    }

    private List<Repetitions> Group(Carriers carriers, ReadoutProbe probe, TraceAverager? monitor)
    {
        List<Repetitions> groups = [];
        for (int first = 0, end; first < LastShots.Count; first = end)
        {
            (int place, int repetition) = Math.DivRem(first, Noise.ShotsPerPoint);
            for (end = first + 1; end < LastShots.Count && end % Noise.ShotsPerPoint != 0
                && LastShots[end].Steps == LastShots[first].Steps;)
            {
                end++;
            }

            Shot shot = new([.. LastShots[first].Steps, Step.Idle(LastShots[first].WaitSamples)], carriers);
            ulong seed = SeededRandom.Derive(Noise.Seed, place < Noise.Points.Count ? Noise.Points[place] : -place);
            groups.Add(new Repetitions(shot, seed, Noise.FirstShot + repetition, end - first)
            {
                Probe = probe,
                Monitor = monitor,
                Leakage = LastLeakage,
            });
        }

        return groups;
    }
}
