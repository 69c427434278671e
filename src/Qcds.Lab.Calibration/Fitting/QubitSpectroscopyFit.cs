using System.Numerics;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>A Lorentzian peak or dip on a sloping background, against the drive's frequency in Hz.</summary>
internal static class QubitSpectroscopyFit
{
    private const int Offset = 0, Width = 1, Slope = 2;

    /// <summary>Gives <see cref="FitKeys.Frequency"/> and <see cref="FitKeys.Linewidth"/>, the full width at half maximum.</summary>
    public static FitOutcome Fit(Sweep sweep) => SweepFit.Run(sweep, "Hz", FitAll);

    private static FitOutcome FitAll(Sweep sweep)
    {
        static Complex Profile(double detuning) => SpectralLine.Lorentzian(detuning);
        Regression trend = Regression.Of(sweep.Map(point => point.X), point => sweep.Points[point].Signal);
        SpectralLine start = SpectralLine.Strongest(sweep.WithSignal(point => point.Signal - (trend.Contrast * point.X)), Profile);
        double spanHz = sweep.Span;
        double Excited(double[] values, double hz, double setting) =>
            SpectralLine.Lorentzian(2 * (hz - start.CentreHz - values[Offset]) / values[Width])
            + (values[Slope] * (hz - start.CentreHz) / spanHz);

        SweepFit fit = new(
            sweep,
            Excited,
            [new(0, start.WidthHz), new(start.WidthHz, start.WidthHz), new(0, 0.1)],
            point => trend.Offset + (trend.Contrast * point.X));
        double[] found = fit.Result.Values;
        SpectralLine line = new(start.CentreHz + found[Offset], Math.Abs(found[Width]), Math.Abs(found[^1]), 0);
        FitOutcome outcome = fit.Outcome(
            "Qubit spectroscopy", SpectralLine.Axis, SpectralLine.Nothing(sweep), xFactor: SpectralLine.MegahertzPerHz);
        return fit.Judged(line.Judged(outcome, fit.Remainder, Profile))
            .WithValues(
                fit.Result,
                (FitKeys.Frequency, values => start.CentreHz + values[Offset]),
                (FitKeys.Linewidth, values => Math.Abs(values[Width])))
            .WithLandmark("qubit", line.CentreHz * SpectralLine.MegahertzPerHz);
    }
}
