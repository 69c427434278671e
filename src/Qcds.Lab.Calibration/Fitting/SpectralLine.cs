using System.Numerics;
using MathNet.Numerics;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>A line in a spectrum: how one is found, and when it is to be believed.</summary>
/// <param name="WidthHz">The full width at half maximum.</param>
/// <param name="ExplainedSquares">How much of the signal it accounts for.</param>
internal sealed record SpectralLine(double CentreHz, double WidthHz, double Height, double ExplainedSquares)
{
    public const double MegahertzPerHz = 1e-6;

    /// <summary>In steps of the sweep. A narrower line is one point, which a glitch would also give.</summary>
    private const double NarrowestSteps = 1.5;

    /// <summary>A second line of this share of the first one's height could as well be the one that is sought.</summary>
    private const double RivalHeight = 0.5;

    /// <summary>In standard deviations of the matched filter's noise.</summary>
    private const double RivalSigmas = 6.5;

    /// <summary>In widths on either side. The search looks no further, so that it takes a time in proportion to the points.</summary>
    private const double Reach = 5;

    public static Axis Axis { get; } = new("frequency", "MHz");

    /// <summary>The absorption line, against the detuning in half widths.</summary>
    public static double Lorentzian(double detuning) => 1 / (1 + (detuning * detuning));

    public static string Nothing(Sweep sweep) =>
        $"nothing in range: no line stands out from the noise between {Words(sweep.Lowest)} and {Words(sweep.Highest)}. " +
        "Scan wider or finer, average longer, or change the power.";

    /// <summary>The best match to <paramref name="profile"/> over all places and widths, each on a level background of its own.</summary>
    /// <param name="profile">Against the detuning in half widths.</param>
    public static SpectralLine Strongest(Sweep sweep, Func<double, Complex> profile, Func<double, bool>? mayLieAt = null)
    {
        double[] hz = sweep.Map(point => point.X);
        Complex[] signal = [.. sweep.Points.Select(point => point.Signal)];
        int Place(double at) => Array.BinarySearch(hz, at) is var index && index < 0 ? ~index : index;
        double narrowest = Math.Max(NarrowestSteps * sweep.Step, sweep.Span / (10 * hz.Length));
        SpectralLine best = new(hz[hz.Length / 2], narrowest, 0, 0);
        for (double width = narrowest; width < (hz[^1] - hz[0]) / 1.5; width *= 1.6)
        {
            foreach (double centre in Generate.LinearRange(hz[0], width / 3, hz[^1]).Where(mayLieAt ?? (_ => true)))
            {
                (int from, int to) = (Place(centre - (Reach * width)), Place(centre + (Reach * width)));
                (Complex shapes, Complex signals, Complex shared, double squares) = (0, 0, 0, 0);
                for (int i = from; i < to; i++)
                {
                    Complex shape = profile(2 * (hz[i] - centre) / width);
                    (shapes, signals) = (shapes + shape, signals + signal[i]);
                    (shared, squares) = (shared + (shape.Conjugate() * signal[i]), squares + shape.MagnitudeSquared());
                }

                double spread = squares - (shapes.MagnitudeSquared() / (to - from));
                double height = (shared - (shapes.Conjugate() * signals / (to - from))).Magnitude / spread;
                if (spread > 0.1 && height * height * spread > best.ExplainedSquares)
                {
                    best = new(centre, width, height, height * height * spread);
                }
            }
        }

        return best;
    }

    /// <summary>Requires this line to be alone, inside the sweep and resolved by it.</summary>
    /// <param name="remainder">What is left of the signal without the line and its background.</param>
    public FitOutcome Judged(FitOutcome outcome, Sweep remainder, Func<double, Complex> profile)
    {
        if (!outcome.IsAccepted)
        {
            return outcome;
        }

        IReadOnlyList<SweepPoint> points = remainder.Points;
        int nearest = points.Index().MinBy(entry => Math.Abs(entry.Item.X - CentreHz)).Index;
        (int before, int after) = (Math.Max(nearest - 1, 0), Math.Min(nearest + 1, points.Count - 1));
        double stepHz = (points[after].X - points[before].X) / (after - before);
        bool isResolved = WidthHz >= NarrowestSteps * stepHz;

        SpectralLine rival = Strongest(remainder, profile, hz => Math.Abs(hz - CentreHz) > 1.5 * WidthHz);
        double noise =
            Residuals.RobustSigma(points.Zip(points.Skip(1), (first, second) => (second.Signal - first.Signal).Real)) / Math.Sqrt(2);
        bool hasRival = rival.ExplainedSquares > Math.Pow(RivalSigmas * noise, 2) && rival.Height > 0.15 * Height
            && rival.WidthHz < remainder.Span / 5;
        outcome = outcome with
        {
            Candidates = hasRival ? [CentreHz, rival.CentreHz] : [CentreHz],
            Suspect = isResolved || remainder.IsNoiseKnown ? outcome.Suspect : nearest,
        };
        outcome = outcome
            .Require(
                !hasRival || rival.Height < RivalHeight * Height,
                FitProblem.TwoCandidates,
                $"two candidates: there are lines at {Words(CentreHz)} and at {Words(rival.CentreHz)}. " +
                "Scan around one of them, or lower the power to see which one stays.")
            .Require(
                CentreHz - (WidthHz / 2) > remainder.Lowest && CentreHz + (WidthHz / 2) < remainder.Highest && WidthHz < remainder.Span / 2,
                FitProblem.OutOfRange,
                $"the scan, {Words(remainder.Lowest)} to {Words(remainder.Highest)}, does not hold a whole line. " +
                $"There may be one near {Words(CentreHz)}; scan wider.")
            .Require(
                isResolved,
                FitProblem.Unresolved,
                $"the line near {Words(CentreHz)} is narrower than {NarrowestSteps} steps of {Words(stepHz)}. Scan it in finer steps.");
        return hasRival && outcome.IsAccepted
            ? outcome.WithNote($"A weaker feature, {rival.Height / Height:0%} as high, lies near {Words(rival.CentreHz)}.")
            : outcome;
    }

    private static string Words(double hz) => $"{hz * MegahertzPerHz:0.###} MHz";
}
