using System.Numerics;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training.Search;

/// <summary>
/// Stands in for many points with few, for the search. A circuit's response is smooth, so close neighbours of one class can merge
/// into their centre of weight. Unlike a random subset this loses almost nothing, and gives nothing to overfit.
/// </summary>
public static class Coreset
{
    /// <summary>A lighter point counts for nothing, and could not move a centre far enough to split its cell.</summary>
    private const double LeastWeight = 1e-13;

    /// <summary>Splits the most spread-out cell in two, again and again. Points that coincide are never parted.</summary>
    /// <param name="spread">Beyond <paramref name="least"/> cells, the points may lie this far from theirs, in root mean square.</param>
    public static WeightedPoint[] Of(IReadOnlyList<WeightedPoint> points, int least, int most, double spread = 0)
    {
        List<Cell> cells =
        [
            .. points.Where(point => point.WeightOfG + point.WeightOfE > LeastWeight)
                .GroupBy(point => point.WeightOfE > 0)
                .Select(members => new Cell([.. members])),
        ];

        // A block costs the same however full it is.
        bool WantsMore() => cells.Count < least || cells.Count % PulseModel.Lanes != 0 || cells.Sum(cell => cell.Spread) > spread * spread;
        while (cells.Count < most && WantsMore() && cells.MaxBy(cell => cell.Spread) is { Spread: > 1e-14 } widest)
        {
            cells.Remove(widest);
            cells.AddRange(widest.Split());
        }

        return
        [
            .. cells.Select((cell, index) =>
                new WeightedPoint(
                    index, cell.Centre, cell.Members.Sum(point => point.WeightOfG), cell.Members.Sum(point => point.WeightOfE))),
        ];
    }

    private sealed class Cell
    {
        public Cell(WeightedPoint[] members)
        {
            Members = members;

            // Taken from a member, so that rounding cannot move a lone point beyond the device's reach.
            Centre = members[0].Alpha + (Sum(alpha => alpha - members[0].Alpha) / Sum(_ => 1));
            Spread = Sum(alpha => (alpha - Centre) * Complex.Conjugate(alpha - Centre)).Real;
        }

        public WeightedPoint[] Members { get; }

        public Complex Centre { get; }

        /// <summary>The weighted sum of squared distances from the centre.</summary>
        public double Spread { get; }

        /// <summary>Cuts through the centre, across the longest axis.</summary>
        public IEnumerable<Cell> Split()
        {
            Complex ontoAxis = Complex.FromPolarCoordinates(1, -Sum(alpha => (alpha - Centre) * (alpha - Centre)).Phase / 2);
            return Members.GroupBy(point => ((point.Alpha - Centre) * ontoAxis).Real > 0).Select(half => new Cell([.. half]));
        }

        private Complex Sum(Func<Complex, Complex> of) =>
            Members.Aggregate(Complex.Zero, (sum, point) => sum + ((point.WeightOfG + point.WeightOfE) * of(point.Alpha)));
    }
}
