using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// Judges a fit by what it leaves over. Averages from another lab come without errors, so there is no χ² to test. Noise is then told
/// from misfit by its not being shared between neighbouring points.
/// </summary>
internal sealed class Residuals
{
    /// <summary>In standard deviations. Gaussian noise goes this far once in 500 million points.</summary>
    private const double GlitchSigmas = 6;

    private const double OutlierSigmas = 3.5;

    /// <summary>As shares of the squares that the model explains.</summary>
    private const double WorstMisfit = 0.1, WorstOutliers = 0.3;

    private readonly double[] _pulls;
    private readonly double _squares;
    private readonly double _explained;
    private readonly double _correlation;
    private readonly double _robustSigma;
    private readonly bool _isNoiseKnown;
    private readonly int _parameters;

    /// <param name="featureless">The best curve without the feature that is sought, such as a constant.</param>
    public Residuals(Samples data, FitResult fit, Func<int, double> featureless)
    {
        (_isNoiseKnown, _parameters) = (data.IsNoiseKnown, fit.Values.Length);
        _pulls = [.. data.Values.Select((value, i) => (value - fit.Fitted[i]) / fit.Errors[i])];
        _squares = _pulls.Sum(pull => pull * pull);
        _explained = data.Values.Select((value, i) => Math.Pow((value - featureless(i)) / fit.Errors[i], 2)).Sum() - _squares;
        _robustSigma = Math.Max(RobustSigma(_pulls), 0.01);

        // Chance alone gives a correlation of about 1/√N.
        double correlation = _pulls.Zip(_pulls.Skip(1), (first, second) => first * second).Sum() / _squares;
        _correlation = correlation > 2.5 / Math.Sqrt(_pulls.Length) ? correlation : 0;
    }

    /// <summary>Residuals that neighbours share average down more slowly: by this factor in variance, for an AR(1) process.</summary>
    public double VarianceFactor => _isNoiseKnown ? 1 : (1 + _correlation) / (1 - _correlation);

    /// <summary>Whether what is left over is mostly a smooth curve, as opposed to noise or stray points.</summary>
    public bool AreSmooth => _correlation > 0.5;

    /// <summary>The farthest point, if neither the noise nor its neighbours go nearly as far. With known noise, χ² judges.</summary>
    public int? Glitch
    {
        get
        {
            const int Neighbours = 5;
            (int index, double pull) = _pulls.Index().MaxBy(entry => Math.Abs(entry.Item));
            double nearby = RobustSigma(_pulls.Where((_, other) => other != index && Math.Abs(other - index) <= Neighbours));

            // The fewer the points, the less well their median gives the noise.
            double limit = GlitchSigmas * Math.Max(_robustSigma * (1 + (10.0 / _pulls.Length)), nearby);
            return !_isNoiseKnown && Math.Abs(pull) > limit ? index : null;
        }
    }

    /// <summary>Why the model does not describe data of unknown noise, or null.</summary>
    public string? Misfit
    {
        get
        {
            double outliers = _pulls.Where(pull => Math.Abs(pull) > OutlierSigmas * _robustSigma).Sum(pull => pull * pull);
            double shared = _correlation * _squares;
            return _isNoiseKnown ? null
                : shared > WorstMisfit * _explained
                    ? $"poor fit: the data departs from the model by {Math.Sqrt(shared / _explained):0%} of the signal, " +
                        $"beyond its noise, and the limit is {Math.Sqrt(WorstMisfit):0%}."
                : outliers > WorstOutliers * _explained ? "poor fit: stray points lie about as far from the model as the signal is large."
                : null;
        }
    }

    /// <summary>The standard deviation of values around zero, from their median size, which outliers do not move.</summary>
    public static double RobustSigma(IEnumerable<double> deviations) => 1.4826 * deviations.Select(Math.Abs).Median();

    /// <summary>Whether the model explains more than it would of noise: a χ² test with known noise, and otherwise an F test.</summary>
    /// <param name="parameters">How many the feature adds to the featureless curve.</param>
    public bool IsSignificant(int parameters)
    {
        if (!(_explained > 0))
        {
            return false;
        }

        // The search tries about as many independent places or frequencies as there are points.
        double chance = _isNoiseKnown
            ? SpecialFunctions.GammaUpperRegularized(parameters / 2.0, _explained / 2)
            : SpecialFunctions.BetaRegularized(
                Math.Max(_pulls.Length - _parameters, 1) / 2.0, parameters / 2.0, _squares / (_squares + _explained));
        return chance * _pulls.Length < 10 * LeastSquares.Significance;
    }
}
