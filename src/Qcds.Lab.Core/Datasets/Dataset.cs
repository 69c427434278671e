namespace Qcds.Lab.Core.Datasets;

/// <summary>Outcome 0 (g) predicts A, and 1 (e) predicts B.</summary>
public enum ClassLabel
{
    A = 0,
    B = 1,
}

/// <summary>Points with their classes. Neither class is empty.</summary>
public sealed class Dataset
{
    public Dataset(PointSet points, IReadOnlyList<ClassLabel> labels)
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

        Points = points;
        Labels = [.. labels];
    }

    public PointSet Points { get; }

    public IReadOnlyList<ClassLabel> Labels { get; }

    public int Count => Points.Count;

    /// <summary>½ + ½ (pB − pA) for exact probabilities of outcome 1, one a point. Each class weighs the same.</summary>
    public double Accuracy(IReadOnlyList<double> probabilityOfOne)
    {
        double MeanOf(ClassLabel label) => probabilityOfOne.Where((_, point) => Labels[point] == label).Average();
        return 0.5 + (0.5 * (MeanOf(ClassLabel.B) - MeanOf(ClassLabel.A)));
    }
}
