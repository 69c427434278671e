using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>Histograms as pale steps, so that two can overlap.</summary>
internal static class Histogram
{
    /// <param name="first">The lower edge of the first bin.</param>
    public static Band Outline(double first, double width, IReadOnlyList<double> counts) => new(
        [.. Enumerable.Range(0, 2 * counts.Count).Select(corner => first + (width * ((corner + 1) / 2)))],
        new double[2 * counts.Count],
        [.. counts.SelectMany(count => new[] { count, count })]);

    public static Mark[] WithEdge(Band steps) =>
        [steps, new Line(steps.X, steps.High) { Ink = steps.Ink, Label = steps.Label, Width = 1.4f }];
}
