using Qcds.Lab.Core;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Simulator;
using Qcds.Lab.VirtualRack.LabOne;
using Qcds.Lab.VirtualRack.Sources;

namespace Qcds.Lab.VirtualRack.Signals;

/// <summary>The device's answer to each of some shots, in order.</summary>
internal delegate IqShot[] DevicePlay(IReadOnlyList<Repetitions> shots, CancellationToken cancellation);

/// <summary>All that lies between the instruments' outputs and the UHFQA's results: the lines and the device.</summary>
internal sealed class Fridge(VirtualRackSettings settings, EmulatedUhfqa uhfqa, DevicePlay device)
{
    /// <summary>The height of a marker into 50 Ω.</summary>
    private const double MarkerVolts = 1.65;

    private readonly ShotCutter _cutter = new();
    private readonly ReadoutLine _readout = new(settings.Zurich, settings.Pulses);

    /// <summary>Only its seed and its numbering of shots are used, to give each shot the random numbers that the simulator would.</summary>
    public BatchRequest Noise { get; set; } = new([0], 0, int.MaxValue, 0);

    /// <summary>The shots of the last playback.</summary>
    public IReadOnlyList<PlayedShot> LastShots { get; private set; } = [];

    public void Play(DriveLines lines, IReadOnlyList<CorePlayback> cores, SourceOutput readoutCarrier, Fault fault)
    {
        List<Stretch> StretchesOf(LineState line) => cores.FirstOrDefault(core => core.Core == line.Cabling.Core)?.Stretches ?? [];
        LastShots = _cutter.Cut(lines, StretchesOf(lines.Qubit), StretchesOf(lines.Oscillator));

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

        // The device's model needs only the length of the integration. The pulse acts through the readout line.
        ReadoutPulse readout = new(settings.Pulses.ReadoutFrequencyHz, 1, 0, uhfqa.IntegrationSamples / EmulatedUhfqa.SampleRateHz * 1e9);
        IqShot[] answers = device(Group(lines.Carriers, readout), CancellationToken.None);
        bool garbled = fault is Fault.HoldOff or Fault.PlaybackGap or Fault.UnlockedClock or Fault.UnlockedReadoutClock;
        Dictionary<(Wave?, long), ReadoutResponse> responses = integrations
            .Select(integration => (integration.Pulse, integration.DelaySamples))
            .Distinct()
            .ToDictionary(start => start, start => _readout.Respond(uhfqa, readoutCarrier, start.Pulse, start.DelaySamples));
        SeededRandom random = new(SeededRandom.Derive(Noise.Seed, -1, Noise.Points[0], Noise.FirstShot));
        uhfqa.NoteInputPeak(_readout.PeakGain * answers.Max(answer => Math.Max(Math.Abs(answer.I), Math.Abs(answer.Q))));
        uhfqa.Log(integrations.Select(integration => responses[(integration.Pulse, integration.DelaySamples)]
            .To(triggers[integration.Trigger].Shot is { } shot && !garbled ? answers[shot] : default, random)));
    }

    private List<Repetitions> Group(Carriers carriers, ReadoutPulse readout)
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

            // The wait to the next trigger is passed on, for a device that keeps time.
            Step[] steps = LastShots[first].Steps;
            int neighbour = Math.Min(first + 1, LastShots.Count - 1);
            long period = neighbour == 0 ? 0 : LastShots[neighbour].TriggerSample - LastShots[neighbour - 1].TriggerSample;
            Shot shot = new([.. steps, Step.Idle(Math.Max(period - steps.Sum(step => step.LengthSamples), 0))], carriers, readout);
            ulong seed = SeededRandom.Derive(Noise.Seed, place < Noise.Points.Count ? Noise.Points[place] : -place);
            groups.Add(new Repetitions(shot, seed, Noise.FirstShot + repetition, end - first));
        }

        return groups;
    }
}
