using System.Globalization;

namespace Qcds.Lab.Runs.Catalog;

/// <summary>How the command line and the page put a difference.</summary>
public static class DifferenceWords
{
    private const int FewestDigits = 5;
    private const int MostDigits = 17;

    /// <summary>Numbers get as many digits as tell the two apart.</summary>
    public static (string First, string Second, string Change) Cells(Difference row)
    {
        static string Rounded(string? text, int digits) =>
            text?.Contains('.', StringComparison.Ordinal) == true && double.TryParse(text, CultureInfo.InvariantCulture, out double value)
                ? value.ToString($"G{Math.Max(digits, (int)Math.Clamp(Math.Log10(Math.Abs(value)) + 1, 0, MostDigits))}", null)
                : text ?? "(none)";
        int digits = Enumerable.Range(FewestDigits, MostDigits - FewestDigits)
            .FirstOrDefault(each => row.First == row.Second || Rounded(row.First, each) != Rounded(row.Second, each), MostDigits);
        string change = row.Change switch
        {
            null => "",
            double value and (>= 1000 or <= -1000) => $"{value:+0;-0}",
            double value => $"{(value > 0 ? "+" : "")}{value:G3}",
        };
        string gap = change is "" || row.Remark is "" ? "" : row.Remark.StartsWith('±') ? " " : "; ";
        return (Rounded(row.First, digits), Rounded(row.Second, digits), $"{change}{gap}{row.Remark}");
    }
}
