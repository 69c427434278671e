namespace Qcds.Lab.Core.Input;

/// <summary>Checks on users' values that all fail with the same kind of message.</summary>
public static class Require
{
    private const int LongestQuote = 60;

    public static double Finite(double value, string field) =>
        double.IsFinite(value) ? value : throw new BadInputException(field, $"{value} is not a finite number.");

    public static double InRange(double value, double minimum, double maximum, string field) =>
        Finite(value, field) >= minimum && value <= maximum
            ? value
            : throw new BadInputException(field, $"{value} is outside the allowed range, {minimum} to {maximum}.");

    public static int InRange(long value, int minimum, int maximum, string field) =>
        (int)InRange((double)value, (double)minimum, maximum, field);

    /// <summary>Users' text for a message: in quotes, on one line and of bounded length.</summary>
    public static string Quote(string text) =>
        $"\"{Printable(text.Length > LongestQuote ? text[..LongestQuote] + "…" : text)}\"";

    /// <summary>Shows control characters as escapes, so that users' text cannot drive a terminal or forge a log line.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? $"\\x{(int)character:x2}" : character.ToString()));
}
