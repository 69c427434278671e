using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>A named stretch of a shot, in samples from its start; the end is exclusive.</summary>
internal sealed record Stage(string Name, long StartSample, long EndSample);

/// <param name="Stages">U, sensing, U†, the final rotation and the readout.</param>
internal sealed record CompiledCircuit(PulseProgram Program, IReadOnlyList<Stage> Stages)
{
    /// <summary>From the first pulse to the readout trigger.</summary>
    public double ProtocolNanoseconds => SampleClock.ToNanoseconds(Stages[^1].StartSample - Stages[0].StartSample);
}

/// <summary>
/// Compiles a circuit into three slots: what comes before sensing, the sensing pulse of each point, and what comes after.
/// </summary>
internal static class CircuitCompiler
{
    public static CompiledCircuit Compile(Circuit circuit, PointSet points, DeviceParameters calibration, PulseSettings settings)
    {
        GateSet gates = new(calibration);
        PulseSequence prepare = gates.Layers(circuit.Layers, $"{circuit.Source} layers");
        PulseSequence undo = (circuit.SecondHalf is { } own ? gates.Layers(own, $"{circuit.Source} second_half") : prepare).Inverse();
        Pulse finalRotation = gates.Rotation(circuit.FinalRotation, $"{circuit.Source} final_rotation.theta");
        Pulse SensingPulse(int point) => gates.Displacement(points.Alphas[point], points.RowName(point));

        // Segments are drawn only when played, so every point is checked now.
        for (int point = 0; point < points.Count; point++)
        {
            _ = SensingPulse(point);
        }

        // Zeros go in front to put the trigger on its grid, and to give even a circuit without layers a legal first segment.
        ShotRenderer renderer = new(calibration, settings);
        int sensingSamples = gates.Gaussian.LengthSamples;
        long protocolSamples = prepare.LengthSamples + sensingSamples + undo.LengthSamples + finalRotation.LengthSamples;
        long trigger = renderer.TriggerSampleFor(protocolSamples + Math.Max(SampleClock.ShortestStep - prepare.LengthSamples, 0));
        long start = trigger - protocolSamples;
        long sensingStart = start + prepare.LengthSamples;
        long sensingEnd = sensingStart + sensingSamples;
        long end = trigger + renderer.TailSamples;
        IReadOnlyList<TimedPulse> shared =
            new PulseSequence().Wait(start).Append(prepare).Wait(sensingSamples).Append(undo).Play(finalRotation).Pulses;

        // The swept segment must lie on the waveform grid, so it may take in the edges of the pushes beside it.
        long sweptStart = SampleClock.RoundDown(sensingStart, SampleClock.Granularity);
        long sweptEnd = SampleClock.RoundUp(sensingEnd, SampleClock.Granularity);
        TimedPulse[] neighbours = [.. shared.Where(timed => timed.End > sweptStart && timed.Start < sweptEnd)];
        Slot[] slots =
        [
            new FixedSlot(renderer.Draw(shared, trigger, 0, sweptStart)),
            new SweptSlot(
                (int)(sweptEnd - sweptStart),
                Outputs.Oscillator,
                point => renderer.Draw([.. neighbours, new TimedPulse(sensingStart, SensingPulse(point))], trigger, sweptStart, sweptEnd)),
            new FixedSlot(renderer.Draw(shared, trigger, sweptEnd, end)),
        ];
        Stage[] stages =
        [
            new("U", start, sensingStart),
            new("sensing", sensingStart, sensingEnd),
            new("U†", sensingEnd, sensingEnd + undo.LengthSamples),
            new("final rotation", sensingEnd + undo.LengthSamples, trigger),
            new("readout", trigger, end),
        ];
        return new CompiledCircuit(renderer.Program(points.Count, slots), stages);
    }
}
