using System.Numerics;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>A curve of about unit height, from its parameters, the swept value and the point's setting.</summary>
internal delegate double Shape(double[] values, double x, double setting);

/// <summary>
/// Fits offset + contrast × shape to a sweep. I and Q move along one line as the qubit goes from g to e, so they are projected on the
/// direction in which the shape shows. The offset and the contrast come last among the result's parameters.
/// </summary>
internal sealed class SweepFit
{
    private const int FewestPlaces = 8;

    private readonly Sweep _sweep;
    private readonly Shape _shape;
    private readonly Complex _turnBack = 1;
    private readonly Samples _data;
    private readonly Residuals? _residuals;

    public SweepFit(Sweep sweep, Shape shape, params FitParameter[] parameters)
        : this(sweep, shape, parameters, null)
    {
    }

    /// <param name="background">What the signal would be without the feature that is sought; null for a constant.</param>
    public SweepFit(Sweep sweep, Shape shape, IReadOnlyList<FitParameter> parameters, Func<SweepPoint, Complex>? background)
    {
        (_sweep, _shape) = (sweep, shape);
        double[] starts = [.. parameters.Select(parameter => parameter.Start)];
        Regression start = Regress(sweep, shape, starts);
        if (!sweep.IsReal)
        {
            Sweep feature = background is null ? sweep : sweep.WithSignal(point => point.Signal - background(point));
            _turnBack = Complex.FromPolarCoordinates(1, -Regress(feature, shape, starts).Contrast.Phase);
        }

        _data = sweep.ToSamples(Project);
        double range = _data.Values.Max() - _data.Values.Min();
        Result = range > 0
            ? LeastSquares.Fit(
                _data,
                values => sweep.Map(point => Model(values, point.X, point.Setting)),
                [.. parameters, new(Project(start.Offset), range / 10), new(Project(start.Contrast), range / 10)])
            : FitResult.NotFitted(parameters.Count + 2, "the signal is constant.");
        if (Result.Fitted.Length > 0)
        {
            double mean = _data.Values.Zip(Result.Errors, (value, error) => value / (error * error)).Sum()
                / Result.Errors.Sum(error => 1 / (error * error));
            _residuals = new Residuals(_data, Result, point => background is null ? mean : Project(background(sweep.Points[point])));
            Result = Result with { Covariance = Result.Covariance * _residuals.VarianceFactor };
        }
    }

    public FitResult Result { get; }

    /// <summary>What the fit leaves of the projected signal.</summary>
    public Sweep Remainder => _sweep.WithSignal(point => Project(point.Signal) - Model(Result.Values, point.X, point.Setting));

    /// <summary>The candidate whose curve best matches the data. A fit to fringes finds only the minimum that it starts in.</summary>
    public static double[] BestStart(Sweep sweep, Shape shape, IEnumerable<double[]> candidates, bool mustRise = false) =>
        candidates.MaxBy(values => Regress(sweep, shape, values) is var line && (!mustRise || line.Contrast.Real > 0)
            ? line.ExplainedSquares
            : 0)!;

    /// <summary>
    /// Runs a fit on a sweep that is long enough for one. If a point or two look like glitches, and the fit is accepted without them,
    /// they are left out and a note says so.
    /// </summary>
    /// <param name="unit">Of the swept value.</param>
    public static FitOutcome Run(Sweep sweep, string unit, Func<Sweep, FitOutcome> fit)
    {
        int places = sweep.Points.DistinctBy(point => point.X).Count();
        if (places < FewestPlaces)
        {
            return new FitOutcome().Require(
                false, FitProblem.TooFewPoints, $"the sweep has {places} different values, and a fit needs {FewestPlaces}.");
        }

        int mostGlitches = places > 50 ? 2 : places > 15 ? 1 : 0;
        FitOutcome best = fit(sweep);
        List<string> leftOut = [];
        for (FitOutcome last = best; last.Suspect is { } suspect && leftOut.Count < mostGlitches;)
        {
            leftOut.Add($"{sweep.Points[suspect].X:G10} {unit}".TrimEnd());
            sweep = sweep.Without(suspect);
            last = fit(sweep);
            if (last.IsAccepted)
            {
                best = last.WithNote($"Left out as a glitch: the point at {string.Join(" and at ", leftOut)}.");
            }
        }

        return best;
    }

