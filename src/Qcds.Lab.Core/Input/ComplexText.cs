using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Qcds.Lab.Core.Input;

/// <summary>Complex numbers as Python, NumPy, MATLAB and spreadsheets write them: (1+2j), -3j, 1.5 - 2i, 1+i, or a plain real.</summary>
internal static partial class ComplexText
{
    private const string Unsigned = @"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]+)?";

    /// <returns>Null unless the text is a finite number.</returns>
    public static Complex? Parse(string text)
    {
        // Older releases of numpy.savetxt write a negative imaginary part as +-.
        string plain = text.Replace('\u2212', '-').Replace("+-", "-", StringComparison.Ordinal);

        // A real number in brackets is how spreadsheets may show a negative one, so only Python's form loses them.
        Match match = Pattern().Match((plain is ['(', .., 'j' or 'i', ')'] ? plain[1..^1] : plain).Trim());
        double Part(string name, double absent) => match.Groups[name] is { Success: true } part
            ? double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : absent;
        double imaginary = match.Groups["unit"].Success ? Part("imaginary", 1) : 0;
        Complex value = new(Part("real", 0), match.Groups["sign"].Value == "-" ? -imaginary : imaginary);
        return match.Length > 0 && Complex.IsFinite(value) ? value : null;
    }

    [GeneratedRegex(
        $@"^(?:(?<real>[+-]?{Unsigned}) *(?=[+-]|$))?(?:(?<sign>[+-])? ?(?<imaginary>{Unsigned})?(?<unit>[ij]))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
