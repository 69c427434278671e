using Qcds.Lab.Baselines;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.ComparisonJobs;

public sealed record TaskChoice(string Name, double? Winding, double? Radius, double Scale)
{
    public SensingTask ToTask() => SensingTask.Named(Name, Winding, Radius, Scale);
}

/// <summary>
/// All that a comparison needs to start or go on, as it is stored. It has a task or a dataset, and at most a test or a run.
/// </summary>
/// <param name="Protocols">Empty for the default set.</param>
public sealed record ComparisonRequest(IReadOnlyList<string> Protocols)
{
    public TaskChoice? Task { get; init; }

    public StoredDataset? Dataset { get; init; }

    public StoredDataset? Test { get; init; }

    public string? RunId { get; init; }

    public int Depth { get; init; } = Study.DefaultDepth;

    public int? ShotsPerPoint { get; init; }

    public bool UsesNetworks { get; init; }

    public double Effort { get; init; } = 1;

    public double PhotonPenalty { get; init; }
}
