using Qcds.Lab.Figures.Charts;
using ScottPlot;

namespace Qcds.Lab.Figures.Rendering;

/// <summary>The chart model's styles, in the plotting library's terms.</summary>
internal static class Styles
{
    /// <summary>The ends stay clear of black, so that markers and outlines show on them.</summary>
    private static readonly ScottPlot.Colormaps.CustomInterpolated BlueToRed =
        new([.. new uint[] { 0x14508F, 0x4A97C9, 0xF6F6F4, 0xE0805A, 0xA31C26 }.Select(rgb => new Ink(rgb).ToColor())]);

    private static readonly ScottPlot.Colormaps.Viridis Viridis = new();

    public static Color ToColor(this Ink ink) => Color.FromARGB(0xFF000000 | ink.Rgb).WithAlpha(ink.Opacity);

    public static IColormap ToColormap(this ColorScale scale) => scale.Map == ColorMap.Diverging ? BlueToRed : Viridis;

    public static LinePattern ToPattern(this Stroke stroke) => stroke switch
    {
        Stroke.Dashed => new LinePattern([6, 4], 0, nameof(Stroke.Dashed)),
        Stroke.Dotted => new LinePattern([2, 3], 0, nameof(Stroke.Dotted)),
        _ => LinePattern.Solid,
    };

    public static MarkerStyle ToMarker(this Points points) => new(
        points.Symbol switch
        {
            Symbol.Square => MarkerShape.FilledSquare,
            Symbol.Triangle => MarkerShape.FilledTriangleUp,
            Symbol.Diamond => MarkerShape.FilledDiamond,
            _ => MarkerShape.FilledCircle,
        },
        points.Size,
        points.Ink.ToColor());
}
