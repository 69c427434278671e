using System.Numerics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Baselines;

public static class DatasetParts
{
    /// <summary>Positive for class B. An accuracy is ½ + Σ vote × P(the answer is B).</summary>
    public static double Vote(this WeightedPoint point) => point.WeightOfE - point.WeightOfG;

    public static int SmallerClassSize(this Dataset dataset) => dataset.Labels.CountBy(label => label).Min(group => group.Value);

    /// <summary>For each point, how many of its class come before it.</summary>
    public static int[] RanksInClass(this Dataset dataset)
    {
        int[] seen = new int[2];
        return [.. dataset.Labels.Select(label => seen[(int)label]++)];
    }

    public static Dataset Subset(this Dataset dataset, IEnumerable<int> points, string suffix = "")
    {
        int[] chosen = [.. points];
        return new Dataset(
            new PointSet(dataset.Points.Source + suffix, [.. chosen.Select(point => dataset.Points.Alphas[point])]),
            [.. chosen.Select(point => dataset.Labels[point])]);
    }

    /// <summary>The first points of each class, or all that it has.</summary>
    public static Dataset First(this Dataset dataset, int perClass)
    {
        int[] ranks = dataset.RanksInClass();
        return dataset.Subset(Enumerable.Range(0, dataset.Count).Where(point => ranks[point] < perClass));
    }

    public static Dataset Shifted(this Dataset dataset, Complex offset, string suffix = "") =>
        new(new PointSet(dataset.Points.Source + suffix, [.. dataset.Points.Alphas.Select(alpha => alpha + offset)]), dataset.Labels);

    /// <summary>A few weighted points that stand in for the dataset during a search.</summary>
    public static WeightedPoint[] StandIns(this Dataset dataset, int count) =>
        Coreset.Of(WeightedPoint.Of(dataset.First(32 * count)), count, count);

    public static double Radius(this Dataset dataset) => dataset.Points.Alphas.Max(alpha => alpha.Magnitude);
}
