using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>
/// All that a run needs to start or go on. The plan is stored whole, so that a run which is resumed under a later release
/// still ends with each shot exactly once.
/// </summary>
public sealed record RunRequest(Experiment Experiment, BatchPlan Plan, PulseSettings Pulses)
{
    public static RunRequest FromJson(string json)
    {
        Stored stored = StoredJson.Read<Stored>(json);
        Circuit ReadCircuit() => CircuitFile.Parse(stored.CircuitJson!, stored.CircuitName!);
        Experiment experiment = stored.Experiment switch
        {
            Classification.Name => new Classification(ReadCircuit(), stored.ToDataset(), stored.TargetError),
            UnlabelledPoints.Name => new UnlabelledPoints(ReadCircuit(), stored.ToPoints()),
            Listening.Name => new Listening(ReadCircuit(), stored.LabelledRunId),
            PulseSweep.Name => new PulseSweep(stored.Axes!, stored.Steps!),
            ResponseMap.Name => new ResponseMap(ReadCircuit(), stored.Grid!),
            SequenceExperiment.Name => new SequenceExperiment(stored.Sequences!),
            var unknown => throw new StoreException($"This release cannot read a run of the kind \"{unknown}\". Upgrade qcds."),
        };
        return new RunRequest(
            experiment,
            new BatchPlan(stored.Order, stored.ShotsPerPoint, stored.PointsPerBatch, stored.ShotsPerRound, stored.Seed),
            stored.Pulses);
    }

    public string ToJson()
    {
        Circuit? circuit = (Experiment as SensingExperiment)?.Circuit;
        Stored stored =
            new(Experiment.Kind, Plan.ShotsPerPoint, Plan.PointsPerBatch, Plan.ShotsPerRound, Plan.Seed, Pulses, Plan.Order)
            {
                CircuitName = circuit?.Source,
                CircuitJson = circuit is null ? null : CircuitFile.ToJson(circuit),
                TargetError = (Experiment as Classification)?.TargetError,
                LabelledRunId = (Experiment as Listening)?.LabelledRunId,
                Grid = (Experiment as ResponseMap)?.Grid,
                Sequences = (Experiment as SequenceExperiment)?.Sequences,
                Axes = (Experiment as PulseSweep)?.Axes,
                Steps = (Experiment as PulseSweep)?.Steps,
            };
        return StoredJson.Write((Stored)(Experiment switch
        {
            Classification labelled => stored.Holding(labelled.Dataset),
            UnlabelledPoints unlabelled => stored.Holding(unlabelled.Points),
            _ => stored,
        }));
    }

    private sealed record Stored(
        string Experiment,
        int ShotsPerPoint,
        int PointsPerBatch,
        int ShotsPerRound,
        ulong Seed,
        PulseSettings Pulses,
        IReadOnlyList<int> Order) : StoredDataset
    {
        public string? CircuitName { get; init; }

        public string? CircuitJson { get; init; }

        public double? TargetError { get; init; }

        public string? LabelledRunId { get; init; }

        public PolarGrid? Grid { get; init; }

        public IReadOnlyList<IReadOnlyList<SequenceStep>>? Sequences { get; init; }

        public IReadOnlyList<SweepAxis>? Axes { get; init; }

        public IReadOnlyList<SequenceStep>? Steps { get; init; }
    }
}
