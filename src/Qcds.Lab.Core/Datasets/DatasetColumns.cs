using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Datasets;

/// <summary>Which of a file's columns or arrays hold the points and their labels.</summary>
/// <param name="X">The real part, or all of α where there is no <paramref name="P"/>.</param>
/// <param name="Label">Null where no labels are wanted.</param>
/// <param name="Weight">Null where no weights are wanted, and where the file has none.</param>
internal sealed record DatasetColumns(string X, string? P, string? Label, string? Weight)
{
    public const string RealPart = "alpha_x";
    public const string ImaginaryPart = "alpha_p";
    public const string Whole = "alpha";
    public const string Class = "label";
    private const string Weighting = "weight";

    /// <summary>Our own name for a column that goes by one of the usual names, and any other name as it is.</summary>
    public static string RoleOf(string name) =>
        string.Concat(name.ToLowerInvariant().Replace("α", "alpha", StringComparison.Ordinal).Where(char.IsLetterOrDigit)) switch
        {
            "x" or "re" or "real" or "alphax" or "alphare" or "alphareal" or "realpha" or "realalpha" => RealPart,
            "p" or "im" or "imag" or "imaginary" or "alphap" or "alphaim" or "alphaimag" or "imalpha" or "imagalpha" => ImaginaryPart,
            "alpha" or "alphas" => Whole,
            "label" or "labels" or "class" or "classes" => Class,
            "weight" or "weights" or "sampleweight" or "sampleweights" => Weighting,
            _ => name,
        };

    public static DatasetColumns Among(IReadOnlyList<string> names, WantedColumns wanted, string source)
    {
        string? Find(string role) => names.Where(name => RoleOf(name) == role).ToList() switch
        {
            var found when found.Count(role.Equals) == 1 => role,
            [] => null,
            [var only] => only,
            var found => throw new BadInputException(
                source, $"{string.Join(" and ", found.Select(Require.Quote))} could each be {role}. Keep one, or name one {role}."),
        };

        (string? x, string? p) =
            Find(RealPart) is { } real && Find(ImaginaryPart) is { } imaginary ? (real, imaginary) : (Find(Whole), null);
        string? label = wanted.Labels ? Find(Class) : null;
        return x is not null && (label is not null || !wanted.Labels)
            ? new DatasetColumns(x, p, label, wanted.Weights ? Find(Weighting) : null)
            : throw new BadInputException(
                source,
                $"found {(names.Count == 0 ? "nothing" : string.Join(", ", names.Take(20).Select(Require.Quote)))}, " +
                $"but it needs a complex {Whole}, or {RealPart} and {ImaginaryPart}{(wanted.Labels ? $", and a {Class}" : "")}.");
    }
}
