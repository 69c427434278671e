namespace Qcds.Lab.Core.Datasets;

/// <summary>Lays some points of one class end to end, each as long as its weight, so that evenly spread places draw by weight.</summary>
public sealed class WeightedDraw
{
    private readonly int[] _members;
    private readonly double[] _ends;

    public WeightedDraw(Dataset dataset, IEnumerable<int> members)
    {
        double total = 0;
        _members = [.. members.Where(point => dataset.RelativeWeights[point] > 0)];
        _ends = [.. _members.Select(point => total += dataset.RelativeWeights[point])];
    }

    /// <param name="place">From 0 up to 1.</param>
    public int At(double place)
    {
        int found = Array.BinarySearch(_ends, place * _ends[^1]);
        return _members[Math.Min(found >= 0 ? found + 1 : ~found, _members.Length - 1)];
    }
}
