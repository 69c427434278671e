using System.Numerics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Fock;

namespace Qcds.Lab.Physics.Gradients;

/// <summary>A displacement and what each of its outcomes adds to the accuracy.</summary>
/// <param name="Index">In the user's order; −1 for a lane that only fills its block.</param>
public readonly record struct WeightedPoint(int Index, Complex Alpha, double WeightOfG, double WeightOfE)
{
    /// <summary>Points that together weigh as much as this one.</summary>
    public IEnumerable<WeightedPoint> Copies(int count) =>
        Enumerable.Repeat(this with { WeightOfG = WeightOfG / count, WeightOfE = WeightOfE / count }, count);

    /// <summary>Sixteen to a block, the largest |α| first, so that the inner blocks get by with shorter series.</summary>
    public static IEnumerable<WeightedPoint[]> InBlocks(IEnumerable<WeightedPoint> points) =>
        points.OrderByDescending(point => point.Alpha.Magnitude).Chunk(ComplexLanes.Count).Select(Filled);

    public static WeightedPoint[] Filled(WeightedPoint[] points) =>
        [.. points, .. Enumerable.Repeat(new WeightedPoint(-1, 0, 0, 0), ComplexLanes.Count - points.Length)];

    /// <summary>Each class weighs ½, whatever its size, and its points share that by their weights.</summary>
    public static WeightedPoint[] Of(Dataset dataset)
    {
        (double ofA, double ofB) = (dataset.WeightOf(ClassLabel.A), dataset.WeightOf(ClassLabel.B));
        return
        [
            .. dataset.Points.Alphas.Select((alpha, point) => dataset.Labels[point] == ClassLabel.A
                ? new WeightedPoint(point, alpha, 0.5 * dataset.RelativeWeights[point] / ofA, 0)
                : new WeightedPoint(point, alpha, 0, 0.5 * dataset.RelativeWeights[point] / ofB)),
        ];
    }
}
