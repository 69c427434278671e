using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Routines;

/// <param name="Scan">Against the displacement across the cat's axis. One of its points is 0.</param>
/// <param name="Predicted">The fraction of ones at the same points, by the noisy model at the calibration under test.</param>
public sealed record CatFringe(int Depth, Scan<double> Scan, double[] Predicted)
{
    public Scan<double> PredictedScan => Scan with { Data = [.. Scan.Data.Zip(Predicted, (data, ones) => data with { Fraction = ones })] };
}

/// <summary>Fits A0 + A1 cos(f x + φ) at each depth, to the data and to the prediction alike, and compares the two.</summary>
public static class CatFit
{
    /// <summary>A difference counts only beyond this many errors, on top of its allowance.</summary>
    private const double Errors = 4;

    private const double FrequencyAllowance = 0.02;

    /// <summary>In the fraction of ones. Lifetimes wander, so a real device may be this much worse than predicted.</summary>
    private const double ReturnAllowance = 0.05;

    public static RoutineResult Fit(IReadOnlyList<CatFringe> fringes, DeviceParameters belief)
    {
        (Figures Seen, Figures Predicted)[] depths =
        [
            .. fringes.Select(fringe =>
                (Figures.Of(fringe.Depth, fringe.Scan, belief), Figures.Of(fringe.Depth, fringe.PredictedScan, belief))),
        ];
        Curve[] curves = [.. fringes.Zip(depths, (fringe, depth) =>
            Plot.OfCounts(
                "", Axis.Delay, fringe.Scan, depth.Seen.Fit.Fitted, x => ($"depth {fringe.Depth}", x), (_, x) => depth.Seen.Ones(x))
            .Curves[0])];
        RoutineResult result = new()
        {
            Plots = [new Plot("Cat fringes", new Axis("displacement across the cat"), Axis.FractionOfOnes, curves)],
            ReducedChiSquare = depths.Average(depth => depth.Seen.Fit.ReducedChiSquare),
        };
        foreach ((Figures seen, Figures predicted) in depths)
        {
            result = result
                .Require(seen.Fit.Fitted.Length > 0, $"at depth {seen.Depth} the data is flat. Check that both drives are connected.")
                .Require(seen.Fit.Rejection is null, $"at depth {seen.Depth}, {seen.Fit.Rejection}")
                .Require(
                    seen.Return.Value - predicted.Return.Value <= ReturnAllowance + (Errors * predicted.Return.Error),
                    $"at depth {seen.Depth} the qubit does not return to g: {seen.Return.Value:0%} of shots read 1 at α = 0, " +
                    "against a predicted " +
                    $"{predicted.Return.Value:0%}. Check the qubit pulses, the lifetimes and oscillator_frequency_hz.");
        }

        // A wrong oscillator frequency also moves the fringe frequency, so the return to g is judged first.
        foreach ((Figures seen, Figures predicted) in depths)
        {
            result = result.Require(
                Math.Abs(seen.Frequency.Value - predicted.Frequency.Value)
                    <= (FrequencyAllowance * predicted.Frequency.Value) + (Errors * seen.Frequency.Error),
                $"at depth {seen.Depth} the fringe frequency is {seen.Frequency.Value:F3} ± {seen.Frequency.Error:F3}, " +
                $"against a predicted {predicted.Frequency.Value:F3}. Calibrate cross-kerr.");
        }

        var fitted = depths.Where(depth => depth.Seen.Fit.Rejection is null && depth.Predicted.Fit.Rejection is null).ToArray();
        RoutineResult Add(RoutineResult so, string name, Axis axis, Func<Figures, Measured> figure) =>
            fitted.Aggregate(so, (built, depth) => built.WithDetail($"depth_{depth.Seen.Depth:00}_{name}", figure(depth.Seen))) with
            {
                Plots =
                [
                    .. so.Plots,
                    new Plot($"Cat: {axis.Name}", new Axis("depth"), axis, [new Curve(
                        "against the prediction",
                        [.. fitted.Select(depth => (double)depth.Seen.Depth)],
                        [.. fitted.Select(depth => figure(depth.Seen).Value)],
                        [.. fitted.Select(depth => figure(depth.Seen).Error)],
                        [.. fitted.Select(depth => figure(depth.Predicted).Value)],
                        [])])
                    {
                        ModelName = "prediction",
                    },
                ],
            };

        result = Add(result, "fringe_frequency", new Axis("fringe frequency", "rad per unit of α"), figures => figures.Frequency);
        result = Add(result, "contrast", new Axis("contrast"), figures => figures.Contrast);
        result = Add(result, "fisher_information", new Axis("Fisher information"), figures => figures.FisherInformation);
        return Add(result, "ones_at_zero", new Axis("fraction of ones at α = 0"), figures => figures.Return);
    }

    private sealed record Figures(int Depth, FitResult Fit, Measured Return)
    {
        public Measured Frequency => Fit[0];

        /// <summary>2 A1, from trough to crest.</summary>
        public Measured Contrast => Fit[^1];

        /// <summary>4 A1² f².</summary>
        public Measured FisherInformation => new(
            Math.Pow(Contrast.Value * Frequency.Value, 2),
            2 * Contrast.Value * Frequency.Value * Fit.Combine((0, Contrast.Value), (Fit.Values.Length - 1, Frequency.Value)).Error);

        /// <summary>The photons of the displacement add a phase that grows as x², which is fitted so that it cannot bias f.</summary>
        public static Figures Of(int depth, Scan<double> scan, DeviceParameters belief)
        {
            double expected = 2 * belief.Controls.BetaMagnitude * depth;
            double start = SignalFit.BestStart(
                scan.Data,
                Generate.LinearSpaced(16, 0.5 * expected, 2 * expected),
                frequency => scan.Map(x => Excited([frequency, 0, 0], x)));
            FitResult fit = SignalFit.Fit(
                scan.Data,
                values => scan.Map(x => Excited(values, x)),
                new(start, expected / 10),
                new(0, 0.3),
                new(0, belief.Model.CrossKerrRadiansPerSecond * 200e-9, HasPrior: true));
            Observation atZero = scan.Where(x => x == 0).Data[0];
            return new Figures(depth, fit, new Measured(atZero.Fraction, atZero.Error));
        }

        public double Ones(double x) => Fit.Ones(Excited(Fit.Values, x));

        private static double Excited(double[] values, double x) => (1 - Math.Cos((values[0] * x) + values[1] + (values[2] * x * x))) / 2;
    }
}
