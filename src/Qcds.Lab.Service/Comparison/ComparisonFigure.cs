using Qcds.Lab.Figures.Charts;
using static Qcds.V1.Comparison.Types;

namespace Qcds.Lab.Service.Comparison;

/// <summary>Each protocol's accuracy as a bar from chance, the best at the top.</summary>
public static class ComparisonFigure
{
    private const int RowHeight = 26;

    public static Figure Of(V1.Comparison comparison)
    {
        Result[] rows = [.. comparison.Results.OrderByDescending(row => row.Accuracy)];
        double lowest = Math.Min(0.5, rows.Min(row => row.Accuracy - row.AccuracyError));
        double highest = Math.Max(0.55, rows.Max(row => row.Accuracy + row.AccuracyError));
        double span = highest - lowest;
        IEnumerable<Mark> bars = rows.Index().GroupBy(row => row.Item.Standing).OrderBy(group => group.Key).Select(group =>
            new Bars([.. group.Select(row => (double)row.Index)], [.. group.Select(row => row.Item.Accuracy)])
            {
                Errors = [.. group.Select(row => row.Item.AccuracyError)],
                IsHorizontal = true,
                Label = Look(group.Key).Label,
                Ink = Look(group.Key).Ink,
            });
        IEnumerable<Mark> values = rows.Select((row, index) =>
            new Note(Math.Max(0.5, row.Accuracy + row.AccuracyError) + (0.015 * span), index, $"{row.Accuracy:F3}")
            { StartsAtX = true, Ink = Ink.Black });
        Panel panel = new(
            new Axis("single-shot accuracy (0.5 is chance)") { Min = lowest, Max = highest + (0.11 * span) },
            new Axis("") { Categories = [.. rows.Select(row => row.Protocol)] },
            [.. bars, .. values])
        { Height = RowHeight * (rows.Length + 1) };
        return new Figure($"Sensors compared on {comparison.Problem}", panel) { Subtitle = Provenance(comparison) };
    }

    /// <summary>Which of the results, if any, came from real instruments.</summary>
    public static string Provenance(V1.Comparison comparison) =>
        comparison.Results.Where(row => !row.Simulated).Select(row => row.Protocol).ToArray() is [_, ..] measured
            ? $"Measured: {string.Join(", ", measured)}. All others are simulated."
            : "Simulated, not measured.";

    private static (string Label, Ink Ink) Look(Standing standing) => standing switch
    {
        Standing.Qcds => ("QCDS", Ink.Blue),
        Standing.Demonstrated => ("demonstrated sensors", Ink.Vermilion),
        Standing.Idealised => ("idealised sensors", Ink.Sky),
        Standing.Bound => ("single-mode bounds", Ink.Grey),
        _ => ("proposed sensors", Ink.Green),
    };
}
