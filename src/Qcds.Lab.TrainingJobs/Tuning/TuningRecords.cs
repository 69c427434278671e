using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses;
using Qcds.Lab.Training.Tuning;

namespace Qcds.Lab.TrainingJobs.Tuning;

/// <summary>A tuning as it was asked for. Its seed is the job's.</summary>
public sealed record TuningRequest(Circuit Circuit, Dataset Dataset, int MaxShots, PulseSettings Pulses)
{
    public static TuningRequest FromJson(string json)
    {
        Stored stored = StoredJson.Read<Stored>(json);
        return new TuningRequest(
            CircuitFile.Parse(stored.CircuitJson, stored.CircuitName), stored.ToDataset(), stored.MaxShots, stored.Pulses);
    }

    public string ToJson() =>
        StoredJson.Write((Stored)new Stored(Circuit.Source, CircuitFile.ToJson(Circuit), MaxShots, Pulses).Holding(Dataset));

    private sealed record Stored(string CircuitName, string CircuitJson, int MaxShots, PulseSettings Pulses) : StoredDataset;
}

/// <summary>What a tuning settles before its first shot.</summary>
/// <param name="Version">Of the method. Stored counts can be taken up only by the method that asked for them.</param>
public sealed record TuningPlan(int Version, Knob[] Knobs, PrincipalDirection[] Directions, ShotBudget Budget)
{
    public const int CurrentVersion = 1;
}

/// <param name="Improved">False if the circuit is the one that was given. Both accuracies are then from the same shots.</param>
public sealed record TuningOutcome(
    bool Improved, double AccuracyBefore, double AccuracyBeforeError, double Accuracy, double AccuracyError, long CalibrationVersion);

/// <summary>What lists and watchers see.</summary>
/// <param name="Outcome">Null until the job has completed.</param>
public sealed record TuningSummary(int Batches = 0, double InstrumentSeconds = 0, TuningOutcome? Outcome = null)
{
    public static TuningSummary Of(Job job) => StoredJson.Read<TuningSummary>(job.SummaryJson);
}
