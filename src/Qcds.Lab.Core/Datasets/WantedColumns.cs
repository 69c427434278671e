namespace Qcds.Lab.Core.Datasets;

/// <summary>What is read of a file beside its points. A column that is not wanted may hold anything.</summary>
/// <param name="Labels">They are then required.</param>
/// <param name="Weights">They are optional.</param>
internal sealed record WantedColumns(bool Labels, bool Weights)
{
    public static WantedColumns Points { get; } = new(Labels: false, Weights: false);

    public static WantedColumns WeightedPoints { get; } = new(Labels: false, Weights: true);

    public static WantedColumns All { get; } = new(Labels: true, Weights: true);
}
