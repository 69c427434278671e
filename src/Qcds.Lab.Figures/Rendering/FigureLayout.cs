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
        (float Left, float Right)[] rooms =
        [
            .. plots.Index().GroupBy(entry => entry.Index % figure.Columns, entry => entry.Item)
                .Select(column => (column.Max(plot => plot.LeftRoom), column.Max(plot => plot.RightRoom))),
        ];
        foreach (PanelPlot[] row in plots.Chunk(figure.Columns))
        {
            Cell[] cells = [.. Place(row, row.Length == 1 && figure.LastPanelIsWide ? [(rooms[0].Left, rooms[^1].Right)] : rooms, inner)];
            top += cells.Max(cell => cell.HeadHeight);
            float height = (cells.FirstOrDefault(cell => cell.Plot.Panel.IsSquare) ?? cells.MaxBy(cell => cell.Area.Height)!).Area.Height;
            _cells.AddRange(cells.Select(cell => cell with { Area = SKRect.Create(cell.Area.Left, top, cell.Area.Width, height) }));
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
        foreach (Cell cell in _cells.Where(cell => cell.Plot.Panel != Panel.Blank))
        {
            cell.Plot.Draw(canvas, cell.Area, cell.LeftRoom);
            cell.Legend.Draw(
                canvas, cell.Area.Left, Lettering.PanelTitle.Draw(canvas, cell.Title, cell.Area.Left, cell.Area.Top - cell.HeadHeight + 2));
        }
    }

    public void Dispose() => _cells.ForEach(cell => cell.Plot.Dispose());

    /// <summary>What the labels leave of the width is shared equally.</summary>
    private static IEnumerable<Cell> Place(PanelPlot[] row, (float Left, float Right)[] rooms, float width)
    {
        float share = MathF.Floor(Math.Max((width - rooms.Sum(room => room.Left + room.Right)) / rooms.Length, 40));
        float left = Margin;
        foreach ((PanelPlot plot, (float Left, float Right) room) in row.Zip(rooms))
        {
            float side = Math.Min(share, plot.Panel.Height);
            SKRect area = plot.Panel.IsSquare
                ? SKRect.Create(MathF.Floor(left + room.Left + ((share - side) / 2)), 0, side, side)
                : SKRect.Create(left + room.Left, 0, share, plot.Panel.Height);
            left += room.Left + share + room.Right;
            float headWidth = left - area.Left - 8;
            yield return new Cell(
                plot, area, room.Left, Lettering.PanelTitle.Wrap(plot.Panel.Title, headWidth), new Legend(plot.Panel.Marks, headWidth));
        }
    }

    private sealed record Cell(PanelPlot Plot, SKRect Area, float LeftRoom, List<string> Title, Legend Legend)
    {
        public float HeadHeight => (Title.Count * Lettering.PanelTitle.LineHeight) + Legend.Height + 6;
    }
}
