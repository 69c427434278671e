using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>A listening against time: the share of class B or, without a confusion to undo, the fraction of ones.</summary>
public static class ShareFigure
{
    private const int MostPlaces = 120;

    /// <summary>With it the share is the fraction of ones.</summary>
    private static readonly Confusion Unconfused = new(0, 0, 1, 0);

    /// <param name="batches">In order, with their times in Unix seconds.</param>
    public static Figure Of(IReadOnlyList<(double Start, double End, int Shots, int Ones)> batches, Confusion? confusion)
    {
        // Neighbours are added up rather than left out, so that a short burst of signals still shows.
        int perPlace = (batches.Count + MostPlaces - 1) / MostPlaces;
        Confusion rates = confusion ?? Unconfused;
        ShareEstimate Estimate(IReadOnlyList<(double Start, double End, int Shots, int Ones)> some) =>
            ShareEstimate.From(some.Sum(batch => (long)batch.Ones), some.Sum(batch => (long)batch.Shots), rates)!;
        (double Time, ShareEstimate Share)[] places =
            [.. batches.Chunk(perPlace).Select(some => ((some[0].Start + some[^1].End) / 2, Estimate(some)))];
        ShareEstimate all = Estimate(batches);

        double[] span = [batches[0].Start, batches[^1].End];
        double[] reach =
        [
            all.IntervalLow,
            all.IntervalHigh,
            places.Min(place => place.Share.ShareB - place.Share.ShotNoiseError),
            places.Max(place => place.Share.ShareB + place.Share.ShotNoiseError),
        ];
        double margin = 0.25 * (reach.Max() - reach.Min());
        string name = confusion is null ? "fraction of ones" : "share of class B";
        Axis up = new(name) { Min = reach.Min() - margin, Max = reach.Max() + margin };
        string overall = $"all shots: {all.ShareB:F4} ± {all.Error:F4}, with its 95% interval".Replace('-', '−');
        double[] pureClasses = [0, 1];
        Mark[] marks =
        [
            .. pureClasses.Where(edge => edge > up.Min && edge < up.Max).Select(edge => new Rule(edge) { Ink = Ink.Grey }),
            new Band(span, [all.IntervalLow, all.IntervalLow], [all.IntervalHigh, all.IntervalHigh]) { Label = overall },
            new Line(span, [all.ShareB, all.ShareB]) { Label = overall },
            new Points([.. places.Select(place => place.Time)], [.. places.Select(place => place.Share.ShareB)])
            {
                Errors = [.. places.Select(place => place.Share.ShotNoiseError)],
                Ink = Ink.Vermilion,
                Label = $"{(perPlace == 1 ? "each batch" : $"{perPlace:N0} batches each")}, ± shot noise",
            },
        ];
        Axis across = new("time", "UTC") { Min = span[0], Max = span[1], Scale = AxisScale.Time };
        return new Figure($"The {name} against time", new Panel(across, up, marks));
    }
}
