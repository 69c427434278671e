using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// A resonator against the probe's frequency in Hz: S = (b(f) + r / (1 + 2i(f − f₀)/κ)) e^(−2πifτ), with a complex quadratic background b,
/// a complex r and a cable delay τ. That covers a notch, a reflection and a transmission, with any mismatch. Without a phase,
/// |S|² is a background plus an absorptive and a dispersive Lorentzian, with the same f₀ and κ.
/// </summary>
internal sealed class ResonatorFit
{
    private const int Offset = 0, Width = 1, Turns = 2, FirstWeight = 3;
    private const int BackgroundTerms = 3;
    private const double NearWidths = 4;

    private readonly Sweep _sweep;
    private readonly bool _hasPhase;
    private readonly bool _isMagnitude;
    private readonly (double MiddleHz, double SpanHz) _range;
    private readonly Samples _data;

    private ResonatorFit(Sweep sweep)
    {
        (_sweep, _hasPhase, _range) = (sweep, !sweep.IsReal, ((sweep.Lowest + sweep.Highest) / 2, sweep.Span));
        _isMagnitude = !_hasPhase && sweep.Points.All(point => point.Signal.Real >= 0);
        (Samples i, Samples q) = (sweep.ToSamples(signal => signal.Real), sweep.ToSamples(signal => signal.Imaginary));
        _data = _hasPhase ? new([.. i.Values, .. q.Values], [.. i.Errors, .. q.Errors], sweep.IsNoiseKnown) : i;
    }

    /// <summary>Gives <see cref="FitKeys.Frequency"/> and <see cref="FitKeys.Linewidth"/>, which is κ/2π, the loaded full width.</summary>
    public static FitOutcome Fit(Sweep sweep)
    {
        FitOutcome whole = SweepFit.Run(sweep, "Hz", kept => new ResonatorFit(kept).Outcome());
        if (whole.IsAccepted || whole.Problem == FitProblem.TwoCandidates || sweep.IsReal)
        {
            return whole;
        }

        // Some instruments lose the phase from one frequency to the next.
        FitOutcome magnitude = Fit(sweep.WithSignal(point => point.Signal.Magnitude));
        return magnitude.IsAccepted ? magnitude.WithNote("The phase does not follow a resonance, so the magnitude alone was fitted.")
            : magnitude.Problem == FitProblem.TwoCandidates ? magnitude
            : whole;
    }

    private static Complex Pole(double detuning) => new Complex(1, -detuning) * SpectralLine.Lorentzian(detuning);

    private FitOutcome Outcome()
    {
        double range = _data.Values.Max() - _data.Values.Min();
        (double[] start, double[] featureless) = Start();
        double weightScale = (_isMagnitude ? range * _data.Values.Max() : range) / 10;
        FitResult fit = !(range > 0) ? FitResult.NotFitted(start.Length, "the signal is constant.") : LeastSquares.Fit(
            _data,
            Model,
            [
                new(start[Offset], Math.Abs(start[Width])),
                new(start[Width], Math.Abs(start[Width])),
                // The background can mimic a little delay, and the prior keeps the two from wandering off together.
                new(start[Turns], 0.1, HasPrior: true),
                .. start[FirstWeight..].Select(weight => new FitParameter(weight, weightScale)),
            ]);
        Residuals? residuals = fit.Fitted.Length > 0 ? new(_data, fit, point => featureless[point]) : null;
        if (residuals is null || !residuals.IsSignificant(parameters: 5))
        {
            return new FitOutcome { Plots = Plots(null), Suspect = residuals?.Glitch % _sweep.Points.Count }
                .Require(false, FitProblem.NothingInRange, SpectralLine.Nothing(_sweep));
        }

        double[] found = fit.Values;
        double centreHz = _range.MiddleHz + found[Offset];
        double[] background = [.. found[..^2], 0, 0];
        double height = Generate.LinearSpacedMap(
            9, centreHz - found[Width], centreHz + found[Width], hz => (Signal(found, hz) - Signal(background, hz)).Magnitude).Max();
        FitOutcome outcome = new SpectralLine(centreHz, Math.Abs(found[Width]), height, 0).Judged(
            new() { Plots = Plots(fit), ReducedChiSquare = fit.ReducedChiSquare, Suspect = residuals.Glitch % _sweep.Points.Count },
            _sweep.WithSignal(point => (point.Signal - Signal(found, point.X)) / Delay(found[Turns], point.X)),
            Profile(Math.Sign(found[Width])));

        // Standing waves ripple a wide sweep more than a quadratic can follow, which matters little close to the line.
        double reachHz = NearWidths * Math.Abs(found[Width]);
        if (outcome.IsAccepted && (fit.Rejection ?? residuals.Misfit) is not null && residuals.AreSmooth && reachHz < _range.SpanHz / 3
            && SweepFit.Run(_sweep.Within(centreHz - reachHz, centreHz + reachHz), "Hz", near => new ResonatorFit(near).Outcome()) is
            { IsAccepted: true } close)
        {
            return (close with { Suspect = null }).WithNote(
                $"The background is uneven, so only {reachHz * SpectralLine.MegahertzPerHz:G2} MHz on either side was fitted.");
        }

        return outcome
            .Require(fit.Rejection is null, FitProblem.PoorFit, fit.Rejection!)
            .Require(residuals.Misfit is null, FitProblem.PoorFit, residuals.Misfit!)
            .WithValues(
                fit with { Covariance = fit.Covariance * residuals.VarianceFactor },
                (FitKeys.Frequency, values => _range.MiddleHz + values[Offset]),
                (FitKeys.Linewidth, values => Math.Abs(values[Width])))
            .WithLandmark("resonance", centreHz * SpectralLine.MegahertzPerHz);
    }

