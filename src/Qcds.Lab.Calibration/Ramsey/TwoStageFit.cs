using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Ramsey;

/// <summary>
/// The estimate of Prabhu et al., arXiv:2604.13177, for comparison. Each amplitude z is fitted to
/// A + A0 exp(−(Ct)²) cos(2πft) exp(−t/T2), and then C = m1 z and f = f0 + m2 z². It leaves out the two pulses,
/// in which the photons already shift the qubit, so it is biased by more than its errors.
/// </summary>
internal static class TwoStageFit
{
    private const int FewestDelays = 8;

    /// <summary>Adds the estimate to a result's details, or a note that the data does not allow it.</summary>
    /// <param name="start">Only tells each stage where to start looking.</param>
    public static RoutineResult AddTo(RoutineResult result, Scan<RamseyPoint> scan, RamseyModel start)
    {
        double[] amplitudes =
        [
            .. scan.Points.CountBy(point => Math.Abs(point.Amplitude))
                .Where(group => group.Value >= FewestDelays)
                .Select(group => group.Key)
                .Order(),
        ];
        if (amplitudes is not [0, _, ..])
        {
            return result.WithNote($"No two-stage estimate: it needs {FewestDelays} delays at amplitude 0 and at one other.");
        }

        // At z = 0 the second parameter is 1/T2, which is then held. At the others it is C.
        FitResult empty = FitOne(scan, 0, start, start.DephasingPerSecond, (rate, seconds) => rate * seconds);
        FitResult[] displaced =
        [
            .. amplitudes.Skip(1).Select(z => FitOne(
                scan,
                z,
                start,
                1 / start.CollapseSeconds(z),
                (rate, seconds) => Math.Pow(rate * seconds, 2) + (empty.Values[1] * seconds))),
        ];

        double meanSquare = amplitudes.Average(z => z * z);
        Measured m1 = Slope(amplitudes[1..], displaced.Select(fit => fit[1] with { Value = Math.Abs(fit.Values[1]) }));
        Measured m2 = Slope([.. amplitudes.Select(z => (z * z) - meanSquare)], displaced.Prepend(empty).Select(fit => fit[0]));
        double crossKerrHz = m1.Value * m1.Value / (Math.PI * m2.Value) / Math.Tau;
        double scale = Math.Sqrt(2) * Math.PI * m2.Value / m1.Value;
        (double m1Error, double m2Error) = (m1.RelativeError(), m2.RelativeError());
        return result
            .WithDetail("two_stage_cross_kerr_hz", new Measured(1, double.Hypot(2 * m1Error, m2Error)).Times(crossKerrHz))
            .WithDetail("two_stage_displacement_scale", new Measured(1, double.Hypot(m1Error, m2Error)).Times(scale));
    }

    /// <summary>Gives the photons' and the qubit's share of f, then the rate. All delays weigh the same, whatever their shots.</summary>
    private static FitResult FitOne(
        Scan<RamseyPoint> all, double amplitude, RamseyModel start, double rate, Func<double, double, double> exponent)
    {
        Scan<RamseyPoint> scan =
            all.Where(point => Math.Abs(point.Amplitude) == amplitude && !start.DriftHz.ContainsKey(point.Round));
        int shots = scan.Data.Min(point => point.Shots);
        double[] Curve(double hz, double decay) => scan.Map(point =>
            (1 + (Math.Exp(-exponent(decay, point.DelaySeconds))
                * Math.Cos(point.AddedRadians + (Math.Tau * hz * point.DelaySeconds)))) / 2);
        double shiftHz = start.ShiftHz(amplitude);
        double spanSeconds = scan.Points.Max(point => point.DelaySeconds);
        double startHz = SignalFit.BestStart(
            scan.Data, Generate.LinearSpacedMap(20, 1, 1.5, factor => start.QubitBelowDriveHz + (factor * shiftHz)), hz => Curve(hz, rate));
        return SignalFit.Fit(
            [.. scan.Data.Select(point => point with { Shots = shots })],
            values => Curve(values[0], values[1]),
            new(startHz, 0.1 / spanSeconds),
            new(rate, 0.3 / spanSeconds));
    }

    /// <summary>Least squares through the origin. With x centred on zero it is the slope of a line with any intercept.</summary>
    private static Measured Slope(double[] x, IEnumerable<Measured> y)
    {
        Measured[] terms = [.. y.Select((value, i) => value.Times(x[i] / x.Sum(other => other * other)))];
        return new Measured(terms.Sum(term => term.Value), Math.Sqrt(terms.Sum(term => term.Error * term.Error)));
    }
}