    /// <summary>The plot, and the verdict on whether there is any signal. <see cref="Judged"/> completes it.</summary>
    /// <param name="nothing">The reason to give if the shape explains no more than it would of noise.</param>
    /// <param name="curveName">From a setting.</param>
    /// <param name="xFactor">From the swept value to the axis's unit.</param>
    public FitOutcome Outcome(string title, Axis x, string nothing, Func<double, string>? curveName = null, double xFactor = 1)
    {
        bool isFound = _residuals?.IsSignificant(Result.Values.Length - (_sweep.IsReal ? 1 : 0)) ?? false;
        (double zero, double unit, Axis y) = (0, 1, _sweep.IsCounts
            ? Axis.FractionOfOnes
            : new Axis(_sweep.IsReal ? "signal" : "signal along its line in I/Q", _sweep.Unit));
        FitOutcome outcome = new() { ReducedChiSquare = Result.ReducedChiSquare, Suspect = _residuals?.Glitch };
        if (_sweep.Levels is var (ground, excited) && isFound)
        {
            if (Math.Abs(Project(excited - ground)) > 0.5 * (Result.Fitted.Max() - Result.Fitted.Min()))
            {
                (zero, unit, y) = (Project(ground), Project(excited - ground), new Axis("population of e"));
            }
            else
            {
                outcome = outcome.WithNote("The calibration points lie much closer together than the signal swings, so they are not used.");
            }
        }

        double[] errors = _data.IsNoiseKnown ? _data.Errors : isFound ? Result.Errors : [];
        Curve CurveOf(IGrouping<double, int> rows) => new(
            curveName?.Invoke(rows.Key) ?? "data",
            [.. rows.Select(row => _sweep.Points[row].X * xFactor)],
            [.. rows.Select(row => (_data.Values[row] - zero) / unit)],
            errors.Length > 0 ? [.. rows.Select(row => errors[row] / Math.Abs(unit))] : [],
            isFound ? [.. rows.Select(row => (Result.Fitted[row] - zero) / unit)] : [],
            _data.Shots is { } shots ? [.. rows.Select(row => shots[row])] : []);
        Curve Smoothed(Curve curve, double setting) => isFound
            ? curve with { Model = ModelCurve.Over(curve.X, at => (Model(Result.Values, at / xFactor, setting) - zero) / unit) }
            : curve;
        Curve[] curves =
        [
            .. Enumerable.Range(0, _data.Count).GroupBy(row => _sweep.Points[row].Setting)
                .Select(rows => Smoothed(CurveOf(rows), rows.Key)),
        ];
        return (outcome with { Plots = [new Plot(title, x, y, curves)] }).Require(isFound, FitProblem.NothingInRange, nothing);
    }

    /// <summary>Adds the verdict on the fit's quality. It comes after a fit's own checks, whose reasons say more.</summary>
    public FitOutcome Judged(FitOutcome outcome, bool mustRise = false) => outcome
        .Require(Result.Rejection is null, FitProblem.PoorFit, Result.Rejection!)
        .Require(_residuals?.Misfit is null, FitProblem.PoorFit, _residuals?.Misfit!)
        .Require(!mustRise || Result.Values[^1] > 0, FitProblem.PoorFit, "the signal is upside down. Calibrate the readout first.");

    private static Regression Regress(Sweep sweep, Shape shape, double[] values) =>
        Regression.Of(sweep.Map(point => shape(values, point.X, point.Setting)), point => sweep.Points[point].Signal);

    private double Project(Complex signal) => (signal * _turnBack).Real;

    private double Model(double[] values, double x, double setting) => values[^2] + (values[^1] * _shape(values, x, setting));
}
