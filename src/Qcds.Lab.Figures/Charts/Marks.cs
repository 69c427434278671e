namespace Qcds.Lab.Figures.Charts;

/// <summary>Something drawn in a panel. A value that is not finite is left out.</summary>
public abstract record Mark
{
    /// <summary>For the legend. Marks with the same label share one entry.</summary>
    public string Label { get; init; } = "";

    public Ink Ink { get; init; } = Ink.Blue;
}

public sealed record Line(IReadOnlyList<double> X, IReadOnlyList<double> Y) : Mark
{
    public Stroke Stroke { get; init; }

    public float Width { get; init; } = 1.8f;
}

public sealed record Points(IReadOnlyList<double> X, IReadOnlyList<double> Y) : Mark
{
    /// <summary>Half the length of each vertical error bar, or empty.</summary>
    public IReadOnlyList<double> Errors { get; init; } = [];

    public Symbol Symbol { get; init; }

    public float Size { get; init; } = 6;

    /// <summary>Colours each point by a value of its own.</summary>
    public (IReadOnlyList<double> Values, ColorScale Scale)? Shading { get; init; }
}

/// <summary>A pale area between two curves.</summary>
internal sealed record Band(IReadOnlyList<double> X, IReadOnlyList<double> Low, IReadOnlyList<double> High) : Mark
{
    public double Opacity { get; init; } = 0.22;
}

/// <summary>Bars from zero; the value axis's Min may cut them off.</summary>
public sealed record Bars(IReadOnlyList<double> Positions, IReadOnlyList<double> Values) : Mark
{
    public IReadOnlyList<double> Errors { get; init; } = [];

    /// <summary>The positions are then on the vertical axis.</summary>
    public bool IsHorizontal { get; init; }

    public double Thickness { get; init; } = 0.7;
}

/// <param name="Values">[row, column], with row 0 at the bottom. NaN is left blank.</param>
/// <param name="X">The outer edges of the first and last columns.</param>
internal sealed record HeatMap(double[,] Values, (double Min, double Max) X, (double Min, double Max) Y, ColorScale Scale) : Mark;

/// <summary>A line across the whole panel at one value, such as chance or a threshold.</summary>
public sealed record Rule(double Value, bool IsVertical = false) : Mark
{
    public Stroke Stroke { get; init; } = Stroke.Dashed;
}

/// <summary>A pale stretch of the horizontal axis, over the panel's whole height.</summary>
internal sealed record Stretch(double From, double To) : Mark;

/// <summary>Text at a place in the data, centred there unless it starts there.</summary>
public sealed record Note(double X, double Y, string Text) : Mark
{
    public bool StartsAtX { get; init; }
}

public enum Stroke
{
    Solid,
    Dashed,
    Dotted,
}

public enum Symbol
{
    Circle,
    Square,
    Triangle,
    Diamond,
}
