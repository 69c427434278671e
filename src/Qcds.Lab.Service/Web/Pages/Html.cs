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
