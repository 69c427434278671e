using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Ramsey;

/// <summary>
/// The joint fit of <see cref="RamseyModel"/> to all amplitudes. The fringes fix χs², and only their collapse separates χ from s,
/// so the parameters are the logarithms of χ and of χs². Whatever else shapes the signal is fitted too, and so counts in the errors.
/// </summary>
public static class CrossKerrFit
{
    private const int LogCrossKerr = 0, LogShift = 1, Detuning = 2, Dephasing = 3, Loss = 4, Angle = 5, Phase = 6;
    private const int SecondOrder = 7, FirstDrift = 8;
    private const double LeastRefutingErrors = 3.5;
    private const int MostStarts = 2000;
    private const double WorstRelativeError = 0.1;

    /// <param name="belief">Gives the lifetimes that the fit starts from. Its χ may be wrong tenfold, and its s is not used.</param>
    /// <param name="measuresSecondOrder">Whether χ′ is always fitted, and is among the result's values.</param>
    /// <returns>The result, and the model at the fitted values if it is accepted.</returns>
    public static (RoutineResult Result, RamseyModel? Model) Fit(
        Scan<RamseyPoint> scan, DeviceParameters belief, bool measuresSecondOrder = false, CancellationToken cancellation = default)
    {
        RoutineResult Report(FitResult fit, RamseyModel? fitted = null)
        {
            Plot plot = Plot.OfCounts(
                "Cross-Kerr Ramsey", Axis.Delay, scan, fit.Fitted, point => ($"amplitude {point.Amplitude:G4}", point.DelayUs));
            return RoutineResult.Of(fit, fitted is null || fit.Fitted.Length == 0 ? plot : WithModel(plot, scan, fit, fitted)) with
            {
                Csv = RamseyFile.ToCsv(scan),
            };
        }

        double strongest = scan.Points.Max(point => Math.Abs(point.Amplitude));
        Scan<RamseyPoint> top = scan.Where(point => Math.Abs(point.Amplitude) == strongest);
        if (scan.Points.DistinctBy(point => Math.Abs(point.Amplitude)).Count() < 2 || !(NyquistHz(top) > 0))
        {
            return (Report(FitResult.NotFitted(1, "the fit needs at least two amplitudes, and several delays at the largest.")), null);
        }

        double spanSeconds = top.Points.Max(point => point.DelaySeconds) + RamseyModel.PulseSeconds;
        int[] rounds = [.. scan.Points.Select(point => point.Round).Distinct().Order()];
        Guess guess = FirstGuess(scan.Where(point => point.Round == rounds[0]), belief, strongest, spanSeconds, NyquistHz(top));
        RamseyModel believed = new(belief);
        RamseyModel ModelAt(double[] values) => believed with
        {
            CrossKerrHz = Math.Exp(values[LogCrossKerr]),
            DisplacementScale = Math.Exp((values[LogShift] - values[LogCrossKerr]) / 2),
            QubitBelowDriveHz = values[Detuning],
            DephasingPerSecond = values[Dephasing],
            PhotonLossPerSecond = values[Loss],
            PulseRadians = values[Angle],
            PhaseRadians = values[Phase],
            SecondOrderCrossKerrHz = values[SecondOrder],
            DriftHz = rounds.Skip(1).Zip(values[FirstDrift..]).ToDictionary(),
        };

        FitResult FitFrom(FitParameter[] start) => SignalFit.Fit(
            scan.Data,
            values =>
            {
                cancellation.ThrowIfCancellationRequested();
                return ModelAt(values).Excited(scan.Points);
            },
            start);

        FitParameter[] parameters =
        [
            new(Math.Log(guess.CrossKerrHz), 0.3),
            new(Math.Log(guess.FullScaleShiftHz), 0.03),
            new(guess.QubitBelowDriveHz, 0.1 / spanSeconds),
            new(believed.DephasingPerSecond, 0.3 / spanSeconds),
            new(believed.PhotonLossPerSecond, believed.PhotonLossPerSecond + 2e4, HasPrior: true),
            new(Math.PI / 2, 0.1, HasPrior: true),
            new(0, 0.1, HasPrior: true),
            new(believed.SecondOrderCrossKerrHz, guess.CrossKerrHz / 1000, HasPrior: true),
            .. Drifts(scan, rounds, guess, spanSeconds).Select(hz => new FitParameter(hz, 0.1 / spanSeconds)),
        ];
        FitResult fit = FitFrom(parameters);

        // A free χ′ doubles the errors of χ and s, so it is held at the belief unless the data plainly refutes that.
        Measured secondOrder = fit[SecondOrder];
        bool isRefuted = Math.Abs(secondOrder.Value - believed.SecondOrderCrossKerrHz) > LeastRefutingErrors * secondOrder.Error;
        if (!isRefuted && !measuresSecondOrder)
        {
            parameters[SecondOrder] = parameters[SecondOrder] with { Scale = guess.CrossKerrHz * 1e-8 };
            fit = FitFrom(parameters);
        }

        RamseyModel model = ModelAt(fit.Values);
        (int, double)[][] terms = [[(LogCrossKerr, 1)], [(LogShift, 0.5), (LogCrossKerr, -0.5)], [(SecondOrder, 1)]];
        double Correlation(int row, int column) => fit.Correlation(terms[row], terms[column]);
        RoutineResult result = Report(fit with { Rejection = Objection(fit, model, scan, strongest, spanSeconds) }, model)
            .WithValue(Keys.CrossKerr, fit[LogCrossKerr].Exponential())
            .WithValue(Keys.DisplacementScale, fit.Combine(terms[1]).Exponential())
            .WithDetail("full_scale_shift_hz", fit[LogShift].Exponential())
            .WithDetail(Keys.SecondOrderCrossKerr, secondOrder)
            .WithDetail("correlation", new Measured(Correlation(0, 1), 0))
            .WithCorrelations([Keys.CrossKerr, Keys.DisplacementScale], Correlation);
        if (measuresSecondOrder)
        {
            result = result
                .WithValue(Keys.SecondOrderCrossKerr, secondOrder)
                .WithCorrelations([Keys.CrossKerr, Keys.DisplacementScale, Keys.SecondOrderCrossKerr], Correlation);
        }
        else if (isRefuted && result.IsAccepted())
        {
            result = result.WithNote(
                $"The fringes show a second_order_cross_kerr_hz of {secondOrder.Value:F1} ± {secondOrder.Error:F1}, " +
                $"where {believed.SecondOrderCrossKerrHz:G3} is believed. χ and s allow for it.");
        }

        return result.IsAccepted() ? (TwoStageFit.AddTo(result, scan, model), model) : (result, null);
    }

