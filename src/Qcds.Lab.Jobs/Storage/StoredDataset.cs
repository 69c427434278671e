using System.Numerics;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Jobs.Storage;

/// <summary>A job's points as the store keeps them. A request that has one set derives from this, and one with several nests it.</summary>
public record StoredDataset
{
    public string? DatasetName { get; init; }

    /// <summary>Earlier comparisons have this in the place of <see cref="DatasetName"/>. It is only read.</summary>
    public string? Name { get; init; }

    public double[]? AlphaX { get; init; }

    public double[]? AlphaP { get; init; }

    public int[]? Labels { get; init; }

    public double[]? Weights { get; init; }

    public static StoredDataset Of(Dataset dataset) => new StoredDataset().Holding(dataset);

    /// <summary>A copy of this record, of its own type, with the points.</summary>
    public StoredDataset Holding(PointSet points) => this with
    {
        DatasetName = points.Source,
        AlphaX = [.. points.Alphas.Select(alpha => alpha.Real)],
        AlphaP = [.. points.Alphas.Select(alpha => alpha.Imaginary)],
    };

    /// <inheritdoc cref="Holding(PointSet)"/>
    public StoredDataset Holding(Dataset dataset) =>
        Holding(dataset.Points) with { Labels = [.. dataset.Labels.Select(label => (int)label)], Weights = dataset.Weights?.ToArray() };

    public PointSet ToPoints() => new(DatasetName ?? Name!, [.. AlphaX!.Zip(AlphaP!, (x, p) => new Complex(x, p))]);

    public Dataset ToDataset() => new(ToPoints(), [.. Labels!.Select(label => (ClassLabel)label)], Weights);
}
