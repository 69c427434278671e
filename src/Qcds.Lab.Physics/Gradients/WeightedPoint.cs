using System.Numerics;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Physics.Gradients;

/// <summary>A displacement and what each of its outcomes adds to the accuracy.</summary>
/// <param name="Index">In the user's order; −1 for a lane that only fills its block.</param>
internal readonly record struct WeightedPoint(int Index, Complex Alpha, double WeightOfG, double WeightOfE)
{
    /// <summary>Each class weighs ½, whatever its size.</summary>
    public static WeightedPoint[] Of(Dataset dataset)
    {
        int inB = dataset.Labels.Count(label => label == ClassLabel.B);
        return
        [
            .. dataset.Points.Alphas.Select((alpha, point) => dataset.Labels[point] == ClassLabel.A
                ? new WeightedPoint(point, alpha, 0.5 / (dataset.Count - inB), 0)
                : new WeightedPoint(point, alpha, 0, 0.5 / inB)),
        ];
    }
}
