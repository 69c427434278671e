namespace Qcds.Lab.Core.Datasets;

/// <summary>Lays points end to end, each as long as its weight, so that evenly spread places draw by weight.</summary>
public sealed class WeightedDraw
{
    private readonly int[] _members;
    private readonly double[] _ends;

    /// <param name="members">Of one class.</param>
    public WeightedDraw(Dataset dataset, IEnumerable<int> members)
        : this(dataset.RelativeWeights, members)
    {
    }

    private WeightedDraw(IReadOnlyList<double> relativeWeights, IEnumerable<int> members)
    {
        double total = 0;
        _members = [.. members.Where(point => relativeWeights[point] > 0)];
        _ends = [.. _members.Select(point => total += relativeWeights[point])];
    }

    /// <summary>Among all points, whatever their classes.</summary>
    public static WeightedDraw Of(IReadOnlyList<double> weights)
    {
        // Taken over the largest, so that their sum cannot overflow.
        double largest = weights.Max();
        return new WeightedDraw([.. weights.Select(weight => weight / largest)], Enumerable.Range(0, weights.Count));
    }

    /// <param name="place">From 0 up to 1.</param>
    public int At(double place)
    {
        int found = Array.BinarySearch(_ends, place * _ends[^1]);
        return _members[Math.Min(found >= 0 ? found + 1 : ~found, _members.Length - 1)];
    }
}
