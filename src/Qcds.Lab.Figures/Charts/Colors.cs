namespace Qcds.Lab.Figures.Charts;

/// <summary>A colour. The named ones are Okabe and Ito's, which colour-blind readers can tell apart.</summary>
public readonly record struct Ink(uint Rgb, double Opacity = 1)
{
    public static Ink Blue => new(0x0072B2);

    public static Ink Vermilion => new(0xD55E00);

    public static Ink Green => new(0x009E73);

    public static Ink Orange => new(0xE69F00);

    public static Ink Purple => new(0xCC79A7);

    public static Ink Sky => new(0x56B4E9);

    public static Ink Black => new(0x1C2430);

    public static Ink Grey => new(0x7A8494);

    /// <summary>The ink of one of several curves. It repeats after eight, so vary the stroke or the symbol too.</summary>
    public static Ink Series(int index) => ((ReadOnlySpan<Ink>)[Blue, Vermilion, Green, Orange, Purple, Sky, Black, Grey])[index % 8];
}

/// <summary>Turns values into colours, and appears as a bar beside the panel unless its label is empty.</summary>
public sealed record ColorScale(string Label, double Min, double Max, ColorMap Map = ColorMap.Sequential);

public enum ColorMap
{
    /// <summary>Viridis.</summary>
    Sequential,

    /// <summary>Blue through near white to red, for values on both sides of a midpoint.</summary>
    Diverging,
}
