using System.Text.RegularExpressions;

namespace Qcds.Lab.Core.Input;

/// <summary>The row that names a table's columns. It also settles the separator.</summary>
/// <param name="Line">Counted from 1.</param>
/// <param name="BodyOffset">Where the text after the header begins.</param>
internal sealed partial record CsvHeader(int Line, int BodyOffset, char Separator, string[] Names)
{
    private const int MostLinesBeforeHeader = 1000;
    private const int LongestHeader = 1 << 16;
    private const string Separators = ",;\t| ";

    /// <summary>Finds the first line that names all of <paramref name="required"/>, past any title or comments.</summary>
    /// <param name="roleOf">From a column's name to the required name that it stands for.</param>
    public static CsvHeader Find(string text, string source, IReadOnlyList<string> required, Func<string, string> roleOf)
    {
        (CsvHeader? found, CsvHeader? closest) = Search(text, required, roleOf);
        if (found is not null)
        {
            return found;
        }

        string needed = string.Join(", ", required);
        throw closest is null
            ? new BadInputException(source, $"no header row. The first row must name the columns {needed}.")
            : new BadInputException(
                $"{source} line {closest.Line}",
                $"the header has no column {string.Join(" or ", required.Except(closest.Names.Select(roleOf)))}. It must name {needed}.");
    }

    public static bool Exists(string text, IReadOnlyList<string> required, Func<string, string> roleOf) =>
        Search(text, required, roleOf).Found is not null;

    private static (CsvHeader? Found, CsvHeader? Closest) Search(string text, IReadOnlyList<string> required, Func<string, string> roleOf)
    {
        CsvHeader? closest = null;
        int closestCount = 0;
        int offset = 0;
        for (int line = 1; line <= MostLinesBeforeHeader && offset < text.Length; line++)
        {
            int end = text.IndexOf('\n', offset) is >= 0 and var newline ? newline : text.Length;
            string content = end - offset <= LongestHeader ? text[offset..end] : "";
            offset = Math.Min(end + 1, text.Length);
            foreach (char separator in Separators)
            {
                CsvHeader header = new(line, offset, separator, Split(content, separator));
                int count = required.Intersect(header.Names.Select(roleOf)).Count();
                if (count == required.Count && header.SeparatorOfRows(text) is { } ofRows)
                {
                    return (header with { Separator = ofRows }, null);
                }

                if (count > closestCount && count < required.Count)
                {
                    (closest, closestCount) = (header, count);
                }
            }
        }

        return (null, closest);
    }

    private static string[] Split(string line, char separator)
    {
        // NumPy's savetxt writes the header as a comment.
        string cells = line.TrimStart(' ').TrimStart('#');
        return
        [
            .. SplitOutsideQuotes(cells, separator)
                .Where(name => separator != ' ' || name.Length > 0)
                .Select(name => WordBreak().Replace(name.Trim().Trim('"').Trim().ToLowerInvariant(), "_")),
        ];
    }

    private static IEnumerable<string> SplitOutsideQuotes(string line, char separator)
    {
        bool quoted = false;
        int start = 0;
        for (int i = 0; i <= line.Length; i++)
        {
            if (i == line.Length || (line[i] == separator && !quoted))
            {
                yield return line[start..i];
                start = i + 1;
            }
            else
            {
                quoted ^= line[i] == '"';
            }
        }
    }

    /// <summary>NumPy's savetxt writes the header as it was given, whatever the separator of the rows.</summary>
    /// <returns>Null for a title that only mentions the columns in a sentence.</returns>
    private char? SeparatorOfRows(string text)
    {
        if (FirstRow(text) is not { } row)
        {
            return Separator;
        }

        bool SplitsIntoValues(char separator)
        {
            List<string> cells =
                [.. SplitOutsideQuotes(row, separator).Select(cell => cell.Trim()).Where(cell => separator != ' ' || cell.Length > 0)];
            return cells.Count == Names.Length
                && cells.Exists(cell => ComplexText.Parse(cell) is not null)
                && !cells.Exists(cell => cell.Any(character => character == Separator || char.IsWhiteSpace(character)));
        }

        foreach (char other in Separators.Where(other => other != Separator && SplitsIntoValues(other)))
        {
            return other;
        }

        return Separator != ' ' || Split(row, ' ').Length == Names.Length ? Separator : null;
    }

    private string? FirstRow(string text)
    {
        foreach (ReadOnlySpan<char> line in text.AsSpan(BodyOffset).EnumerateLines())
        {
            if (line.Trim() is [not '#', ..] row)
            {
                return row.Length <= LongestHeader ? row.ToString() : "";
            }
        }

        return null;
    }

    [GeneratedRegex(@"[\s-]+")]
    private static partial Regex WordBreak();
}
