using System.Text.RegularExpressions;

namespace Qcds.Lab.Core.Input;

/// <summary>The row that names a table's columns. It also settles the separator.</summary>
/// <param name="Line">Counted from 1.</param>
/// <param name="BodyOffset">Where the text after the header begins.</param>
internal sealed partial record CsvHeader(int Line, int BodyOffset, char Separator, string[] Names)
{
    private const int MostLinesBeforeHeader = 1000;
    private const int LongestHeader = 1 << 16;

    /// <summary>Finds the first line that names all of <paramref name="required"/>, past any title or comments.</summary>
    /// <param name="roleOf">From a column's name to the required name that it stands for.</param>
    public static CsvHeader Find(string text, string source, IReadOnlyList<string> required, Func<string, string> roleOf)
    {
        CsvHeader? closest = null;
        int closestCount = 0;
        int offset = 0;
        for (int line = 1; line <= MostLinesBeforeHeader && offset < text.Length; line++)
        {
            int end = text.IndexOf('\n', offset) is >= 0 and var newline ? newline : text.Length;
            string content = end - offset <= LongestHeader ? text[offset..end] : "";
            offset = Math.Min(end + 1, text.Length);
            foreach (char separator in ",;\t| ")
            {
                CsvHeader header = new(line, offset, separator, Split(content, separator));
                int count = required.Intersect(header.Names.Select(roleOf)).Count();
                // A title that mentions the columns in a sentence is not a space-separated header.
                if (count == required.Count && (separator != ' ' || header.FitsNextRow(text)))
                {
                    return header;
                }

                if (count > closestCount && count < required.Count)
                {
                    (closest, closestCount) = (header, count);
                }
            }
        }

        string needed = string.Join(", ", required);
        throw closest is null
            ? new BadInputException(source, $"no header row. The first row must name the columns {needed}.")
            : new BadInputException(
                $"{source} line {closest.Line}",
                $"the header has no column {string.Join(" or ", required.Except(closest.Names.Select(roleOf)))}. It must name {needed}.");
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

    private bool FitsNextRow(string text)
    {
        foreach (ReadOnlySpan<char> line in text.AsSpan(BodyOffset).EnumerateLines())
        {
            if (line.Trim() is [not '#', ..] row)
            {
                return row.Length <= LongestHeader && Split(row.ToString(), ' ').Length == Names.Length;
            }
        }

        return true;
    }

    [GeneratedRegex(@"[\s-]+")]
    private static partial Regex WordBreak();
}
