using System.Globalization;
using nietras.SeparatedValues;

namespace Qcds.Lab.Core.Input;

/// <summary>
/// Reads a table of numbers as people and spreadsheets save it: any common separator, decimal commas, a title or comments,
/// blank rows, extra columns, any column order and letter case. Whatever could be read two ways is refused.
/// </summary>
public sealed class CsvTable
{
    private const int LongestRow = 1 << 20;

    private readonly string _text;
    private readonly string _source;
    private readonly CsvHeader _header;
    private readonly List<string> _cells = [];
    private (char Mark, int Line)? _firstDecimalMark;

    /// <param name="source">The file's name, for messages.</param>
    /// <param name="required">Column names in lower case.</param>
    public CsvTable(string text, string source, params IReadOnlyList<string> required)
        : this(text, source, name => name, required)
    {
    }

    /// <param name="roleOf">For a column that may go by several names: from its name to the required name that it stands for.</param>
    public CsvTable(string text, string source, Func<string, string> roleOf, IReadOnlyList<string> required)
    {
        (_text, _source) = (text, source);
        _header = CsvHeader.Find(text, source, required, roleOf);
        if (required.FirstOrDefault(name => _header.Names.Count(name.Equals) > 1) is { } repeated)
        {
            throw new BadInputException($"{source} line {_header.Line}", $"the header names the column {repeated} twice.");
        }
    }

    /// <summary>In lower case, with underscores between words.</summary>
    public IReadOnlyList<string> Columns => _header.Names;

    /// <summary>Of the row that is being read, counted from 1.</summary>
    public int Line { get; private set; }

    /// <summary>Calls <paramref name="readRow"/> on each row of data; it takes its cells from this table.</summary>
    public List<T> ReadRows<T>(int maxRows, Func<T> readRow)
    {
        List<T> rows = [];
        SepReaderOptions options = new(new Sep(_header.Separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.All,
        };
        using SepReader reader = options.FromText(Body());
        foreach (SepReader.Row row in reader)
        {
            Line = _header.Line + row.LineNumberFrom - 1;
            if (!TakeCells(row))
            {
                continue;
            }

            rows.Add(rows.Count < maxRows ? readRow() : throw new BadInputException(Here, $"more rows than the limit of {maxRows}."));
        }

        return rows.Count > 0 ? rows : throw new BadInputException(_source, "there are no rows below the header.");
    }

    public bool Has(string column) => _header.Names.Contains(column);

    public string Text(string column) =>
        _cells[Array.IndexOf(_header.Names, column)] is { Length: > 0 } text ? text : throw Fault(column, "the cell is empty.");

    public double Number(string column)
    {
        string text = Text(column);
        // Word processors turn the hyphen into a minus sign.
        string plain = text.Replace(',', '.').Replace('\u2212', '-');
        if (!double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !double.IsFinite(value))
        {
            throw Fault(column, $"{Require.Quote(text)} is not a finite number.");
        }

        if (text.AsSpan().IndexOfAny('.', ',') is >= 0 and int at && (_firstDecimalMark ??= (text[at], Line)).Mark != text[at])
        {
            throw Fault(
                column,
                $"{Require.Quote(text)} has '{text[at]}' where line {_firstDecimalMark.Value.Line} has '{_firstDecimalMark.Value.Mark}'. " +
                "Use one decimal mark and no thousands separators.");
        }

        return value;
    }

    public BadInputException Fault(string column, string problem) => new($"{Here}, column {column}", problem);

    private int NamedColumns => Array.FindLastIndex(_header.Names, name => name.Length > 0) + 1;

    private string Here => $"{_source} line {Line}";

    /// <summary>The text below the header with comment lines emptied, since a stray quote in one would swallow the rows after it.</summary>
    private string Body()
    {
        // An empty line stands for the header: Sep numbers its first row like its second.
        StringWriter body = new();
        body.Write('\n');
        int line = _header.Line;
        int openQuoteLine = 0;
        int rowLength = 0;
        ReadOnlySpan<char> rest = _text.AsSpan(_header.BodyOffset);
        foreach (Range range in rest.Split('\n'))
        {
            line++;
            ReadOnlySpan<char> content = openQuoteLine == 0 && IsComment(rest[range].TrimStart()) ? [] : rest[range];
            rowLength = content.Length + 1 + (openQuoteLine == 0 ? 0 : rowLength);
            if (content.Count('"') % 2 == 1)
            {
                openQuoteLine = openQuoteLine == 0 ? line : 0;
            }

            if (rowLength > LongestRow)
            {
                throw openQuoteLine > 0
                    ? UnclosedQuote(openQuoteLine)
                    : new BadInputException($"{_source} line {line}", $"the row is longer than the limit of {LongestRow} characters.");
            }

            body.Write(content);
            body.Write('\n');
        }

        return openQuoteLine == 0 ? body.ToString() : throw UnclosedQuote(openQuoteLine);
    }

    /// <summary>A full row whose first cell starts with #, such as a spreadsheet's #N/A, is data: dropping it would lose a point.</summary>
    private bool IsComment(ReadOnlySpan<char> line) =>
        line is ['#', ..] && (line is [_, ' ' or '#', ..] || line.Count(_header.Separator) < NamedColumns - 1);

    private BadInputException UnclosedQuote(int line) => new($"{_source} line {line}", "a quote opens here and never closes.");

    /// <returns>False for a blank row.</returns>
    private bool TakeCells(SepReader.Row row)
    {
        _cells.Clear();
        int filled = 0;
        for (int column = 0; column < row.ColCount; column++)
        {
            string cell = row[column].Span.Trim().ToString();
            if (cell.Length > 0 || _header.Separator != ' ')
            {
                _cells.Add(cell);
                filled = cell.Length > 0 ? _cells.Count : filled;
            }
        }

        // Separators may trail on either line. Any other difference means that the cells have shifted.
        int named = NamedColumns;
        if (filled > 0 && (filled > named || _cells.Count < named))
        {
            string hint = filled > named && _header.Separator == ',' ? " With decimal commas, separate the cells by semicolons." : "";
            throw new BadInputException(Here, $"the row has {_cells.Count} cells but the header has {named}.{hint}");
        }

        return filled > 0;
    }
}
