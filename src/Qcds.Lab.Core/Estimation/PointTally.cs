namespace Qcds.Lab.Core.Estimation;

/// <summary>Shots and ones so far, for each point.</summary>
public sealed class PointTally(int pointCount)
{
    private readonly int[] _shots = new int[pointCount];
    private readonly int[] _ones = new int[pointCount];

    public int PointCount => _shots.Length;

    public long TotalShots { get; private set; }

    public IReadOnlyList<int> Shots => _shots;

    public IReadOnlyList<int> Ones => _ones;

    public void Add(int point, int shots, int ones)
    {
        _shots[point] += shots;
        _ones[point] += ones;
        TotalShots += shots;
    }

    /// <summary>NaN for a point that has no shots yet.</summary>
    public double FractionOnes(int point) => (double)_ones[point] / _shots[point];
}
