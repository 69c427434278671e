using Qcds.Lab.Figures.Charts;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Qcds.Lab.Figures.Rendering;

/// <summary>One panel as a plot. It says how much room its labels need, and draws into the area that it is then given.</summary>
internal sealed class PanelPlot : IDisposable
{
    private const float NameRoom = 27;
    private const float TickRoom = 9;
    private const float ColorBarWidth = 12;
    private const float ColorBarGap = 10;

    private readonly Plot _plot = new();
    private readonly Tick[] _yTicks;
    private readonly ColorScale? _colors;
    private readonly Tick[] _colorTicks;
    private readonly (double Min, double Max) _x;
    private readonly (double Min, double Max) _y;

    public PanelPlot(Panel panel)
    {
        Panel = panel;
        MarkPlotter plotter = new(_plot, panel);
        foreach (Mark mark in panel.Marks)
        {
            plotter.Add(mark);
        }

        ExpandingAxisLimits data = new();
        foreach (IPlottable plottable in _plot.GetPlottables())
        {
            data.Expand(plottable.GetAxisLimits());
        }

        (_x, _y) = (RangeOf(panel.X, data.Left, data.Right, 0.03), RangeOf(panel.Y, data.Bottom, data.Top, 0.06));
        if (panel.IsSquare)
        {
            double half = Math.Max(_x.Max - _x.Min, _y.Max - _y.Min) / 2;
            (double, double) Widened((double Min, double Max) range) =>
                (((range.Min + range.Max) / 2) - half, ((range.Min + range.Max) / 2) + half);
            (_x, _y) = (Widened(_x), Widened(_y));
        }

        _yTicks = Ticks.For(panel.Y, _y.Min, _y.Max, Math.Max(panel.Height / 36.0, 4));
        _colors = panel.Marks.Select(mark => (mark as HeatMap)?.Scale ?? (mark as Points)?.Shading?.Scale)
            .FirstOrDefault(scale => scale is { Label: not "" });
        _colorTicks = _colors is null ? [] : Ticks.For(new Axis(""), _colors.Min, _colors.Max, 7);
    }

    public Panel Panel { get; }

    public float LeftRoom => NameRoom + TickRoom + Widest(_yTicks);

    public float RightRoom => _colors is null ? 18 : ColorBarGap + ColorBarWidth + TickRoom + Widest(_colorTicks) + NameRoom + ColorBarGap;

    public float BottomRoom => Panel.X.IsBare ? 8 : Panel.X.Label is "" ? 30 : 52;

    public void Draw(SKCanvas canvas, SKRect area, float leftRoom)
    {
        // Long labels need more room, and how long they are shows only once there are some.
        Tick[] xTicks = Ticks.For(Panel.X with { IsBare = false }, _x.Min, _x.Max, area.Width / 60);
        double most = area.Width / Math.Max(Panel.IsSquare ? 36 : 60, Widest(xTicks) + 14);
        xTicks = Ticks.For(Panel.X, _x.Min, _x.Max, most);
        Style(_plot.Axes.Bottom, xTicks);
        Style(_plot.Axes.Left, Panel.IsSquare ? Ticks.For(Panel.Y, _y.Min, _y.Max, most) : _yTicks);
        bool downward = Panel.Y.Categories.Count > 0;
        _plot.Axes.SetLimits(_x.Min, _x.Max, downward ? _y.Max : _y.Min, downward ? _y.Min : _y.Max);
        _plot.Axes.FrameColor(Ink.Grey.ToColor());
        _plot.Grid.MajorLineColor = new Ink(0xE9ECF0).ToColor();
        _plot.Grid.YAxisStyle.IsVisible = !downward;
        _plot.FigureBackground.Color = Colors.Transparent;
        _plot.Layout.Fixed(new PixelPadding(leftRoom, RightRoom, BottomRoom, 8));

        // Left to itself the library clears the whole canvas, and draws everything twice.
        _plot.RenderManager.ClearCanvasBeforeEachRender = false;
        _plot.RenderManager.RenderFinished += (_, _) => _plot.RenderManager.EnableRendering = false;
        _plot.Render(canvas, new PixelRect(area.Left - leftRoom, area.Right + RightRoom, area.Bottom + BottomRoom, area.Top - 8));

        if (!Panel.X.IsBare)
        {
            Lettering.AxisName.Draw(canvas, [Panel.X.Label], area.MidX - (Lettering.AxisName.WidthOf(Panel.X.Label) / 2), area.Bottom + 26);
        }

        // Names line up down a column, unless that would part one from its numbers.
        DrawUpright(canvas, Panel.Y.Label, area.Left - (leftRoom > LeftRoom + 30 ? LeftRoom : leftRoom) + 2, area.MidY);
        DrawColorBar(canvas, area);
    }

