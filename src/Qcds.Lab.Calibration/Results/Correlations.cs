using System.Collections.Immutable;

namespace Qcds.Lab.Calibration.Results;

/// <summary>
/// The correlation coefficients between the errors of values that were fitted together. Each pair is held once, under its two keys
/// in alphabetical order with a comma between them.
/// </summary>
public static class Correlations
{
    public static ImmutableSortedDictionary<string, double> None => ImmutableSortedDictionary<string, double>.Empty;

    public static string Pair(string first, string second) =>
        string.CompareOrdinal(first, second) < 0 ? $"{first},{second}" : $"{second},{first}";

    /// <summary>Zero between values that were not fitted together.</summary>
    public static double Between(this IReadOnlyDictionary<string, double> correlations, string first, string second) =>
        first == second ? 1 : correlations.GetValueOrDefault(Pair(first, second));

    /// <summary>What is left once these values have been replaced.</summary>
    public static ImmutableSortedDictionary<string, double> Without(
        this ImmutableSortedDictionary<string, double> correlations, IEnumerable<string> keys) =>
        correlations.RemoveRange(correlations.Keys.Where(pair => pair.Split(',').Intersect(keys).Any()));
}
