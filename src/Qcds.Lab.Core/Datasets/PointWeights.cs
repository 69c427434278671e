namespace Qcds.Lab.Core.Datasets;

/// <summary>The rules for a dataset's weights. Only their ratios within a class matter.</summary>
internal static class PointWeights
{
    /// <param name="labels">Empty for points without classes.</param>
    /// <param name="fieldOf">Names a point's weight in a message.</param>
    public static void Check(IReadOnlyList<double> weights, IReadOnlyList<ClassLabel> labels, Func<int, string> fieldOf)
    {
        foreach ((int point, double weight) in weights.Index())
        {
            if (!double.IsFinite(weight) || weight < 0)
            {
                throw new BadInputException(fieldOf(point), $"{weight} is not a weight, which must be a finite number of at least 0.");
            }
        }

        if (labels.Count == 0 && weights.All(weight => weight == 0))
        {
            throw new BadInputException(fieldOf(0), "the weight is 0 here and in every other row. At least one must be above 0.");
        }

        foreach (IGrouping<ClassLabel, int> members in Enumerable.Range(0, labels.Count).GroupBy(point => labels[point]))
        {
            if (members.All(point => weights[point] == 0))
            {
                throw new BadInputException(
                    fieldOf(members.First()),
                    $"the weight is 0 here and in every other row of class {members.Key}. Each class needs a weight above 0.");
            }
        }
    }

    public static double[] Relative(IReadOnlyList<double>? weights, IReadOnlyList<ClassLabel> labels)
    {
        if (weights is null)
        {
            return [.. labels.Select(_ => 1.0)];
        }

        double[] largest = [.. Enum.GetValues<ClassLabel>().Select(label => weights.Where((_, point) => labels[point] == label).Max())];
        return [.. weights.Select((weight, point) => weight / largest[(int)labels[point]])];
    }
}