    /// <param name="sense">Which way the phase turns through the resonance. Instruments differ in the sign of Q.</param>
    private Func<double, Complex> Profile(int sense) =>
        _hasPhase ? detuning => Pole(sense * detuning) : detuning => SpectralLine.Lorentzian(detuning);

    /// <summary>The best of several delays and both senses, and the best curve that has no resonance.</summary>
    private (double[] Start, double[] Featureless) Start()
    {
        // The resonance adds up to a turn of its own to the phase, so the delay is known no better than that.
        double slope = _hasPhase ? TurnsOfPhase() : 0;
        double[] delays = _hasPhase ? Generate.LinearSpaced(13, slope - 1.2, slope + 1.2) : [0];
        double Squares(double[] values) => Distance.SSD(Model(values), _data.Values);
        double[][] backgrounds = [.. delays.Select(turns => Weighted([0, _range.SpanHz, turns], withLine: false))];
        double[] featureless = backgrounds.MinBy(Squares)!;
        double[] nearest = backgrounds[delays.Length / 2];
        int[] senses = _hasPhase ? [1, -1] : [1];
        IEnumerable<double[]> starts =
            from background in new[] { featureless, nearest }.Distinct()
            from sense in senses
            let line = SpectralLine.Strongest(
                _sweep.WithSignal(point => (point.Signal - Signal(background, point.X)) / Delay(background[Turns], point.X)),
                Profile(sense))
            from turns in delays
            select Weighted([line.CentreHz - _range.MiddleHz, sense * line.WidthHz, turns], withLine: true);
        return (starts.MinBy(Squares)!, Model(featureless));
    }

    /// <summary>Over the whole sweep. Each estimate unwraps the next, which compares points that lie further apart.</summary>
    private double TurnsOfPhase()
    {
        IReadOnlyList<SweepPoint> points = _sweep.Points;
        double turns = 0;
        for (int lag = 1; lag == 1 || lag < points.Count / 6; lag *= 3)
        {
            double known = turns;
            var pairs = points.Zip(points.Skip(lag), (first, second) => (
                Turn: second.Signal / Delay(known, second.X) * (first.Signal / Delay(known, first.X)).Conjugate(),
                Share: (second.X - first.X) / _range.SpanHz)).ToArray();
            Complex mean = pairs.Aggregate(Complex.Zero, (sum, pair) => sum + pair.Turn);
            double radians = mean.Phase + pairs.Select(pair => (pair.Turn * mean.Conjugate()).Phase).Median();
            turns += radians / Math.Tau / Math.Max(pairs.Select(pair => pair.Share).Median(), 0.1 / points.Count);
        }

        return turns;
    }

