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

    public static double SmallerEffectiveSize(this Dataset dataset) => Enum.GetValues<ClassLabel>().Min(dataset.EffectiveCount);

    /// <summary>For each point, how many of its class come before it.</summary>
    public static int[] RanksInClass(this Dataset dataset)
    {
        int[] seen = new int[2];
        return [.. dataset.Labels.Select(label => seen[(int)label]++)];
    }

    /// <summary>
    /// A fair sample of this many points of each class, or all that it has. Without weights it is the first ones. With weights the first
    /// ones might miss the few that matter, so the sample is drawn by weight, and a point then weighs as often as it was drawn.
    /// </summary>
    public static Dataset First(this Dataset dataset, int perClass)
    {
        if (dataset.Weights is null)
        {
            int[] ranks = dataset.RanksInClass();
            return dataset.Subset(Enumerable.Range(0, dataset.Count).Where(point => ranks[point] < perClass));
        }

        IEnumerable<KeyValuePair<int, double>> Sample(ClassLabel label)
        {
            WeightedDraw draw = new(dataset, dataset.MembersOf(label));
            return dataset.MembersOf(label).Count() <= perClass
                ? dataset.MembersOf(label).Select(point => KeyValuePair.Create(point, dataset.RelativeWeights[point]))
                : Enumerable.Range(0, perClass).AggregateBy(place => draw.At((place + 0.5) / perClass), 0.0, (times, _) => times + 1);
        }

        KeyValuePair<int, double>[] drawn = [.. Enum.GetValues<ClassLabel>().SelectMany(Sample).OrderBy(point => point.Key)];
        Dataset sample = dataset.Subset(drawn.Select(point => point.Key));
        return new Dataset(sample.Points, sample.Labels, [.. drawn.Select(point => point.Value)]);
    }

    public static Dataset Shifted(this Dataset dataset, Complex offset, string suffix = "") => new(
        new PointSet(dataset.Points.Source + suffix, [.. dataset.Points.Alphas.Select(alpha => alpha + offset)]),
        dataset.Labels,
        dataset.Weights);

    /// <summary>A few weighted points that stand in for the dataset during a search.</summary>
    public static WeightedPoint[] ToCoreset(this Dataset dataset, int count) =>
        Coreset.Of(WeightedPoint.Of(dataset.First(32 * count)), count, count);

    public static double Radius(this Dataset dataset) => dataset.Points.Alphas.Max(alpha => alpha.Magnitude);
}
