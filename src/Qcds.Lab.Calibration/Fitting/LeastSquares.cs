using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Qcds.Lab.Calibration.Fitting;

/// <param name="Scale">A change that alters the curve noticeably.</param>
/// <param name="HasPrior">Whether it is known beforehand to lie within about one scale of its start.</param>
internal readonly record struct FitParameter(double Start, double Scale, bool HasPrior = false);

/// <summary>
/// Weighted least squares by Levenberg–Marquardt. It fits several times, with errors taken from the last fit: for counts that
/// converges on the binomial maximum likelihood, and where the noise is unknown it measures the noise.
/// </summary>
internal static class LeastSquares
{
    /// <summary>A result is put down to chance unless chance gives it less often than this.</summary>
    public const double Significance = 1e-6;

    /// <summary>No model of a real device is perfect. Up to here a misfit only widens the errors.</summary>
    private const double WorstReducedChiSquare = 2.5;

    private const int Passes = 3;
    private const int MostIterations = 60;
    private const double DerivativeStep = 1e-5;

    /// <summary>Stands for a residual that overflowed, so that the minimiser steps back.</summary>
    private const double HugeResidual = 1e8;

    /// <param name="model">From the parameters to the value at each point.</param>
    public static FitResult Fit(Samples data, Func<double[], double[]> model, params FitParameter[] parameters)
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
        double[] errors = data.ErrorsAround(data.IsNoiseKnown ? data.Values : model([.. parameters.Select(each => each.Start)]), freedom);
        Vector<double> Residuals(Vector<double> position) => Vector<double>.Build.DenseOfEnumerable(model(Unscaled(position))
            .Select((value, i) => (value - data.Values[i]) / errors[i])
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

            errors = data.ErrorsAround(fitted, freedom);
        }

        double chiSquare = Residuals(best).Sum(residual => residual * residual);
        double reduced = chiSquare / freedom;
        Matrix<double> jacobian = Jacobian(Residuals, best);
        Matrix<double> scales = Matrix<double>.Build.DenseOfDiagonalArray([.. parameters.Select(parameter => parameter.Scale)]);
        Matrix<double> inverse = jacobian.TransposeThisAndMultiply(jacobian).Inverse();
        Matrix<double> scaled = data.IsNoiseKnown
            ? inverse * Math.Max(1, reduced)
            : ForUnevenNoise(inverse, jacobian, Residuals(best).SubVector(0, data.Count));
        Matrix<double> covariance = scales * scaled * scales;
        bool determined = covariance.Diagonal().All(variance => double.IsFinite(variance) && variance > 0);
        string? rejection = data.IsNoiseKnown && reduced > WorstReducedChiSquare && IsSignificant(chiSquare, freedom)
            ? $"poor fit: χ² is {reduced:F1} for each degree of freedom, and the limit is {WorstReducedChiSquare}."
            : determined ? null : "the data does not fix the fit's parameters.";
        return new FitResult(Unscaled(best), covariance, fitted, data.IsNoiseKnown ? reduced : null, rejection) { Errors = errors };
    }

    public static bool IsSignificant(double chiSquare, int freedom) => 1 - ChiSquared.CDF(freedom, chiSquare) < Significance;

    /// <summary>
    /// Noise may be greatest just where the curve says most, as on a resonance that jitters. The sandwich estimate
    /// (MacKinnon and White's HC3) allows for that. It is noisy itself, so it is taken only where it is plainly the larger.
    /// </summary>
    private static Matrix<double> ForUnevenNoise(Matrix<double> covariance, Matrix<double> jacobian, Vector<double> residuals)
    {
        const double PlainlyLarger = 3, HighestLeverage = 0.7;
        Matrix<double> pull = jacobian * covariance;
        Vector<double> leverage = pull.PointwiseMultiply(jacobian).RowSums().PointwiseMinimum(HighestLeverage);
        Matrix<double> influence =
            pull.MapIndexed((row, _, each) => row < residuals.Count ? each * residuals[row] / (1 - leverage[row]) : each);
        Matrix<double> sandwich = influence.TransposeThisAndMultiply(influence);
        return sandwich.Diagonal().PointwiseDivide(covariance.Diagonal()).Maximum() > PlainlyLarger ? sandwich : covariance;
    }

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