    /// <summary>Completes the three parameters that enter nonlinearly with the weights of the terms, by linear least squares.</summary>
    private double[] Weighted(double[] nonlinear, bool withLine)
    {
        int terms = BackgroundTerms + (!withLine ? 0 : _hasPhase ? 1 : 2);
        Complex Term(double hz, int term)
        {
            Complex pole = Pole(Detuning(nonlinear, hz));
            return term < BackgroundTerms ? Math.Pow(Across(hz), term)
                : _hasPhase ? pole
                : term == BackgroundTerms ? pole.Real : pole.Imaginary;
        }

        Matrix<Complex> design = Matrix<Complex>.Build.Dense(_sweep.Points.Count, terms, (row, term) => Term(_sweep.Points[row].X, term));
        var target = MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.DenseOfEnumerable(_sweep.Points.Select(point =>
            _isMagnitude ? point.Signal * point.Signal : point.Signal / Delay(nonlinear[Turns], point.X)));
        var weights = design.ConjugateTransposeThisAndMultiply(design).Solve(design.ConjugateTransposeThisAndMultiply(target));
        return
        [
            .. nonlinear,
            .. weights.SelectMany(weight => _hasPhase ? new[] { weight.Real, weight.Imaginary } : [weight.Real]),
            .. new double[withLine ? 0 : 2],
        ];
    }

    private double Across(double hz) => (hz - _range.MiddleHz) / _range.SpanHz;

    private double Detuning(double[] values, double hz) => 2 * (hz - _range.MiddleHz - values[Offset]) / values[Width];

    private Complex Delay(double turns, double hz) => _hasPhase ? Complex.FromPolarCoordinates(1, Math.Tau * turns * Across(hz)) : 1;

    private Complex Signal(double[] values, double hz)
    {
        Complex Weight(int term) =>
            _hasPhase ? new Complex(values[FirstWeight + (2 * term)], values[FirstWeight + (2 * term) + 1]) : values[FirstWeight + term];
        (double across, Complex pole) = (Across(hz), Pole(Detuning(values, hz)));
        Complex background = Weight(0) + (across * (Weight(1) + (across * Weight(2))));
        if (_hasPhase)
        {
            return (background + (Weight(BackgroundTerms) * pole)) * Delay(values[Turns], hz);
        }

        double sum = background.Real + (values[^2] * pole.Real) + (values[^1] * pole.Imaginary);
        return _isMagnitude ? Math.CopySign(Math.Sqrt(Math.Abs(sum)), sum) : sum;
    }

    /// <summary>All of I, then all of Q.</summary>
    private double[] Model(double[] values)
    {
        Complex[] signals = [.. _sweep.Points.Select(point => Signal(values, point.X))];
        return [.. signals.Select(signal => signal.Real), .. _hasPhase ? signals.Select(signal => signal.Imaginary) : []];
    }

    private Plot[] Plots(FitResult? fit)
    {
        double[] megahertz = _sweep.Map(point => point.X * SpectralLine.MegahertzPerHz);
        Plot Of(string title, Axis y, Func<Complex, double, double> part, bool hasErrors)
        {
            double Fitted(double hz) => part(Signal(fit!.Values, hz), hz);
            Curve curve = new(
                "data",
                megahertz,
                _sweep.Map(point => part(point.Signal, point.X)),
                fit is not null && hasErrors ? fit.Errors[..megahertz.Length] : [],
                fit is null ? [] : _sweep.Map(point => Fitted(point.X)),
                []);
            ModelCurve? model = fit is null ? null : ModelCurve.Over(megahertz, at => Fitted(at / SpectralLine.MegahertzPerHz));
            return new Plot(title, SpectralLine.Axis, y, [curve with { Model = model }]);
        }

        Plot size = Of(
            "Resonator",
            new Axis(_hasPhase || _isMagnitude ? "magnitude" : "signal", _sweep.Unit),
            (signal, _) => _hasPhase ? signal.Magnitude : signal.Real,
            hasErrors: true);
        if (!_hasPhase || fit is null)
        {
            return [size];
        }

        Complex mean = _sweep.Points.Aggregate(Complex.Zero, (sum, point) => sum + (point.Signal / Delay(fit.Values[Turns], point.X)));
        double Phase(Complex signal, double hz) => (signal / Delay(fit.Values[Turns], hz) * mean.Conjugate()).Phase;
        return [Of("Resonator's phase", new Axis("phase without the cable delay", "rad"), Phase, hasErrors: false), size];
    }
}
