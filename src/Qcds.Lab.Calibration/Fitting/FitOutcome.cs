using System.Collections.Immutable;
using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>The kind of a rejection, from which a routine can choose its next scan. The numbers are those of the API.</summary>
public enum FitProblem
{
    None,
    TooFewPoints,

    /// <summary>Nothing stands out from the noise.</summary>
    NothingInRange,
    TwoCandidates,

    /// <summary>The scan is too short for the feature, or beside it.</summary>
    OutOfRange,

    /// <summary>The steps are too coarse for the feature, or the blobs overlap.</summary>
    Unresolved,
    PoorFit,
}

/// <summary>The keys of the fits' values.</summary>
public static class FitKeys
{
    public const string Fidelity = "fidelity";
    public const string FidelityG = "fidelity_g";
    public const string FidelityE = "fidelity_e";
    public const string Angle = "angle_radians";
    public const string Threshold = "threshold";
    public const string Midpoint = "midpoint";
    public const string Separation = "separation";
    public const string BlobWidth = "blob_width";
    public const string PiAmplitude = "pi_amplitude";
    public const string Fringe = "fringe_hz";
    public const string T1 = "t1_us";
    public const string T2 = "t2_us";
    public const string Frequency = "frequency_hz";
    public const string Linewidth = "linewidth_hz";
}

/// <summary>What a fit found: values with their errors, or a rejection with its reason. Either way it has the plots.</summary>
public sealed record FitOutcome
{
    public FitProblem Problem { get; private init; }

    public string? Reason { get; private init; }

    public bool IsAccepted => Problem == FitProblem.None;

    /// <summary>Under <see cref="FitKeys"/>. Empty unless accepted.</summary>
    public ImmutableSortedDictionary<string, Measured> Values { get; private init; } = ImmutableSortedDictionary<string, Measured>.Empty;

    /// <summary>
    /// Where the main value seems to lie, even after a rejection, as a guide to the next scan: a π amplitude, a lifetime in µs
    /// (infinite if nothing decays), or the frequency of each line, strongest first.
    /// </summary>
    public IReadOnlyList<double> Candidates { get; init; } = [];

    /// <summary>Null if the noise was not known beforehand.</summary>
    public double? ReducedChiSquare { get; init; }

    public IReadOnlyList<Plot> Plots { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The point that looks most like a glitch, if any does.</summary>
    public int? Suspect { get; init; }

    private ImmutableDictionary<(string, string), double> Covariances { get; init; } = ImmutableDictionary<(string, string), double>.Empty;

    /// <summary>Zero between values that were not fitted together.</summary>
    public double Covariance(string first, string second) =>
        first == second ? Math.Pow(Values[first].Error, 2) : Covariances.GetValueOrDefault((first, second));

    /// <summary>The first condition that fails gives the reason.</summary>
    public FitOutcome Require(bool condition, FitProblem problem, string reason) =>
        condition || !IsAccepted ? this : this with { Problem = problem, Reason = reason, Values = Values.Clear() };

    public FitOutcome WithNote(string note) => this with { Notes = [.. Notes, note] };

    public FitOutcome WithValue(string key, Measured value) => IsAccepted ? this with { Values = Values.SetItem(key, value) } : this;

    /// <summary>Functions of the fit's parameters, with their covariance to first order.</summary>
    public FitOutcome WithValues(FitResult fit, params (string Key, Func<double[], double> Of)[] values)
    {
        if (!IsAccepted)
        {
            return this;
        }

        const double StepInErrors = 0.01;
        Matrix<double> gradients = Matrix<double>.Build.Dense(values.Length, fit.Values.Length, (value, parameter) =>
        {
            double[] moved = [.. fit.Values];
            double step = StepInErrors * fit[parameter].Error;
            moved[parameter] += step;
            return (values[value].Of(moved) - values[value].Of(fit.Values)) / step;
        });
        Matrix<double> covariance = gradients * fit.Covariance * gradients.Transpose();
        return this with
        {
            Values = Values.SetItems(values.Select((value, i) =>
                KeyValuePair.Create(value.Key, new Measured(value.Of(fit.Values), Math.Sqrt(covariance[i, i]))))),
            Covariances = Covariances.SetItems(covariance.EnumerateIndexed().Select(entry =>
                KeyValuePair.Create((values[entry.Item1].Key, values[entry.Item2].Key), entry.Item3))),
        };
    }

    /// <summary>Marks a place in the last plot, if the fit is accepted.</summary>
    public FitOutcome WithLandmark(string name, double x) =>
        IsAccepted ? this with { Plots = [.. Plots.SkipLast(1), Plots[^1] with { Landmarks = [new(name, x)] }] } : this;

    /// <summary>The verdict, plots and notes, with each value named in <paramref name="keys"/> under its key of the config.</summary>
    public RoutineResult ToRoutineResult(params (string Fit, string Config)[] keys) =>
        keys.Where(key => Values.ContainsKey(key.Fit)).Aggregate(
            new RoutineResult { Plots = Plots, Notes = Notes, ReducedChiSquare = ReducedChiSquare }.Require(IsAccepted, Reason!),
            (result, key) => result.WithValue(key.Config, Values[key.Fit]));
}
