using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Pulses.Reset;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>A named stretch of a shot, in samples from its start; the end is exclusive.</summary>
public sealed record Stage(string Name, long StartSample, long EndSample);

/// <param name="Stages">What comes before sensing, the sensing, what comes after it in one stage or two, and the readout.</param>
public sealed record CompiledCircuit(PulseProgram Program, IReadOnlyList<Stage> Stages)
{
    /// <summary>From the first pulse to the readout trigger.</summary>
    public double ProtocolNanoseconds => SampleClock.ToNanoseconds(Stages[^1].StartSample - Stages[0].StartSample);
}

/// <summary>
/// Compiles gates or shaped drives into three slots: what comes before sensing, the sensing pulse of each point, and what comes after.
/// </summary>
public static class CircuitCompiler
{
    public static CompiledCircuit Compile(Circuit circuit, PointSet points, DeviceParameters calibration, PulseSettings settings) =>
        Compile(circuit, points, calibration, settings, listens: false);

    /// <summary>
    /// The same protocol for a signal from outside. It has one point, whose sensing pulse is silent, and
    /// <see cref="Markers.SensingWindow"/> is high in that pulse's place.
    /// </summary>
    public static CompiledCircuit CompileListening(Circuit circuit, DeviceParameters calibration, PulseSettings settings) =>
        Compile(circuit, new PointSet("silence", [0]), calibration, settings, listens: true);

    /// <summary>Refuses a circuit that is out of the drives' reach.</summary>
    public static void Check(Circuit circuit, DeviceParameters calibration) => Halves(circuit, new GateSet(calibration), calibration.Model);

    private static CompiledCircuit Compile(
        Circuit circuit, PointSet points, DeviceParameters calibration, PulseSettings settings, bool listens)
    {
        GateSet gates = new(calibration);
        (PulseSequence prepare, PulseSequence undo) = Halves(circuit, gates, calibration.Model);
        Pulse SensingPulse(int point) => gates.Displacement(points.Alphas[point], points.RowName(point));

        // Segments are drawn only when played, so every point is checked now.
        for (int point = 0; point < points.Count; point++)
        {
            _ = SensingPulse(point);
        }

        // Zeros go in front to put the trigger on its grid, and to give even a circuit without layers a legal first segment.
        ShotRenderer renderer = new(calibration, settings);
        int sensingSamples = gates.Gaussian.LengthSamples;
        long protocolSamples = prepare.LengthSamples + sensingSamples + undo.LengthSamples;
        long trigger = renderer.TriggerSampleFor(
            protocolSamples + renderer.OscillatorLeadSamples + Math.Max(SampleClock.ShortestStep - prepare.LengthSamples, 0));
        long start = trigger - protocolSamples;
        long sensingStart = start + prepare.LengthSamples;
        long sensingEnd = sensingStart + sensingSamples;
        long end = trigger + renderer.TailSamples;
        IReadOnlyList<TimedPulse> shared =
            new PulseSequence().Wait(start).Append(prepare).Wait(sensingSamples).Append(undo).Pulses;
        if (listens)
        {
            renderer.MarkSensingWindow(sensingStart, sensingEnd);
        }

        // The swept segment must lie on the waveform grid, so it may take in the edges of the pushes beside it.
        (long drawnStart, long drawnEnd) = renderer.Extent(new TimedPulse(sensingStart, gates.Displacement(0, "sensing")));
        long sweptStart = SampleClock.RoundDown(drawnStart, SampleClock.Granularity);
        long sweptEnd = SampleClock.RoundUp(drawnEnd, SampleClock.Granularity);
        TimedPulse[] neighbours =
            [.. shared.Where(timed => renderer.Extent(timed) is var (from, to) && to > sweptStart && from < sweptEnd)];
        Slot[] slots =
        [
            new FixedSlot(renderer.Draw(shared, trigger, 0, sweptStart)),
            new SweptSlot(
                (int)(sweptEnd - sweptStart),
                Outputs.Oscillator,
                point => renderer.Draw([.. neighbours, new TimedPulse(sensingStart, SensingPulse(point))], trigger, sweptStart, sweptEnd)),
            new FixedSlot(renderer.Draw(shared, trigger, sweptEnd, end)),
        ];
        long finalRotationStart = trigger - gates.Gaussian.LengthSamples;
        Stage[] afterSensing = circuit.Drives is null
            ? [new("U†", sensingEnd, finalRotationStart), new("final rotation", finalRotationStart, trigger)]
            : [new("after sensing", sensingEnd, trigger)];
        Stage[] stages =
        [
            new(circuit.Drives is null ? "U" : "before sensing", start, sensingStart),
            new("sensing", sensingStart, sensingEnd),
            .. afterSensing,
            new("readout", trigger, end),
        ];
        PulseProgram program = renderer.Program(points.Count, slots);
        program = listens ? ResetCompiler.KeepingSafeWait(program, settings, "a signal from outside cannot be undone") : program;
        return new CompiledCircuit(program with { Notices = [.. BrokenLimits(circuit), .. program.Notices] }, stages);
    }

    private static (PulseSequence Before, PulseSequence After) Halves(Circuit circuit, GateSet gates, DeviceModel model) =>
        circuit.Drives is { } drives
            ? (ShapedPulses.Of(drives.Before, model, $"{circuit.Source} before"),
                ShapedPulses.Of(drives.After, model, $"{circuit.Source} after"))
            : (gates.Play(GateOrder.BeforeSensing(circuit.Depth), circuit),
                gates.Play(GateOrder.AfterSensing(circuit.Depth, circuit.SecondHalf?.Count), circuit));

    private static string[] BrokenLimits(Circuit circuit) =>
        circuit.Drives is { } drives && DriveReach.Of(drives).Breaches(drives.Limits).ToArray() is [_, ..] breaches
            ? [$"{circuit.Source} breaks its own limits: {string.Join("; ", breaches)}. It is played as it is."]
            : [];
}
