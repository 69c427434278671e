using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Figures.Charts;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>The outcomes of a sweep over its own axes: a curve for one, and a map for two, with the first axis upwards.</summary>
public static class SweepFigure
{
    private const string Title = "Outcome of the sweep";
    private const int MapPixels = 600;

    /// <param name="axes">The last runs fastest through the tally's points. Values may come in any order and spacing.</param>
    public static Figure Of(IReadOnlyList<(Axis Axis, IReadOnlyList<double> Values)> axes, PointTally tally)
    {
        // An axis with one value has no extent to draw.
        var varied = axes.Where(axis => axis.Values.Count > 1).DefaultIfEmpty(axes[^1]).ToList();
        if (varied is [var only])
        {
            double margin = only.Values.Count > 1 ? 0.02 * (only.Values.Max() - only.Values.Min()) : 1;
            Axis range = only.Axis with { Min = only.Values.Min() - margin, Max = only.Values.Max() + margin };
            return OutcomeFigures.Curve(Title, range, point => only.Values[point], tally);
        }

        ((double Min, double Max) y, int[] rows) = Cells(axes[0].Values);
        ((double Min, double Max) x, int[] columns) = Cells(axes[1].Values);
        double[,] image = new double[MapPixels, MapPixels];
        for (int row = 0; row < MapPixels; row++)
        {
            for (int column = 0; column < MapPixels; column++)
            {
                image[row, column] = tally.FractionOnes((rows[row] * axes[1].Values.Count) + columns[column]);
            }
        }

        HeatMap map = new(image, x, y, new ColorScale(OutcomeFigures.FractionOfOnes, 0, 1));
        Panel panel = new(axes[1].Axis with { Min = x.Min, Max = x.Max }, axes[0].Axis with { Min = y.Min, Max = y.Max }, map);
        return new Figure(Title, panel with { Height = 460 });
    }

    /// <summary>The axis's extent, and for each pixel along it the index of the nearest value.</summary>
    private static ((double Min, double Max) Extent, int[] Nearest) Cells(IReadOnlyList<double> values)
    {
        int[] order = [.. Enumerable.Range(0, values.Count).OrderBy(index => values[index])];
        double min = values[order[0]] - ((values[order[1]] - values[order[0]]) / 2);
        double max = values[order[^1]] + ((values[order[^1]] - values[order[^2]]) / 2);
        int[] nearest = new int[MapPixels];
        for (int pixel = 0, rank = 0; pixel < MapPixels; pixel++)
        {
            double centre = min + ((max - min) * (pixel + 0.5) / MapPixels);
            while (rank + 1 < order.Length && centre > (values[order[rank]] + values[order[rank + 1]]) / 2)
            {
                rank++;
            }

            nearest[pixel] = order[rank];
        }

        return ((min, max), nearest);
    }
}
