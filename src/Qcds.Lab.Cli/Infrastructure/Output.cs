using System.Globalization;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>The result goes to standard output, as text or as one JSON object. All else goes to standard error.</summary>
internal sealed class Output(Terminal terminal, bool json)
{
    private readonly HashSet<string> _warned = [];
    private bool _hasResult;

    public static string Duration(double seconds) => seconds switch
    {
        < 10 => $"{seconds:0.##} s",
        < 300 => $"{seconds:0} s",
        < 2 * 3600 => $"{seconds / 60:0} min",
        _ => $"{seconds / 3600:0.#} h",
    };

    /// <summary>With its zone, since the date in a job's id is UTC's.</summary>
    public static string LocalTime(DateTimeOffset time, string format)
    {
        DateTimeOffset local = time.ToLocalTime();
        return $"{local.ToString(format, CultureInfo.InvariantCulture)} UTC{(local.Offset == TimeSpan.Zero ? "" : $"{local:zzz}")}";
    }

    /// <summary>For a hint that is meant to be pasted: in quotes if a shell would split or expand it.</summary>
    public static string ShellWord(string word) =>
        word.All(each => char.IsLetterOrDigit(each) || "_-+=.,:/@".Contains(each) || each == Path.DirectorySeparatorChar)
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>JSON has no NaN, so it becomes null.</summary>
    public static JsonArray Numbers(IEnumerable<double> values) =>
        [.. values.Select(value => double.IsFinite(value) ? (JsonNode?)value : null)];

    public static JsonArray Texts(IEnumerable<string> values) => [.. values.Select(value => (JsonNode)value)];

    /// <summary>Rows of cells in aligned columns. A row that is null is left out.</summary>
    public static IEnumerable<string> Table(params IEnumerable<string[]?> rows)
    {
        string[][] cells = [.. rows.OfType<string[]>().Select(row => Array.ConvertAll(row, Require.Printable))];
        int[] widths =
        [
            .. Enumerable.Range(0, cells.Select(row => row.Length).DefaultIfEmpty().Max())
            .Select(column => cells.Max(row => row.ElementAtOrDefault(column)?.Length ?? 0)),
        ];
        return cells.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }

    /// <summary>Call it once.</summary>
    public void Result(JsonObject fields, IEnumerable<string> lines)
    {
        _hasResult = true;
        foreach (string line in json ? [fields.ToJsonString(StoredJson.Options)] : lines.Select(Require.Printable))
        {
            terminal.Out.WriteLine(line);
        }

        terminal.Out.Flush();
    }

    public void Note(string message) => terminal.Error.WriteLine(Require.Printable(message));

    /// <summary>Each warning is shown once, however often it is reported.</summary>
    /// <param name="writeLine">Null for standard error.</param>
    public void Warn(IEnumerable<string> warnings, Action<string>? writeLine = null)
    {
        foreach (string warning in warnings.Where(_warned.Add))
        {
            (writeLine ?? terminal.Error.WriteLine)(Require.Printable($"warning: {warning}"));
        }
    }

    public void Failure(string message)
    {
        foreach (string line in $"error: {message}".Split('\n'))
        {
            Note(line.Replace('\t', ' ').TrimEnd());
        }

        if (json && !_hasResult)
        {
            Result(new JsonObject { ["error"] = message }, []);
        }
    }
}
