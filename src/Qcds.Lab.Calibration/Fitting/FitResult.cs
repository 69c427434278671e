using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <param name="Fitted">The model at the data; empty if the data was not worth fitting.</param>
/// <param name="Rejection">Why the values must not be used, or null.</param>
public sealed record FitResult(double[] Values, Matrix<double> Covariance, double[] Fitted, double? ReducedChiSquare, string? Rejection)
{
    /// <summary>The error of each point, as the fit weighed it.</summary>
    public double[] Errors { get; init; } = [];

    public Measured this[Index parameter] => Combine((parameter.GetOffset(Values.Length), 1));

    /// <summary>Its values are NaN, which fails any test of a range.</summary>
    public static FitResult NotFitted(int parameters, string reason) =>
        new(
            [.. Enumerable.Repeat(double.NaN, parameters)],
            Matrix<double>.Build.Dense(parameters, parameters, double.NaN),
            [],
            null,
            reason);

    /// <summary>A weighted sum of parameters, with an error that allows for their correlation.</summary>
    public Measured Combine(params (int Parameter, double Weight)[] terms) => new(
        terms.Sum(term => term.Weight * Values[term.Parameter]),
        Math.Sqrt(CovarianceOf(terms, terms)));

    /// <summary>Between the errors of two such sums.</summary>
    public double Correlation((int Parameter, double Weight)[] first, (int Parameter, double Weight)[] second) =>
        CovarianceOf(first, second) / (Combine(first).Error * Combine(second).Error);

    private double CovarianceOf((int Parameter, double Weight)[] first, (int Parameter, double Weight)[] second) =>
        first.Sum(row => second.Sum(column => row.Weight * column.Weight * Covariance[row.Parameter, column.Parameter]));
}
