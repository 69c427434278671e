using Qcds.Lab.Core;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Service.Mapping;

internal static class ExperimentMessages
{
    public static Experiment ToExperiment(V1.Experiment? message) => message switch
    {
        { Classification: { } task } => new Classification(
            SharedMessages.ToCircuit(task.Circuit), SharedMessages.ToDataset(task.Dataset), task.HasTargetError ? task.TargetError : null),
        { ResponseMap: { } map } => new ResponseMap(SharedMessages.ToCircuit(map.Circuit), ToGrid(map)),
        { Sequences: { } own } => new SequenceExperiment([.. own.Sequences_.Select(ToSteps)]),
        { Points: { } task } => new UnlabelledPoints(SharedMessages.ToCircuit(task.Circuit), SharedMessages.ToPoints(task.Points)),
        { Listening: { } task } =>
            new Listening(SharedMessages.ToCircuit(task.Circuit), task.LabelledRunId is "" ? null : task.LabelledRunId),
        { PulseSweep: { } sweep } => new PulseSweep(
            [.. sweep.Axes.Select(axis => new SweepAxis(axis.Name, axis.Unit, [.. axis.Values]))],
            [.. sweep.Steps.Select((step, index) => ToPlacedStep(step, $"steps[{index}]", inSweep: true))]),
        _ => throw new BadInputException(
            "experiment", "it is missing. Give a classification, points, a listening, a response_map, sequences or a pulse_sweep."),
    };

    private static PolarGrid ToGrid(V1.ResponseMap map)
    {
        PolarGrid defaults = new();
        return new PolarGrid(
            map.HasRadius ? map.Radius : defaults.Radius,
            map.HasRadii ? map.Radii : defaults.Radii,
            map.HasAngles ? map.Angles : defaults.Angles);
    }

    private static SequenceStep[] ToSteps(V1.Sequence sequence, int point) =>
        [.. sequence.Steps.Select((step, index) => ToPlacedStep(step, $"sequences[{point}].steps[{index}]", inSweep: false))];

    private static SequenceStep ToPlacedStep(V1.SequenceStep step, string field, bool inSweep) => ToStep(step, field) with
    {
        StartNs = step.HasStartNs ? SequenceExperiment.RequireNanoseconds(step.StartNs, $"{field}.start_ns") : null,
        Swept = step.Swept.Count == 0 ? null
            : inSweep ? [.. step.Swept.Select(term => new SweptTerm(term.Parameter, term.Axis, term.HasScale ? term.Scale : 1))]
            : throw new BadInputException(field, "the step depends on an axis, which only a pulse sweep has."),
    };

    private static SequenceStep ToStep(V1.SequenceStep step, string field) => step switch
    {
        { Rotation: { } rotation } => new(StepAction.Rotation, [rotation.Theta, rotation.Phi]),
        { Displacement: { } alpha } => new(StepAction.Displacement, [alpha.Real, alpha.Imaginary]),
        { Ecd: { } beta } => new(StepAction.Ecd, [beta.Real, beta.Imaginary]),
        { HasWaitNs: true } => new(StepAction.WaitNs, [SequenceExperiment.RequireNanoseconds(step.WaitNs, $"{field}.wait_ns")]),
        { QubitEnvelope: { } envelope } => new(StepAction.QubitEnvelope, Interleaved(envelope, field)),
        { OscillatorEnvelope: { } envelope } => new(StepAction.OscillatorEnvelope, Interleaved(envelope, field)),
        { QubitPulse: { } pulse } => ToPulse(StepAction.QubitPulse, pulse, field),
        { OscillatorPulse: { } pulse } => ToPulse(StepAction.OscillatorPulse, pulse, field),
        _ => throw new BadInputException(field, "the step has no action."),
    };

    private static SequenceStep ToPulse(StepAction action, V1.ParametricPulse pulse, string field)
    {
        double Time(double nanoseconds, string name) => SequenceExperiment.RequireNanoseconds(nanoseconds, $"{field}.{name}");
        SequenceStep Step(StepShape shape, params double[] more) =>
            new(action, [pulse.Amplitude, Time(pulse.LengthNs, "length_ns"), pulse.Phase, pulse.DetuningHz, .. more]) { Shape = shape };
        return pulse switch
        {
            { Drag: not 0, Shape: not V1.PulseShape.Drag } => throw new BadInputException($"{field}.drag", "only a DRAG pulse has it."),
            { EdgeNs: not 0, Shape: not V1.PulseShape.Flattop } =>
                throw new BadInputException($"{field}.edge_ns", "only a flattop has it."),
            { Shape: V1.PulseShape.Constant } => Step(StepShape.Constant),
            { Shape: V1.PulseShape.Gaussian } => Step(StepShape.Gaussian),
            { Shape: V1.PulseShape.Drag } => Step(StepShape.Drag, pulse.Drag),
            { Shape: V1.PulseShape.Flattop } => Step(StepShape.Flattop, Time(pulse.EdgeNs, "edge_ns")),
            _ => throw new BadInputException($"{field}.shape", $"{(int)pulse.Shape} is not constant, Gaussian, DRAG or flattop."),
        };
    }

    private static double[] Interleaved(V1.Envelope envelope, string field) =>
        envelope.Imaginary.Count == 0 || envelope.Imaginary.Count == envelope.Real.Count
            ? [.. envelope.Real.SelectMany((real, sample) => new[] { real, envelope.Imaginary.ElementAtOrDefault(sample) })]
            : throw new BadInputException(
                field, $"the envelope has {envelope.Real.Count} real and {envelope.Imaginary.Count} imaginary parts.");
}
