using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>
/// Markup, made from an interpolated string. Only the literal parts are taken as HTML: whatever fills a hole is escaped, unless it is
/// itself Html. A plain string does not convert, so users' text cannot become markup by oversight.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);

    private readonly StringBuilder _markup = new(literalLength + (16 * formattedCount));

    public static Html Of(Html markup) => markup;

    /// <summary>Null, and so nothing, unless the condition holds.</summary>
    public static Html? If(bool condition, Html markup) => condition ? markup : null;

    /// <summary>A table's row with its column's name on each cell, for a narrow screen that has no room for the header.</summary>
    public Html WithCellLabels(IReadOnlyList<string> columns)
    {
        // Users' text is escaped by now, so this can only be a tag.
        string[] pieces = ToString().Split("<td");
        Html row = new(_markup.Length, columns.Count);
        row.AppendLiteral(pieces[0]);
        foreach ((int index, string cell) in pieces[1..].Index())
        {
            row.AppendFormatted(Of($"<td data-label=\"{columns.ElementAtOrDefault(index)}\""));
            row.AppendLiteral(cell);
        }

        return row;
    }

    public void AppendLiteral(string literal) => _markup.Append(literal);

    public void AppendFormatted<T>(T value, string? format = null)
    {
        switch (value)
        {
            case Html html:
                _markup.Append(html._markup);
                break;
            case IEnumerable<Html?> parts:
                foreach (Html? part in parts)
                {
                    AppendFormatted(part);
                }

                break;
            default:
                _markup.Append(
                    Encoder.Encode((value as IFormattable)?.ToString(format, CultureInfo.InvariantCulture) ?? value?.ToString() ?? ""));
                break;
        }
    }

    public override string ToString() => _markup.ToString();
}
