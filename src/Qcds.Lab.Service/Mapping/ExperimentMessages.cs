using Qcds.Lab.Core;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Service.Mapping;

internal static class ExperimentMessages
{
    public static Experiment ToExperiment(V1.Experiment? message) => message switch
    {
        { Classification: { } task } => new Classification(
            SharedMessages.ToCircuit(task.Circuit), SharedMessages.ToDataset(task.Dataset), task.HasTargetError ? task.TargetError : null),
        { ResponseMap: { } map } => new ResponseMap(SharedMessages.ToCircuit(map.Circuit), ToGrid(map)),
        { Sequences: { } own } => new SequenceExperiment([.. own.Sequences_.Select(ToSteps)]),
        _ => throw new BadInputException("experiment", "it is missing. Give a classification, a response_map or sequences."),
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
        [.. sequence.Steps.Select((step, index) => ToPlacedStep(step, $"sequences[{point}].steps[{index}]"))];

    private static SequenceStep ToPlacedStep(V1.SequenceStep step, string field) => ToStep(step, field) with
    {
        StartNs = step.HasStartNs ? SequenceExperiment.RequireNanoseconds(step.StartNs, $"{field}.start_ns") : null,
    };

    private static SequenceStep ToStep(V1.SequenceStep step, string field) => step switch
    {
        { Rotation: { } rotation } => new(StepAction.Rotation, [rotation.Theta, rotation.Phi]),
        { Displacement: { } alpha } => new(StepAction.Displacement, [alpha.Real, alpha.Imaginary]),
        { Ecd: { } beta } => new(StepAction.Ecd, [beta.Real, beta.Imaginary]),
        { HasWaitNs: true } => new(StepAction.WaitNs, [SequenceExperiment.RequireNanoseconds(step.WaitNs, $"{field}.wait_ns")]),
        { QubitEnvelope: { } envelope } => new(StepAction.QubitEnvelope, Interleaved(envelope, field)),
        { OscillatorEnvelope: { } envelope } => new(StepAction.OscillatorEnvelope, Interleaved(envelope, field)),
        _ => throw new BadInputException(field, "the step has no action."),
    };

    private static double[] Interleaved(V1.Envelope envelope, string field) =>
        envelope.Imaginary.Count == 0 || envelope.Imaginary.Count == envelope.Real.Count
            ? [.. envelope.Real.SelectMany((real, sample) => new[] { real, envelope.Imaginary.ElementAtOrDefault(sample) })]
            : throw new BadInputException(
                field, $"the envelope has {envelope.Real.Count} real and {envelope.Imaginary.Count} imaginary parts.");
}
