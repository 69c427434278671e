using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Kerr;

/// <summary>
/// χ, s, χ′, K and the oscillator's frequency, with their covariance, by generalised least squares on two fits. The Ramsey fringes fix
/// χs² and the out-and-back scans fix χ, and the two together turn amplitudes into the photon numbers that the Kerr terms need.
/// </summary>
internal static class JointEstimate
{
    private const int LogCrossKerr = 0, LogScale = 1, SecondOrder = 2, Kerr = 3, Detuning = 4;

    /// <summary>Both fits give χ and χ′.</summary>
    private const int Freedom = 2;

    /// <summary>Chance gives a larger χ² between the two fits once in a hundred times. Beyond it the errors are widened.</summary>
    private const double UsualChiSquare = 9.2;

    private static readonly string[] Names =
        [Keys.CrossKerr, Keys.DisplacementScale, Keys.SecondOrderCrossKerr, Keys.OscillatorKerr, Keys.OscillatorFrequency];

    /// <param name="ramsey">Accepted, and fitted with χ′ free.</param>
    /// <param name="back">Accepted.</param>
    public static RoutineResult Of(RoutineResult ramsey, OutAndBackFit back)
    {
        Measured[] fringes = [.. Names[..Kerr].Select(key => ramsey.Values[key])];
        double[] errors = [fringes[LogCrossKerr].RelativeError(), fringes[LogScale].RelativeError(), fringes[SecondOrder].Error];
        Matrix<double> ofFringes = Matrix<double>.Build.Dense(
            Kerr, Kerr, (row, column) => errors[row] * errors[column] * ramsey.Correlations.Between(Names[row], Names[column]));
        Matrix<double> weights = ofFringes.Inverse().DiagonalStack(back.Fit.Covariance.SubMatrix(0, 4, 0, 4).Inverse());

        // Linear in the logarithm of s, around the Ramsey fit's.
        double[] found = back.Fit.Values;
        double photons = Math.Pow(fringes[LogScale].Value / back.Belief.Model.DisplacementScale, 2);
        Vector<double> seen =
            Vector<double>.Build.Dense([Math.Log(fringes[LogCrossKerr].Value), 0, fringes[SecondOrder].Value, .. found[..4]]);
        Matrix<double> design = Matrix<double>.Build.DenseOfRowArrays(
            [1, 0, 0, 0, 0],
            [0, 1, 0, 0, 0],
            [0, 0, 1, 0, 0],
            [1, 0, 0, 0, 0],
            [0, 2 * found[OutAndBackFit.SecondOrderHz], photons, 0, 0],
            [0, 2 * found[OutAndBackFit.KerrHz], 0, photons, 0],
            [0, 0, 0, 0, 1]);
        Matrix<double> covariance = design.TransposeThisAndMultiply(weights * design).Inverse();
        Vector<double> best = covariance * design.TransposeThisAndMultiply(weights * seen);
        Vector<double> misses = seen - (design * best);
        double chiSquare = misses * (weights * misses);
        covariance *= chiSquare > UsualChiSquare ? chiSquare / Freedom : 1;

        Measured Estimate(int index) => new(best[index], Math.Sqrt(covariance[index, index]));
        (Vector<double> values, Matrix<double> spread) =
            HeldAtZero(best, covariance, new[] { SecondOrder, Kerr }.OrderByDescending(index => Estimate(index).RelativeError()));
        Measured Stored(int index) => new(values[index], Math.Sqrt(spread[index, index]));
        double Correlation(int row, int column) => spread[row, column] / (Stored(row).Error * Stored(column).Error);
        return (ramsey with { Plots = [.. ramsey.Plots, .. back.Result.Plots] })
            .Require(
                !LeastSquares.IsSignificant(chiSquare, Freedom),
                $"the two experiments disagree. The Ramsey fringes give χ = {fringes[LogCrossKerr].Value:F0} ± " +
                $"{fringes[LogCrossKerr].Error:F0} Hz and χ′ = {fringes[SecondOrder].Value:F1} ± {fringes[SecondOrder].Error:F1} Hz, and " +
                $"the out-and-back scans {back.Model.Device.CrossKerrHz:F0} and {found[OutAndBackFit.SecondOrderHz] / photons:F1} Hz. " +
                "Check that the oscillator's drive is linear, or lower cross-kerr.back_photons.")
            .WithValue(Keys.CrossKerr, Stored(LogCrossKerr).Exponential())
            .WithValue(Keys.DisplacementScale, Stored(LogScale).Exponential().Times(fringes[LogScale].Value))
            .WithValue(Keys.SecondOrderCrossKerr, Stored(SecondOrder))
            .WithValue(Keys.OscillatorKerr, Stored(Kerr))
            .WithValue(Keys.OscillatorFrequency, Stored(Detuning).Plus(back.Belief.Model.OscillatorFrequencyHz))
            .WithCorrelations(Names, Correlation)
            .WithDetail("correlation", new Measured(Correlation(LogCrossKerr, LogScale), 0))
            .WithDetail("ramsey_cross_kerr_hz", fringes[LogCrossKerr])
            .WithDetail("out_and_back_cross_kerr_hz", back.Fit[OutAndBackFit.LogCrossKerr].Exponential())
            .WithDetail(Keys.SecondOrderCrossKerr, Estimate(SecondOrder))
            .WithDetail(Keys.OscillatorKerr, Estimate(Kerr));
    }

    /// <summary>
    /// The likeliest values at which the terms that are consistent with zero vanish, and the second moments of the truth around them,
    /// which thus still allow for what was set aside. The terms are judged in turn, since their sum may be plain when neither is.
    /// </summary>
    private static (Vector<double> Values, Matrix<double> Spread) HeldAtZero(
        Vector<double> best, Matrix<double> covariance, IEnumerable<int> terms)
    {
        (Vector<double> values, Matrix<double> left) = (best, covariance);
        List<int> held = [];
        foreach (int term in terms.Where(term => new Measured(values[term], Math.Sqrt(left[term, term])).IsConsistentWithZero()))
        {
            held.Add(term);
            Vector<double> along = left.Column(term) / left[term, term];
            (values, left) = (values - (along * values[term]), left - along.OuterProduct(left.Row(term)));
        }

        values = values.MapIndexed((index, value) => held.Contains(index) ? 0 : value, Zeros.Include);
        return (values, covariance + (values - best).OuterProduct(values - best));
    }
}
