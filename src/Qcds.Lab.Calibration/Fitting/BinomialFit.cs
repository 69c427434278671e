using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Qcds.Lab.Calibration.Fitting;

/// <param name="Scale">A change that alters the curve noticeably.</param>
/// <param name="HasPrior">Whether it is known beforehand to lie within about one scale of its start.</param>
internal readonly record struct FitParameter(double Start, double Scale, bool HasPrior = false);

/// <summary>
/// Fits probabilities to counts by Levenberg–Marquardt. Weights taken from the data would favour points that fell near 0 or 1,
/// so it fits again with weights from the model, which converges on the binomial maximum likelihood.
/// </summary>
internal static class BinomialFit
{
    /// <summary>A result is put down to chance unless chance gives it less often than this.</summary>
    private const double Significance = 1e-6;

    /// <summary>No model of a real device is perfect. Up to here a misfit only widens the errors.</summary>
    private const double WorstReducedChiSquare = 2.5;

    private const int Passes = 3;
    private const int MostIterations = 60;
    private const double DerivativeStep = 1e-5;

    /// <summary>Stands for a residual that overflowed, so that the minimiser steps back.</summary>
    private const double HugeResidual = 1e8;

    /// <param name="model">From the parameters to the probability at each point.</param>
    public static FitResult Fit(IReadOnlyList<Observation> data, Func<double[], double[]> model, params FitParameter[] parameters)
    {
        int freedom = data.Count - parameters.Count(parameter => !parameter.HasPrior);
        if (freedom < 2)
        {
            return FitResult.NotFitted(parameters.Length, $"{data.Count} points are too few for {parameters.Length} parameters.");
        }

        // The minimiser works in units of each scale. It starts from 1, since its test of a small step is relative.
        double[] Unscaled(Vector<double> position) =>
            [.. parameters.Select((parameter, i) => parameter.Start + ((position[i] - 1) * parameter.Scale))];
        int[] priors = [.. Enumerable.Range(0, parameters.Length).Where(i => parameters[i].HasPrior)];
        double[] errors = [.. data.Select(point => point.Error)];
        Vector<double> Residuals(Vector<double> position) => Vector<double>.Build.DenseOfEnumerable(model(Unscaled(position))
            .Select((probability, i) => (probability - data[i].Fraction) / errors[i])
            .Concat(priors.Select(i => position[i] - 1))
            .Select(residual => Math.Abs(residual) < HugeResidual ? residual : HugeResidual));

        Vector<double> best = Vector<double>.Build.Dense(parameters.Length, 1);
        Vector<double> zeros = Vector<double>.Build.Dense(data.Count + priors.Length);
        LevenbergMarquardtMinimizer minimizer = new(initialMu: 1e-5, stepTolerance: 1e-6, maximumIterations: MostIterations);
        double[] fitted = [];
        for (int pass = 0; pass < Passes; pass++)
        {
            IObjectiveModel objective = ObjectiveFunction.NonlinearModel(
                (at, _) => Residuals(at), (at, _) => Jacobian(Residuals, at), zeros, zeros);
            best = minimizer.FindMinimum(objective, best).MinimizingPoint;
            fitted = model(Unscaled(best));
            if (!fitted.All(double.IsFinite))
            {
                return FitResult.NotFitted(parameters.Length, "the fit did not converge.");
            }

            errors = [.. data.Select((point, i) => point.ErrorAt(fitted[i]))];
        }

        double chiSquare = Residuals(best).Sum(residual => residual * residual);
        double reduced = chiSquare / freedom;
        Matrix<double> jacobian = Jacobian(Residuals, best);
        Matrix<double> scales = Matrix<double>.Build.DenseOfDiagonalArray([.. parameters.Select(parameter => parameter.Scale)]);
        Matrix<double> covariance = scales * jacobian.TransposeThisAndMultiply(jacobian).Inverse() * scales * Math.Max(1, reduced);
        bool determined = covariance.Diagonal().All(variance => double.IsFinite(variance) && variance > 0);
        string? rejection = reduced > WorstReducedChiSquare && IsSignificant(chiSquare, freedom)
            ? $"poor fit: χ² is {reduced:F1} for each degree of freedom, and the limit is {WorstReducedChiSquare}."
            : determined ? null : "the data does not fix the fit's parameters.";
        return new FitResult(Unscaled(best), covariance, fitted, reduced, rejection);
    }

    /// <summary>Whether shot noise around one constant explains the data.</summary>
    public static bool IsFlat(IReadOnlyList<Observation> data)
    {
        double mean = data.Sum(point => point.Fraction * point.Shots) / data.Sum(point => (double)point.Shots);
        return data.Count < 2
            || !IsSignificant(data.Sum(point => Math.Pow((point.Fraction - mean) / point.ErrorAt(mean), 2)), data.Count - 1);
    }

    private static bool IsSignificant(double chiSquare, int freedom) => 1 - ChiSquared.CDF(freedom, chiSquare) < Significance;

    private static Matrix<double> Jacobian(Func<Vector<double>, Vector<double>> residuals, Vector<double> position)
    {
        Vector<double> here = residuals(position);
        return Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, position.Count).Select(parameter =>
        {
            Vector<double> moved = position.Clone();
            moved[parameter] += DerivativeStep;
            return (residuals(moved) - here) / DerivativeStep;
        }));
    }
}
