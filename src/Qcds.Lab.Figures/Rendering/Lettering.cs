using Qcds.Lab.Figures.Charts;
using SkiaSharp;

namespace Qcds.Lab.Figures.Rendering;

/// <summary>A style of text, for what stands outside the axes.</summary>
internal readonly record struct Lettering(float Size, Ink Ink, bool IsBold = false)
{
    public static Lettering FigureTitle => new(17, Ink.Black, IsBold: true);

    public static Lettering Subtitle => new(12.5f, new Ink(0x566070));

    public static Lettering PanelTitle => new(13.5f, Ink.Black, IsBold: true);

    public static Lettering AxisName => new(13, Ink.Black);

    public static Lettering Small => new(12, Ink.Black);

    public float LineHeight => MathF.Round(Size * 1.45f);

    public float WidthOf(string text)
    {
        using SKFont font = Font();
        return font.MeasureText(Typefaces.Drawable(text));
    }

    /// <summary>Breaks between words, and inside a word only if it is wider than a whole line.</summary>
    public List<string> Wrap(string text, float width)
    {
        using SKFont font = Font();
        List<string> lines = [];
        for (string rest = Typefaces.Drawable(text).Trim(); rest.Length > 0; rest = rest[lines[^1].Length..].TrimStart())
        {
            int fitting = Math.Max(font.BreakText(rest, width), 1);
            lines.Add(rest[..(fitting < rest.Length && rest.LastIndexOf(' ', fitting) is > 0 and int space ? space : fitting)]);
        }

        return lines;
    }

    /// <returns>The top of whatever follows.</returns>
    public float Draw(SKCanvas canvas, IEnumerable<string> lines, float left, float top)
    {
        using SKFont font = Font();
        using SKPaint paint = new() { Color = Ink.ToColor().ToSKColor(), IsAntialias = true };
        foreach (string line in lines)
        {
            canvas.DrawText(Typefaces.Drawable(line), left, top + (Size * 1.08f), font, paint);
            top += LineHeight;
        }

        return top;
    }

    private SKFont Font() =>
        new(IsBold ? Typefaces.Bold : Typefaces.Regular, Size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None };
}