    /// <summary>How far the photons of a sensing pulse move the qubit.</summary>
    public static double ShiftHz(this RamseyModel model, double amplitude) =>
        model.CrossKerrHz * Math.Pow(model.DisplacementScale * amplitude, 2);

    /// <summary>When the spread of the photon number has brought the fringes down to 1/e.</summary>
    public static double CollapseSeconds(this RamseyModel model, double amplitude) =>
        Math.Sqrt(2) / (Math.Tau * model.CrossKerrHz * model.DisplacementScale * amplitude);

    /// <summary>
    /// Each amplitude's smooth curve, at the first round's frequency. The model is slow to set up, so it takes whole curves.
    /// </summary>
    private static Plot WithModel(Plot plot, Scan<RamseyPoint> scan, FitResult fit, RamseyModel model)
    {
        const int Places = 400;
        ModelCurve? Smooth(Curve curve, RamseyPoint first)
        {
            RamseyPoint[] line = Generate.LinearSpacedMap(Places, curve.X[0], curve.X[^1], delayUs => first with { DelayUs = delayUs });
            double[] ones = [.. model.Excited(line).Select(excited => fit.Ones(excited))];
            return ones.All(double.IsFinite) ? new(curve.X[0], curve.X[^1], ones) : null;
        }

        IEnumerable<RamseyPoint> firsts = scan.Points.DistinctBy(point => $"{point.Amplitude:G4}");
        return plot with { Curves = [.. plot.Curves.Zip(firsts, (curve, first) => curve with { Model = Smooth(curve, first) })] };
    }

