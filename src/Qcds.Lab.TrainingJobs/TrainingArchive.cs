using System.Text.Json.Serialization;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Training;

namespace Qcds.Lab.TrainingJobs;

/// <param name="Depth">Null for shaped pulses.</param>
/// <param name="SecondDepth">Null where U itself is undone.</param>
/// <param name="Accuracy">The best so far at these depths, on the points being fitted.</param>
public sealed record CurvePoint(long Evaluations, double Seconds, TrainingStage Stage, int? Depth, int? SecondDepth, double Accuracy)
{
    /// <summary>Curves that were stored earlier have 0 for shaped pulses.</summary>
    public int? Depth { get; } = Depth is 0 ? null : Depth;

    [JsonIgnore]
    public bool IsShaped => Depth is null;

    [JsonIgnore]
    public string DepthWords => WordsFor(Depth, SecondDepth);

    /// <summary>What <see cref="Accuracy"/> allows for.</summary>
    [JsonIgnore]
    public string ModelWords => IsShaped ? "before readout errors" : "under the pulse model";

    public static string WordsFor(int? depth, int? secondDepth) =>
        depth is null ? "shaped pulses" : secondDepth is null ? $"depth {depth}" : $"depth {depth} + {secondDepth}";

    public static string WordsFor(Circuit circuit) => WordsFor(circuit.Drives is null ? circuit.Depth : null, circuit.SecondHalf?.Count);
}

public sealed record DepthScore(int Depth, int? SecondDepth, double HeldOutAccuracy);

/// <param name="CircuitJson">A circuit file, which has the accuracies and the calibration's values.</param>
public sealed record TrainingOutcome(
    string CircuitJson,
    long Evaluations,
    double Seconds,
    IReadOnlyList<DepthScore> DepthScores,
    long CalibrationVersion,
    string CalibrationOrigin)
{
    public Circuit ToCircuit(Job job) => CircuitFile.Parse(CircuitJson, $"training {job.Id}");
}

/// <param name="Calibration">The values that the search's scores hold for.</param>
public sealed record StoredCheckpoint(
    Dictionary<string, double> Calibration, long CalibrationVersion, string CalibrationOrigin, TrainingCheckpoint Search)
{
    public static StoredCheckpoint Of(CalibrationInForce calibration, TrainingCheckpoint search) =>
        new(DeviceKey.ToValues(calibration.Values), calibration.Version, calibration.Origin, search);

    /// <returns>Null if there is none that this release can use.</returns>
    public static StoredCheckpoint? Read(string? json) =>
        json is not null && StoredJson.Read<StoredCheckpoint>(json) is { Search.Version: TrainingCheckpoint.CurrentVersion } stored
            ? stored
            : null;

    public TrainingCheckpoint At(DeviceParameters calibration) =>
        DeviceKey.ToValues(calibration).All(Calibration.Contains) ? Search : Search.ForAnotherCalibration();
}

public sealed record TrainingSummary(CurvePoint? Latest = null)
{
    public static TrainingSummary Of(Job job) => StoredJson.Read<TrainingSummary>(job.SummaryJson);
}

/// <summary>Reads what training jobs have stored.</summary>
public sealed class TrainingArchive(JobStore store)
{
    public const string CurveOutput = "curve";
    public const string OutcomeOutput = "outcome";
    public const string CheckpointOutput = "checkpoint";

    public IReadOnlyList<CurvePoint> CurveOf(Job job) => StoredJson.Read<CurvePoint[]>(store.OutputOf(job, CurveOutput) ?? "[]");

    /// <summary>What the job stored when it last completed or was cancelled; null if it never did.</summary>
    public TrainingOutcome? LastOutcomeOf(Job job) =>
        store.OutputOf(job, OutcomeOutput) is { } json ? StoredJson.Read<TrainingOutcome>(json) : null;

    /// <summary>Also of a job that crashed or failed, whose best circuit is in its checkpoint and has no figures.</summary>
    public TrainingOutcome? OutcomeOf(Job job)
    {
        TrainingOutcome? last = LastOutcomeOf(job);
        if (job.IsActive || job.Done <= last?.Evaluations || StoredCheckpoint.Read(store.OutputOf(job, CheckpointOutput)) is not { } stored)
        {
            return last;
        }

        TrainingOptions options = TrainingRequest.FromJson(store.InputOf(job).RequestJson).Options with { Seed = job.Seed };
        return Trainer.BestOf(stored.Search, DeviceKey.FromValues(stored.Calibration), options) is { } best
            ? new TrainingOutcome(
                CircuitFile.ToJson(best), job.Done, job.ActiveSeconds, [], stored.CalibrationVersion, stored.CalibrationOrigin)
            : last;
    }

    /// <summary>What the job would go on from at this calibration; null if it has stored nothing.</summary>
    public TrainingCheckpoint? CheckpointOf(Job job, DeviceParameters calibration) =>
        StoredCheckpoint.Read(store.OutputOf(job, CheckpointOutput))?.At(calibration)
        ?? (LastOutcomeOf(job) is { } outcome ? TrainingCheckpoint.Of(outcome.ToCircuit(job), outcome.Evaluations) : null);
}
