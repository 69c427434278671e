namespace Qcds.Lab.Core.Datasets;

/// <summary>Outcome 0 (g) predicts A, and 1 (e) predicts B.</summary>
public enum ClassLabel
{
    A = 0,
    B = 1,
}

/// <summary>Points with their classes, and optionally with what each counts for within its class. Neither class is empty.</summary>
public sealed class Dataset
{
    public Dataset(PointSet points, IReadOnlyList<ClassLabel> labels, IReadOnlyList<double>? weights = null)
    {
        if (labels.Count != points.Count)
        {
            throw new BadInputException(points.Source, $"there are {labels.Count} labels for {points.Count} points.");
        }

        foreach (ClassLabel label in Enum.GetValues<ClassLabel>())
        {
            if (!labels.Contains(label))
            {
                throw new BadInputException(
                    $"{points.Source} column label", $"class {label} has no points. An accuracy needs at least 1 point in each class.");
            }
        }

        if (weights is not null)
        {
            if (weights.Count != points.Count)
            {
                throw new BadInputException(points.Source, $"there are {weights.Count} weights for {points.Count} points.");
            }

            PointWeights.Check(weights, labels, point => $"{points.RowName(point)}, weight");
        }

        Points = points;
        Labels = [.. labels];
        Weights = weights?.ToArray();
        RelativeWeights = PointWeights.Relative(Weights, Labels);
    }

    public PointSet Points { get; }

    public IReadOnlyList<ClassLabel> Labels { get; }

    /// <summary>As the user gave them; null if there were none.</summary>
    public IReadOnlyList<double>? Weights { get; }

    /// <summary>Each weight over the largest of its class, so that no sum of them overflows. All are 1 without weights.</summary>
    public IReadOnlyList<double> RelativeWeights { get; }

    public int Count => Points.Count;

    public IEnumerable<int> MembersOf(ClassLabel label) => Enumerable.Range(0, Count).Where(point => Labels[point] == label);

    /// <summary>The sum of a class's <see cref="RelativeWeights"/>.</summary>
    public double WeightOf(ClassLabel label) => MembersOf(label).Sum(point => RelativeWeights[point]);

    /// <summary>How many points of equal weight would fix a mean as well as this class does: (Σw)² / Σw².</summary>
    public double EffectiveCount(ClassLabel label) =>
        Math.Pow(WeightOf(label), 2) / MembersOf(label).Sum(point => RelativeWeights[point] * RelativeWeights[point]);

    /// <param name="values">One for each point of either class.</param>
    public double MeanOf(ClassLabel label, IReadOnlyList<double> values) =>
        MembersOf(label).Sum(point => RelativeWeights[point] * values[point]) / WeightOf(label);

    /// <summary>½ + ½ (pB − pA) for exact probabilities of outcome 1, one a point. Each class weighs the same.</summary>
    public double Accuracy(IReadOnlyList<double> probabilityOfOne) =>
        0.5 + (0.5 * (MeanOf(ClassLabel.B, probabilityOfOne) - MeanOf(ClassLabel.A, probabilityOfOne)));

    /// <param name="suffix">Is added to the name.</param>
    public Dataset Subset(IEnumerable<int> points, string suffix = "")
    {
        int[] chosen = [.. points];
        return new Dataset(
            new PointSet(Points.Source + suffix, [.. chosen.Select(point => Points.Alphas[point])]),
            [.. chosen.Select(point => Labels[point])],
            Weights is null ? null : [.. chosen.Select(point => Weights[point])]);
    }

    /// <summary>Without the rows that have no weight.</summary>
    public Dataset WithoutZeroWeights() =>
        Weights is null ? this : Subset(Enumerable.Range(0, Count).Where(point => RelativeWeights[point] > 0));

    /// <summary>
    /// The same task, for whatever splits or samples the rows. Rows of no weight are left out. Small whole weights become repeated
    /// rows, so that a seed holds out the same points as it would of a file that lists them so.
    /// </summary>
    public Dataset ForLearning()
    {
        const int MostMeanRepeats = 4;
        if (Weights is not { } weights)
        {
            return this;
        }

        if (!weights.All(double.IsInteger) || weights.Sum() > Math.Min(MostMeanRepeats * Count, Limits.MaxPoints))
        {
            return WithoutZeroWeights();
        }

        Dataset listed = Subset(Enumerable.Range(0, Count).SelectMany(point => Enumerable.Repeat(point, (int)weights[point])));
        return new Dataset(listed.Points, listed.Labels);
    }
}