    public void Dispose() => _plot.Dispose();

    private static float Widest(Tick[] ticks) =>
        MathF.Ceiling(ticks.Select(tick => Lettering.Small.WidthOf(tick.Label)).DefaultIfEmpty().Max());

    private static (double Min, double Max) RangeOf(Axis axis, double low, double high, double margin)
    {
        if (axis.Categories.Count > 0)
        {
            return (-0.6, axis.Categories.Count - 0.4);
        }

        (low, high) = double.IsFinite(low + high) ? (low, high) : (0, 1);
        (double? min, double? max) = (axis.Min is { } least ? axis.Place(least) : null, axis.Max is { } most ? axis.Place(most) : null);
        double span = (max ?? high) - (min ?? low);
        double pad = span > 1e-12 * Math.Abs(low) ? span * margin : axis.Scale == AxisScale.Time ? 60 : low == 0 ? 1 : 0.05 * Math.Abs(low);
        return (min ?? Math.Min(low, max ?? low) - pad, max ?? Math.Max(high, min ?? high) + pad);
    }

    private static void Style(IAxis axis, Tick[] ticks)
    {
        axis.TickGenerator = new NumericManual(ticks);
        (axis.TickLabelStyle.FontSize, axis.TickLabelStyle.ForeColor) = (Lettering.Small.Size, Ink.Black.ToColor());
        axis.MajorTickStyle.Color = axis.MinorTickStyle.Color = Ink.Grey.ToColor();
    }

    private static void DrawUpright(SKCanvas canvas, string text, float left, float middle)
    {
        using SKAutoCanvasRestore restore = new(canvas);
        canvas.Translate(left, middle);
        canvas.RotateDegrees(-90);
        Lettering.AxisName.Draw(canvas, [text], -Lettering.AxisName.WidthOf(text) / 2, 0);
    }

    private void DrawColorBar(SKCanvas canvas, SKRect area)
    {
        if (_colors is null)
        {
            return;
        }

        SKRect bar = SKRect.Create(area.Right + ColorBarGap, area.Top, ColorBarWidth, area.Height);
        SKColor[] colors = [.. Enumerable.Range(0, 33).Select(step => _colors.ToColormap().GetColor(step / 32.0).ToSKColor())];
        using SKShader gradient =
            SKShader.CreateLinearGradient(new SKPoint(0, bar.Bottom), new SKPoint(0, bar.Top), colors, SKShaderTileMode.Clamp);
        using SKPaint fill = new() { Shader = gradient };
        using SKPaint stroke = new() { Color = Ink.Grey.ToColor().ToSKColor(), IsStroke = true, StrokeWidth = 1 };
        canvas.DrawRect(bar, fill);
        canvas.DrawRect(bar, stroke);
        foreach (Tick tick in _colorTicks)
        {
            float y = bar.Bottom - (float)(bar.Height * (tick.Position - _colors.Min) / (_colors.Max - _colors.Min));
            canvas.DrawLine(bar.Right, y, bar.Right + 4, y, stroke);
            Lettering.Small.Draw(canvas, [tick.Label], bar.Right + 7, y - (Lettering.Small.LineHeight / 2));
        }

        DrawUpright(canvas, _colors.Label, bar.Right + TickRoom + Widest(_colorTicks) + 3, area.MidY);
    }
}
