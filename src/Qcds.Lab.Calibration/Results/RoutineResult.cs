using System.Collections.Immutable;
using Qcds.Lab.Calibration.Fitting;

namespace Qcds.Lab.Calibration.Results;

/// <summary>The numbers are those of the API.</summary>
public enum RoutineStatus
{
    Accepted = 1,
    Rejected = 2,

    /// <summary>Not repeated, since its last result still holds.</summary>
    Fresh = 3,

    /// <summary>Not run, since a routine that it needs was rejected.</summary>
    Blocked = 4,
}

/// <summary>What one routine found, with all its data whether or not it was accepted.</summary>
public sealed record RoutineResult
{
    public string Routine { get; init; } = "";

    public RoutineStatus Status { get; init; } = RoutineStatus.Accepted;

    /// <summary>Why it was rejected or blocked.</summary>
    public string? Reason { get; init; }

    /// <summary>What goes into the calibration, under the config's keys. Empty unless accepted.</summary>
    public ImmutableSortedDictionary<string, Measured> Values { get; init; } = ImmutableSortedDictionary<string, Measured>.Empty;

    /// <summary>Between the errors of <see cref="Values"/>, as <see cref="Results.Correlations"/> keys them.</summary>
    public ImmutableSortedDictionary<string, double> Correlations { get; init; } = Results.Correlations.None;

    /// <summary>Other findings, which change nothing.</summary>
    public ImmutableSortedDictionary<string, Measured> Details { get; init; } = ImmutableSortedDictionary<string, Measured>.Empty;

    public double? ReducedChiSquare { get; init; }

    public IReadOnlyList<Plot> Plots { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The data as a table that can be fitted again, for a routine that has such a form.</summary>
    public string? Csv { get; init; }

    public double InstrumentSeconds { get; init; }

    public static RoutineResult Of(FitResult fit, params IReadOnlyList<Plot> plots) =>
        new RoutineResult { Plots = plots, ReducedChiSquare = fit.ReducedChiSquare }.Require(fit.Rejection is null, fit.Rejection!);

    /// <summary>The verdict of the last of several stages, with the plots of them all.</summary>
    public static RoutineResult LastOf(IEnumerable<RoutineResult> stages) =>
        stages.Aggregate((earlier, later) => later with { Plots = [.. earlier.Plots, .. later.Plots] });

    public bool IsAccepted() => Status == RoutineStatus.Accepted;

    /// <summary>The first condition that fails gives the reason.</summary>
    public RoutineResult Require(bool condition, string reason) => condition ? this : Rejected(reason);

    public RoutineResult Rejected(string reason) => IsAccepted()
        ? this with
        {
            Status = RoutineStatus.Rejected,
            Reason = reason,
            Values = Values.Clear(),
            Correlations = Correlations.Clear(),
            Details = Details.Clear(),
        }
        : this;

    public RoutineResult WithValue(string key, Measured value) => IsAccepted() ? this with { Values = Values.SetItem(key, value) } : this;

    /// <summary>
    /// For a term that most devices lack, and without which the models are faster. Unless the data shows it, it is exactly zero, with an
    /// error that still covers the estimate. That estimate is kept as a detail.
    /// </summary>
    public RoutineResult WithValueOrZero(string key, Measured found, bool mayBeNegative = true) =>
        found.IsConsistentWithZero() || (found.Value < 0 && !mayBeNegative)
            ? WithValue(key, new Measured(0, double.Hypot(found.Value, found.Error))).WithDetail(key, found)
            : WithValue(key, found);

    /// <param name="between">From two places in <paramref name="keys"/> to the correlation of their errors.</param>
    public RoutineResult WithCorrelations(IReadOnlyList<string> keys, Func<int, int, double> between) => !IsAccepted() ? this : this with
    {
        Correlations = Correlations.SetItems(
            from row in Enumerable.Range(0, keys.Count)
            from column in Enumerable.Range(0, row)
            select KeyValuePair.Create(Results.Correlations.Pair(keys[row], keys[column]), between(row, column))),
    };

    public RoutineResult WithDetail(string name, Measured value) =>
        IsAccepted() && double.IsFinite(value.Value + value.Error) ? this with { Details = Details.SetItem(name, value) } : this;

    public RoutineResult WithNote(string note) => this with { Notes = [.. Notes, note] };

    /// <summary>Keeps the data of a stage that led to this one.</summary>
    public RoutineResult After(RoutineResult earlier) =>
        this with { Plots = [.. earlier.Plots, .. Plots], Notes = [.. earlier.Notes, .. Notes] };
}
