using Qcds.Lab.Figures.Charts;
using ScottPlot;
using ScottPlot.Plottables;

namespace Qcds.Lab.Figures.Rendering;

/// <summary>Adds a panel's marks to a plot.</summary>
internal sealed class MarkPlotter(Plot plot, Panel panel)
{
    public const double StretchOpacity = 0.13;

    public void Add(Mark mark)
    {
        Color color = mark.Ink.ToColor();
        switch (mark)
        {
            case Charts.Line line when Finite(line.X, line.Y) is { Length: > 0 } places:
                Scatter curve = plot.Add.ScatterLine(places.Select(place => place.At).ToArray(), color);
                (curve.LineWidth, curve.LinePattern) = (line.Width, line.Stroke.ToPattern());
                break;
            case Points points:
                AddPoints(points);
                break;
            case Band band when Finite(band.X, band.Low).Concat(Finite(band.X, band.High).Reverse()).ToArray() is { Length: > 2 } outline:
                Polygon area = plot.Add.Polygon([.. outline.Select(place => place.At)]);
                (area.FillColor, area.LineWidth) = (color.WithAlpha(band.Opacity), 0);
                break;
            case Bars bars:
                AddBars(bars);
                break;
            case HeatMap map:
                Heatmap image = plot.Add.Heatmap(map.Values);
                (image.Colormap, image.ManualRange) = (map.Scale.ToColormap(), new ScottPlot.Range(map.Scale.Min, map.Scale.Max));
                image.FlipVertically = true;
                image.Rectangle = new CoordinateRect(map.X.Min, map.X.Max, map.Y.Min, map.Y.Max);
                break;
            case Rule rule:
                AxisLine across = rule.IsVertical
                    ? plot.Add.VerticalLine(panel.X.Place(rule.Value))
                    : plot.Add.HorizontalLine(panel.Y.Place(rule.Value));
                (across.Color, across.LineWidth, across.LinePattern) = (color, 1.3f, rule.Stroke.ToPattern());
                break;
            case Stretch stretch:
                plot.Add.HorizontalSpan(panel.X.Place(stretch.From), panel.X.Place(stretch.To), color.WithAlpha(StretchOpacity)).LineWidth =
                    0;
                break;
            case Note note:
                Text text = plot.Add.Text(Typefaces.Drawable(note.Text), panel.X.Place(note.X), panel.Y.Place(note.Y));
                (text.LabelFontSize, text.LabelFontColor) = (Lettering.Small.Size, color);
                text.LabelAlignment = note.StartsAtX ? Alignment.MiddleLeft : Alignment.MiddleCenter;
                break;
        }
    }

    private (int Index, Coordinates At)[] Finite(IReadOnlyList<double> x, IReadOnlyList<double> y) =>
    [
        .. Enumerable.Range(0, x.Count)
            .Select(index => (Index: index, At: new Coordinates(panel.X.Place(x[index]), panel.Y.Place(y[index]))))
            .Where(place => place.At.AreReal),
    ];

    private void AddPoints(Points points)
    {
        (int Index, Coordinates At)[] places = Finite(points.X, points.Y);
        (int Index, Coordinates At)[] uncertain =
            [.. places.Where(place => points.Errors.ElementAtOrDefault(place.Index) is > 0 and < double.PositiveInfinity)];
        if (uncertain.Length > 0)
        {
            // On a logarithmic axis a bar that reaches zero has no lower end, so it is mirrored from the upper one.
            double End(int index, int sign) => panel.Y.Place(points.Y[index] + (sign * points.Errors[index]));
            double[] Reach(int sign) => [.. uncertain.Select(place => sign * (End(place.Index, sign) - place.At.Y))];
            (double[] x, double[] y) = ([.. uncertain.Select(place => place.At.X)], [.. uncertain.Select(place => place.At.Y)]);
            double[] up = Reach(1);
            double[] down = [.. Reach(-1).Select((reach, index) => double.IsFinite(reach) ? reach : up[index])];
            plot.Add.Plottable(new ErrorBar(x, y, null, null, up, down)
            {
                Color = points.Ink.ToColor().WithAlpha(0.7),
                CapSize = 0,
            });
        }

        if (places.Length > 0)
        {
            plot.Add.Plottable(new ShadedMarkers(points, places));
        }
    }

    private void AddBars(Bars bars) => plot.Add.Bars(
        Enumerable.Range(0, bars.Values.Count).Where(index => double.IsFinite(bars.Values[index])).Select(index => new Bar
        {
            Position = bars.Positions[index],
            Value = (bars.IsHorizontal ? panel.X : panel.Y).Place(bars.Values[index]),
            Error = bars.Errors.ElementAtOrDefault(index),
            ErrorSize = bars.Thickness / 6,
            Size = bars.Thickness,
            FillColor = bars.Ink.ToColor(),
            LineWidth = bars.Errors.Count > 0 ? 1 : 0,
            LineColor = Ink.Black.ToColor(),
            Orientation = bars.IsHorizontal ? Orientation.Horizontal : Orientation.Vertical,
        }).ToArray());

    /// <summary>The library's markers have one colour a series.</summary>
    private sealed class ShadedMarkers(Points points, (int Index, Coordinates At)[] places) : IPlottable
    {
        public bool IsVisible { get; set; } = true;

        public IAxes Axes { get; set; } = new Axes();

        public IEnumerable<LegendItem> LegendItems => [];

        public AxisLimits GetAxisLimits() => new(places.Select(place => place.At));

        public void Render(RenderPack rp)
        {
            MarkerStyle style = points.ToMarker();
            foreach ((int index, Coordinates at) in places)
            {
                if (points.Shading is var (values, scale))
                {
                    style.FillColor = scale.ToColormap().GetColor((values[index] - scale.Min) / (scale.Max - scale.Min));
                }

                Drawing.DrawMarker(rp.Canvas, rp.Paint, Axes.GetPixel(at), style);
            }
        }
    }
}
