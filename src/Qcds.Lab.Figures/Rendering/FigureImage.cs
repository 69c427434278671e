using System.Text;
using System.Xml.Linq;
using Qcds.Lab.Figures.Charts;
using SkiaSharp;

namespace Qcds.Lab.Figures.Rendering;

public enum ImageFormat
{
    Png,
    Svg,
}

/// <summary>A figure, drawn.</summary>
/// <param name="Width">In CSS pixels, whatever the scale of a PNG.</param>
/// <param name="AxesSpan">The left and right edges of the first panel's axes, by which a page turns a drag into a range.</param>
public sealed record FigureImage(byte[] Bytes, int Width, int Height, (float Left, float Right) AxesSpan)
{
    /// <summary>
    /// The plotting library shares styles between plots. One at a time also keeps viewers from taking every core from a run.
    /// </summary>
    private static readonly Lock Easel = new();

    /// <param name="scale">A PNG's pixels for each CSS pixel.</param>
    public static FigureImage Draw(Figure figure, ImageFormat format, float scale = 2)
    {
        lock (Easel)
        {
            using FigureLayout layout = new(figure);
            SKRect first = layout.Areas.FirstOrDefault();
            return new FigureImage(
                format == ImageFormat.Svg ? Svg(layout) : Png(layout, scale),
                layout.Size.Width,
                layout.Size.Height,
                (first.Left, first.Right));
        }
    }

    private static byte[] Png(FigureLayout layout, float scale)
    {
        using SKSurface surface = SKSurface.Create(
            new SKImageInfo((int)(layout.Size.Width * scale), (int)(layout.Size.Height * scale), SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Scale(scale);
        layout.Draw(surface.Canvas);
        using SKPixmap pixels = surface.PeekPixels();

        // On flat colours, trying every row filter takes several times as long and saves nothing.
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 3))!;
        return png.ToArray();
    }

    private static byte[] Svg(FigureLayout layout)
    {
        using MemoryStream stream = new();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(layout.Size), stream))
        {
            layout.Draw(canvas);
        }

        stream.Position = 0;
        XElement svg = XElement.Load(stream);
        svg.SetAttributeValue("viewBox", $"0 0 {layout.Size.Width} {layout.Size.Height}");
        foreach (XElement text in svg.Descendants(svg.Name.Namespace + "text"))
        {
            // Skia places every letter, which looks wrong in any other font and is hard to edit.
            text.SetAttributeValue("x", text.Attribute("x")?.Value.Split(',')[0]);
            text.SetAttributeValue("y", text.Attribute("y")?.Value.Split(',')[0]);
            text.SetAttributeValue("font-family", "Inter, Helvetica, Arial, sans-serif");
            text.Attribute("font-weight")?.SetValue("bold");
            text.Value = text.Value.Trim();
        }

        return Encoding.UTF8.GetBytes($"{svg}\n");
    }
}
