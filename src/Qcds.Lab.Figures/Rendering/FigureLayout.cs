using Qcds.Lab.Figures.Charts;
using SkiaSharp;

namespace Qcds.Lab.Figures.Rendering;

/// <summary>Places a figure's titles and panels. The axes of a column line up, and so do those of a row.</summary>
internal sealed class FigureLayout : IDisposable
{
    private const float Margin = 12;

    private readonly List<string> _title;
    private readonly List<string> _subtitle;
    private readonly List<Cell> _cells = [];

    public FigureLayout(Figure figure)
    {
        Typefaces.Install();
        float inner = figure.Width - (2 * Margin);
        (_title, _subtitle) = (Lettering.FigureTitle.Wrap(figure.Title, inner), Lettering.Subtitle.Wrap(figure.Subtitle, inner));
        float top = Margin + (_title.Count * Lettering.FigureTitle.LineHeight) + (_subtitle.Count * Lettering.Subtitle.LineHeight);
        top += top > Margin ? 10 : 0;

        PanelPlot[] plots = [.. figure.Panels.Select(panel => new PanelPlot(panel))];
        ILookup<int, PanelPlot> columns = plots.Index().ToLookup(entry => entry.Index % figure.Columns, entry => entry.Item);
        float columnWidth = MathF.Floor(inner / figure.Columns);
        foreach (PanelPlot[] row in plots.Chunk(figure.Columns))
        {
            Cell[] cells = [.. row.Select((plot, column) => Place(plot, columns[column], Margin + (column * columnWidth), columnWidth))];
            top += cells.Max(cell => cell.HeadHeight);
            float height = cells.Max(cell => cell.Area.Height);
            _cells.AddRange(cells.Select(cell => cell with
            {
                Area = SKRect.Create(cell.Area.Left, top, cell.Area.Width, cell.Plot.Panel.IsSquare ? cell.Area.Height : height),
            }));
            top += height + row.Max(plot => plot.BottomRoom);
        }

        Size = new SKSizeI(figure.Width, (int)Math.Ceiling(top + (Margin / 2)));
    }

    public SKSizeI Size { get; }

    /// <summary>Inside each panel's axes.</summary>
    public IEnumerable<SKRect> Areas => _cells.Select(cell => cell.Area);

    public void Draw(SKCanvas canvas)
    {
        using SKPaint paper = new() { Color = SKColors.White };
        canvas.DrawRect(SKRect.Create(Size), paper);
        Lettering.Subtitle.Draw(canvas, _subtitle, Margin, Lettering.FigureTitle.Draw(canvas, _title, Margin, Margin));
        foreach (Cell cell in _cells)
        {
            cell.Plot.Draw(canvas, cell.Area, cell.LeftRoom);
            cell.Legend.Draw(canvas, cell.Area.Left, Lettering.PanelTitle.Draw(canvas, cell.Title, cell.Area.Left, cell.Area.Top - cell.HeadHeight + 2));
        }
    }

    public void Dispose() => _cells.ForEach(cell => cell.Plot.Dispose());

    private static Cell Place(PanelPlot plot, IEnumerable<PanelPlot> column, float left, float width)
    {
        (float leftRoom, float rightRoom) = (column.Max(each => each.LeftRoom), column.Max(each => each.RightRoom));
        float free = Math.Max(width - leftRoom - rightRoom, 40);
        float side = Math.Min(free, plot.Panel.Height);
        SKRect area = plot.Panel.IsSquare
            ? SKRect.Create(MathF.Floor(left + leftRoom + ((free - side) / 2)), 0, side, side)
            : SKRect.Create(left + leftRoom, 0, free, plot.Panel.Height);
        float headWidth = left + width - area.Left - 8;
        return new Cell(plot, area, leftRoom, Lettering.PanelTitle.Wrap(plot.Panel.Title, headWidth), new Legend(plot.Panel.Marks, headWidth));
    }

    private sealed record Cell(PanelPlot Plot, SKRect Area, float LeftRoom, List<string> Title, Legend Legend)
    {
        public float HeadHeight => (Title.Count * Lettering.PanelTitle.LineHeight) + Legend.Height + 6;
    }
}