    /// <summary>Aliasing and a missing shift also spoil the fit, so they are named before it.</summary>
    private static string? Objection(FitResult fit, RamseyModel model, Scan<RamseyPoint> scan, double strongest, double spanSeconds)
    {
        const double LeastFringes = 0.25;
        if (fit.Fitted.Length == 0)
        {
            return fit.Rejection;
        }

        if (model.ShiftHz(strongest) * spanSeconds < LeastFringes && fit.ReducedChiSquare < 2)
        {
            return "the sensing pulse does not shift the qubit. Check that the oscillator drive is connected, and oscillator_frequency_hz.";
        }

        Scan<RamseyPoint> top = scan.Where(point => Math.Abs(point.Amplitude) == strongest);
        double fringeHz = Math.Abs(top.Points[0].DetuningHz + model.QubitBelowDriveHz + model.ShiftHz(strongest));
        if (fringeHz > NyquistHz(top))
        {
            return $"the fringes are aliased: at amplitude {strongest:G3} they seem to turn at {fringeHz / 1e6:G3} MHz, " +
                $"and the delays resolve {NyquistHz(top) / 1e6:G3} MHz. Use closer delays or smaller amplitudes" +
                (fit.Rejection is null ? "." : $". Also, {fit.Rejection}");
        }

        return fit.Rejection ?? (model.CollapseSeconds(strongest) < 2 * spanSeconds && fit[LogCrossKerr].Error < WorstRelativeError
            ? null
            : $"the collapse of the fringes, which separates χ from s, is outside the scanned range of {spanSeconds * 1e6:G3} µs " +
              "or lost in the noise. Use longer delays, larger amplitudes or more shots.");
    }

    /// <summary>From the median step between delays; NaN if there is only one.</summary>
    private static double NyquistHz(Scan<RamseyPoint> scan)
    {
        double[] delays = [.. scan.Map(point => point.DelaySeconds).Distinct().Order()];
        return 0.5 / delays.Zip(delays.Skip(1), (earlier, later) => later - earlier).Median();
    }

    /// <summary>Searches with instantaneous pulses, and well past the Nyquist frequency so that an alias is seen as one.</summary>
    private static Guess FirstGuess(Scan<RamseyPoint> scan, DeviceParameters belief, double strongest, double spanSeconds, double nyquistHz)
    {
        IEnumerable<double> Range(double from, double to) =>
            Generate.LinearSpaced((int)Math.Clamp((to - from) * 8 * spanSeconds, 2, MostStarts), from, to);

        // Beyond f0 the fringes of an empty oscillator would stand still and turn round, and look the same.
        Scan<RamseyPoint> empty = scan.Where(point => point.Amplitude == 0);
        double widestHz = Math.Abs(scan.Points[0].DetuningHz);
        double detuningHz = empty.Points.Count < 4
            ? 0
            : SignalFit.BestStart(
                empty.Data, Range(-widestHz, widestHz), hz => empty.Map(new Guess(belief.Model.CrossKerrHz, 0, hz).Excited));
        IEnumerable<Guess> guesses =
            from shiftHz in Range(0.02 / spanSeconds, 4 * nyquistHz)
            from factor in Generate.LogSpaced(5, -1, 1)
            select new Guess(factor * belief.Model.CrossKerrHz, shiftHz / (strongest * strongest), detuningHz);
        return SignalFit.BestStart(scan.Data, guesses, guess => scan.Map(guess.Excited));
    }

    /// <summary>Where the qubit seems to lie in each later round, looking within a third of a fringe of where it last was.</summary>
    private static IEnumerable<double> Drifts(Scan<RamseyPoint> scan, int[] rounds, Guess guess, double spanSeconds)
    {
        double driftHz = 0;
        foreach (int round in rounds.Skip(1))
        {
            Scan<RamseyPoint> empty = scan.Where(point => point.Round == round && point.Amplitude == 0);
            yield return driftHz = empty.Points.Count < 4 ? driftHz : SignalFit.BestStart(
                empty.Data,
                Generate.LinearSpaced(15, driftHz - (0.3 / spanSeconds), driftHz + (0.3 / spanSeconds)),
                hz => empty.Map((guess with { QubitBelowDriveHz = guess.QubitBelowDriveHz + hz }).Excited));
        }
    }

    private sealed record Guess(double CrossKerrHz, double FullScaleShiftHz, double QubitBelowDriveHz)
    {
        public double Excited(RamseyPoint point)
        {
            double seconds = point.DelaySeconds + RamseyModel.PulseSeconds;
            double photons = FullScaleShiftHz * point.Amplitude * point.Amplitude / CrossKerrHz;
            (double sin, double cos) = Math.SinCos(Math.Tau * CrossKerrHz * seconds);
            double radians = point.AddedRadians + (Math.Tau * QubitBelowDriveHz * seconds) + (photons * sin);
            return (1 + (Math.Exp(photons * (cos - 1)) * Math.Cos(radians))) / 2;
        }
    }
}
