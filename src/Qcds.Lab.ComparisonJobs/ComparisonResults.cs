using Qcds.Lab.Baselines;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.ComparisonJobs;

/// <param name="Score">Null while its run is still to be played.</param>
public sealed record ProtocolResult(
    string Protocol, Standing Standing, Resources Resources, IReadOnlyDictionary<string, double> Settings, Score? Score = null)
{
    public bool IsSimulated { get; init; } = true;

    public string? RunId { get; init; }

    public double? LosslessAccuracy { get; init; }
}

/// <summary>Fixed at submission.</summary>
/// <param name="Protocols">Those that will be compared, in order.</param>
public sealed record ComparisonSummary(
    string Problem, int TrainingPoints, int ScoringPoints, IReadOnlyList<string> Protocols, bool UsesNetworks)
{
    public static ComparisonSummary Of(Job job) => StoredJson.Read<ComparisonSummary>(job.SummaryJson);
}

/// <summary>A comparison's results so far, which are its job's output.</summary>
public sealed record ComparisonResults(IReadOnlyList<ProtocolResult> Rows)
{
    public const string OutputName = "results";

    public static ComparisonResults Of(JobStore store, Job job) =>
        store.OutputOf(job, OutputName) is { } json ? StoredJson.Read<ComparisonResults>(json) : new ComparisonResults([]);

    public ProtocolResult? Find(string protocol) => Rows.FirstOrDefault(row => row.Protocol == protocol);

    public ComparisonResults With(ProtocolResult row) => new([.. Rows.Where(other => other.Protocol != row.Protocol), row]);

    /// <summary>Null until both it and this form of QCDS have a score.</summary>
    public Score? AdvantageOver(ProtocolResult? other, string qcds) =>
        other is { Standing: not Standing.Qcds, Score: { } theirs } && Find(qcds)?.Score is { } ours
            ? ours.Minus(theirs)
            : null;

    public ProtocolResult? Best(params Standing[] standings) =>
        Rows.Where(row => standings.Contains(row.Standing)).MaxBy(row => row.Score?.Accuracy);
}
