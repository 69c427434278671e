using System.Numerics;
using MathNet.Numerics;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// Fringes cos(2πft + setting + φ) against a delay in µs, where a point's setting is the phase of its last pulse in radians.
/// T2 is where their envelope reaches 1/e. Slow noise makes that envelope part Gaussian, and the fit finds how much.
/// </summary>
internal static class RamseyFit
{
    private const int Megahertz = 0, Rate = 1, Phase = 2, GaussianShare = 3, Drift = 4, LogDriftRate = 5;
    private const int PeaksTried = 5;
    private const int MostFringes = 3000;

    /// <summary>A χ² for each degree of freedom that shot noise seldom gives.</summary>
    private const double PlainMisfit = 1.3;

    /// <summary>Fringes faster than this share of the Nyquist frequency are too close to their aliases.</summary>
    private const double FastestFringe = 0.9;

    /// <summary>
    /// Gives <see cref="FitKeys.Fringe"/>, which has a sign only if both quadratures were played,
    /// and <see cref="FitKeys.T2"/> if the delays show the decay. The candidate is T2.
    /// </summary>
    public static FitOutcome Fit(Sweep sweep)
    {
        FitOutcome level = SweepFit.Run(sweep, "µs", kept => FitAll(kept, drifts: false));
        if (!(level.ReducedChiSquare > PlainMisfit))
        {
            return level;
        }

        // Pulses that are not π/2 leave a population whose relaxation moves the fringes' middle.
        FitOutcome drifting = SweepFit.Run(sweep, "µs", kept => FitAll(kept, drifts: true));
        return drifting.IsAccepted && drifting.ReducedChiSquare < level.ReducedChiSquare - (PlainMisfit - 1)
            ? drifting.WithNote("The fringes' middle moves with the delay, as it does if the pulses are not π/2. That was fitted too.")
            : level;
    }

    private static FitOutcome FitAll(Sweep sweep, bool drifts)
    {
        bool isSigned = sweep.Points.Any(point => Math.Abs(Math.Sin(point.Setting - sweep.Points[0].Setting)) > 0.5);
        (double firstUs, double spanUs, double nyquistMhz) = (sweep.Lowest, sweep.Span, 0.5 / sweep.Step);
        double Excited(double[] values, double delayUs, double setting)
        {
            double Exponent(double lifetimes) => lifetimes * (1 + (values[GaussianShare] * (Math.Abs(lifetimes) - 1)));
            double left = Math.Exp(Exponent(values[Rate] * firstUs) - Exponent(values[Rate] * delayUs));
            double middle = 0.5 + (drifts ? values[Drift] * Math.Exp(-Math.Exp(values[LogDriftRate]) * (delayUs - firstUs) / spanUs) : 0);
            return middle + (0.5 * left * Math.Cos((Math.Tau * values[Megahertz] * (delayUs - firstUs)) + setting + values[Phase]));
        }

        double fastestMhz = Math.Min(nyquistMhz, MostFringes / spanUs);
        double[] start = SweepFit.BestStart(
            sweep,
            Excited,
            from megahertz in SpectralPeaks(sweep, isSigned ? -fastestMhz : 0, fastestMhz).Concat(isSigned ? [0] : [])
            from lifetimes in Generate.LogSpaced(5, -0.5, 1.3)
            from eighth in Enumerable.Range(0, 8)
            select new[] { megahertz, lifetimes / spanUs, eighth * Math.PI / 8, 0, 0, 0 });
        FitParameter[] fringes =
            [new(start[Megahertz], 0.2 / spanUs), new(start[Rate], start[Rate]), new(start[Phase], 0.5), new(0.2, 0.4, HasPrior: true)];
        SweepFit fit = new(sweep, Excited, drifts ? [.. fringes, new(0, 0.5, HasPrior: true), new(0.5, 1, HasPrior: true)] : fringes);
        FitOutcome outcome = fit.Outcome(
            "Ramsey",
            Axis.Delay,
            sweep.IsUpright ? SignalFit.FlatReason : "the data is flat: no fringes stand out from the noise.",
            setting => !sweep.HasSeveralCurves ? "data" : $"last pulse at {double.RadiansToDegrees(setting):0}°");
        if (!outcome.IsAccepted)
        {
            return outcome;
        }

        (Measured fringe, Measured rate) = (fit.Result[Megahertz], fit.Result[Rate]);
        double visibleUs = Math.Min(spanUs, 3 / Math.Max(rate.Value, 0));
        outcome = fit.Judged(outcome with { Candidates = [1 / Math.Max(rate.Value, 0)] })
            .Require(
                Math.Abs(fringe.Value) <= FastestFringe * nyquistMhz,
                FitProblem.Unresolved,
                $"the fringes are aliased: they turn at about {Math.Abs(fringe.Value):G3} MHz, " +
                $"and the delays resolve {FastestFringe * nyquistMhz:G3} MHz.")
            .Require(
                isSigned || (Math.Abs(fringe.Value) * visibleUs >= 0.75 && fringe.RelativeError() < 0.2),
                FitProblem.OutOfRange,
                "the data shows less than one fringe, too little to tell it from a decay. Detune the drive further.");
        (string, Func<double[], double>) frequency =
            (FitKeys.Fringe, values => 1e6 * (isSigned ? values[Megahertz] : Math.Abs(values[Megahertz])));
        return LifetimeFit.OutOfRange(rate, sweep.Map(point => point.X)) is { } problem && outcome.IsAccepted
            ? outcome.WithValues(fit.Result, frequency).WithNote($"There is no T2: {problem}")
            : outcome.WithValues(fit.Result, frequency, (FitKeys.T2, values => 1 / values[Rate]));
    }

    /// <summary>The highest peaks of the periodogram, summed over I and Q. The delays need not be evenly spaced.</summary>
    private static IEnumerable<double> SpectralPeaks(Sweep sweep, double fromMhz, double toMhz)
    {
        int count = (int)Math.Max(6 * (toMhz - fromMhz) * sweep.Span, 8);
        double stepMhz = (toMhz - fromMhz) / count;
        Complex mean = sweep.Points.Aggregate(Complex.Zero, (sum, point) => sum + point.Signal) / sweep.Points.Count;
        (Complex[] ofI, Complex[] ofQ) = (new Complex[count], new Complex[count]);
        foreach (SweepPoint point in sweep.Points)
        {
            Complex signal = point.Signal - mean;
            Complex phasor = Complex.FromPolarCoordinates(1, (Math.Tau * (fromMhz + (stepMhz / 2)) * point.X) + point.Setting);
            Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * stepMhz * point.X);
            for (int k = 0; k < count; k++, phasor *= turn)
            {
                ofI[k] += signal.Real * phasor;
                ofQ[k] += signal.Imaginary * phasor;
            }
        }

        double[] power = [.. ofI.Zip(ofQ, (i, q) => i.MagnitudeSquared() + q.MagnitudeSquared())];
        return Enumerable.Range(0, count)
            .Where(k => !(power[k] < power[Math.Max(k - 1, 0)] || power[k] < power[Math.Min(k + 1, count - 1)]))
            .OrderByDescending(k => power[k])
            .Take(PeaksTried)
            .Select(k => fromMhz + ((k + 0.5) * stepMhz));
    }
}
