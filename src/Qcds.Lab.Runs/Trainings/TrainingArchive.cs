using Qcds.Lab.Runs.Jobs;
using Qcds.Lab.Runs.Storage;
using Qcds.Lab.Training;

namespace Qcds.Lab.Runs.Trainings;

/// <param name="SecondDepth">Null where U itself is undone.</param>
/// <param name="Accuracy">The best so far at these depths, under the pulse model, on the points being fitted.</param>
internal sealed record CurvePoint(long Evaluations, double Seconds, TrainingStage Stage, int Depth, int? SecondDepth, double Accuracy)
{
    public string DepthWords => WordsFor(Depth, SecondDepth);

    public static string WordsFor(int depth, int? secondDepth) => secondDepth is null ? $"depth {depth}" : $"depth {depth} + {secondDepth}";
}

internal sealed record DepthScore(int Depth, int? SecondDepth, double HeldOutAccuracy);

/// <param name="CircuitJson">A circuit file, which has the accuracies and the calibration's values.</param>
internal sealed record TrainingOutcome(
    string CircuitJson,
    long Evaluations,
    double Seconds,
    IReadOnlyList<DepthScore> DepthScores,
    long CalibrationVersion,
    string CalibrationOrigin);

internal sealed record TrainingSummary(CurvePoint? Latest = null)
{
    public static TrainingSummary Of(Job job) => StoredJson.Read<TrainingSummary>(job.SummaryJson);
}

/// <summary>Reads what training jobs have stored.</summary>
internal sealed class TrainingArchive(JobStore store)
{
    public const string CurveOutput = "curve";
    public const string OutcomeOutput = "outcome";

    public IReadOnlyList<CurvePoint> CurveOf(Job job) => StoredJson.Read<CurvePoint[]>(store.OutputOf(job, CurveOutput) ?? "[]");

    /// <summary>Null until the job has stopped once with a circuit.</summary>
    public TrainingOutcome? OutcomeOf(Job job) =>
        store.OutputOf(job, OutcomeOutput) is { } json ? StoredJson.Read<TrainingOutcome>(json) : null;
}
