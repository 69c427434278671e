using System.Numerics;
using Qcds.Lab.Baselines;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.ComparisonJobs;

public sealed record TaskChoice(string Name, double? Winding, double? Radius, double Scale)
{
    public SensingTask ToTask() => SensingTask.Named(Name, Winding, Radius, Scale);
}

public sealed record StoredDataset(string Name, double[] AlphaX, double[] AlphaP, int[] Labels)
{
    public static StoredDataset Of(Dataset dataset) => new(
        dataset.Points.Source,
        [.. dataset.Points.Alphas.Select(alpha => alpha.Real)],
        [.. dataset.Points.Alphas.Select(alpha => alpha.Imaginary)],
        [.. dataset.Labels.Select(label => (int)label)]);

    public Dataset ToDataset() =>
        new(new PointSet(Name, [.. AlphaX.Zip(AlphaP, (x, p) => new Complex(x, p))]), [.. Labels.Select(label => (ClassLabel)label)]);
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
