using Qcds.Lab.Figures.Charts;
using ScottPlot;
using SkiaSharp;

namespace Qcds.Lab.Figures.Rendering;

/// <summary>A panel's legend, in rows above the axes, where it can hide no data.</summary>
internal sealed class Legend
{
    private const float SwatchWidth = 22;
    private const float SwatchGap = 5;
    private const float EntryGap = 16;

    private readonly List<(IGrouping<string, Mark> Entry, float Left, int Row)> _entries = [];

    public Legend(IEnumerable<Mark> marks, float width)
    {
        (float left, int row) = (0, 0);
        foreach (IGrouping<string, Mark> entry in marks.Where(mark => mark.Label is not "").GroupBy(mark => mark.Label))
        {
            float entryWidth = SwatchWidth + SwatchGap + Lettering.Small.WidthOf(entry.Key);
            if (left > 0 && left + entryWidth > width)
            {
                (left, row) = (0, row + 1);
            }

            _entries.Add((entry, left, row));
            left += entryWidth + EntryGap;
        }
    }

    public float Height => _entries.Count == 0 ? 0 : ((_entries[^1].Row + 1) * Lettering.Small.LineHeight) + 4;

    public void Draw(SKCanvas canvas, float left, float top)
    {
        float lineHeight = Lettering.Small.LineHeight;
        foreach ((IGrouping<string, Mark> entry, float offset, int row) in _entries)
        {
            float rowTop = top + (row * lineHeight);
            PixelRect swatch = new(left + offset, left + offset + SwatchWidth, rowTop + lineHeight - 3, rowTop + 3);
            foreach (Mark mark in entry.DistinctBy(mark => mark.GetType()))
            {
                DrawSwatch(canvas, mark, swatch);
            }

            Lettering.Small.Draw(canvas, [entry.Key], swatch.Right + SwatchGap, rowTop);
        }
    }

    private static void DrawSwatch(SKCanvas canvas, Mark mark, PixelRect swatch)
    {
        using Paint paint = Paint.NewDisposablePaint();
        Color color = mark.Ink.ToColor();
        if (mark is Points points)
        {
            Drawing.DrawMarker(canvas, paint, swatch.Center, (points with { Size = 8, Ink = points.Ink with { Opacity = 1 } }).ToMarker());
        }
        else if (((mark as Charts.Line)?.Stroke ?? (mark as Rule)?.Stroke) is { } stroke)
        {
            LineStyle style = new() { Color = color, Width = 2, Pattern = stroke.ToPattern() };
            style.Render(canvas, new PixelLine(swatch.LeftCenter, swatch.RightCenter), paint);
        }
        else
        {
            Color fill = mark is Bars ? color : color.WithAlpha((mark as Band)?.Opacity ?? MarkPlotter.StretchOpacity);
            Drawing.FillRectangle(canvas, swatch, paint, new FillStyle { Color = fill });
        }
    }
}
