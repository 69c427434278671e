using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Listenings;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>A run's result so far, stored with each batch.</summary>
/// <param name="CalibrationVersion">Of the latest batch, or at submission.</param>
/// <param name="AcquireSeconds">Wall time spent in the driver on the stored batches.</param>
public sealed record RunSummary(
    string Experiment,
    int Points,
    int ShotsPerPoint,
    long CalibrationVersion,
    int Batches = 0,
    double AcquireSeconds = 0,
    AccuracyEstimate? Estimate = null)
{
    /// <summary>Null for any other experiment.</summary>
    public ListeningSummary? Listening { get; init; }

    public static RunSummary Of(Job job) => StoredJson.Read<RunSummary>(job.SummaryJson);
}
