namespace Qcds.Lab.Figures.Charts;

/// <summary>What to draw, as plain data. Building one loads no graphics library. Sizes are in CSS pixels.</summary>
/// <param name="Panels">Row by row.</param>
public sealed record Figure(string Title, params IReadOnlyList<Panel> Panels)
{
    /// <summary>Where the data came from. A simulated result says so here.</summary>
    public string Subtitle { get; init; } = "";

    public int Columns { get; init; } = 1;

    /// <summary>Whether a panel that is alone in the last row takes all of its width.</summary>
    public bool LastPanelIsWide { get; init; }

    public int Width { get; init; } = 720;
}

/// <param name="Marks">Drawn in order. Those with a label make up the legend.</param>
public sealed record Panel(Axis X, Axis Y, params IReadOnlyList<Mark> Marks)
{
    /// <summary>Keeps a place in the grid empty.</summary>
    public static Panel Blank { get; } = new(new Axis("") { IsBare = true }, new Axis("") { IsBare = true }) { Height = 0 };

    public string Title { get; init; } = "";

    /// <summary>Of the area inside the axes. A row is as high as its first square panel, or else its highest.</summary>
    public int Height { get; init; } = 300;

    /// <summary>For a plane: the area is square, and a unit is equally long on both axes.</summary>
    public bool IsSquare { get; init; }
}

/// <param name="Unit">Empty for a pure number.</param>
public sealed record Axis(string Name, string Unit = "")
{
    /// <summary>Null to fit the data.</summary>
    public double? Min { get; init; }

    public double? Max { get; init; }

    public AxisScale Scale { get; init; }

    /// <summary>If given, the ticks are these names, at 0, 1, 2 and so on. On a vertical axis the first is at the top.</summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>Neither name nor numbers, for a panel that shares the axis of the one below.</summary>
    public bool IsBare { get; init; }

    public string Label => Unit is "" ? Name : $"{Name} ({Unit})";
}

public enum AxisScale
{
    Linear,

    /// <summary>Linear, with ticks at whole numbers only.</summary>
    Count,

    /// <summary>Values that are not positive are left out.</summary>
    Logarithmic,

    /// <summary>Seconds since 1970, shown in UTC. Horizontal axes only.</summary>
    Time,
}
