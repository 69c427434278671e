using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Core;

namespace Qcds.Lab.Calibration.Tests.Fitting;

public class ReadoutFitTests
{
    private readonly SeededRandom _random = new(3);

    [Fact]
    public void Errors_match_the_scatter()
    {
        FitOutcome[] fits =
            [.. Enumerable.Range(0, 50).Select(_ => ReadoutFit.Fit(Shots(1000, () => Noise()), Shots(1000, () => 3.5 + Noise())))];
        (string Key, double Value)[] truths = [(FitKeys.Fidelity, Normal.CDF(0, 1, 1.75)), (FitKeys.Threshold, 1.75), (FitKeys.Angle, 0)];
        Assert.All(truths, truth =>
        {
            double[] pulls = [.. fits.Select(fit => (fit.Values[truth.Key].Value - truth.Value) / fit.Values[truth.Key].Error)];
            Assert.Equal(0, pulls.Mean(), 0.5);
            Assert.Equal(1, pulls.StandardDeviation(), 0.3);
        });
    }

    [Fact]
    public void Unequal_widths_move_the_threshold_to_where_the_densities_cross()
    {
        // φ(x) = φ((x − 6) / 2) / 2 at x = 2.225, far from the midpoint. The shots are real, and e is the lower.
        FitOutcome fit = ReadoutFit.Fit(Shots(8000, () => -Noise().Real), Shots(8000, () => -6 - (2 * Noise().Real)));
        Assert.Equal(2.225, fit.Values[FitKeys.Threshold].Value, 0.2);
        Assert.Equal(Math.PI, Math.Abs(fit.Values[FitKeys.Angle].Value), 1e-9);
        Assert.Equal((Normal.CDF(0, 1, 2.225) + Normal.CDF(0, 2, 3.775)) / 2, fit.Values[FitKeys.Fidelity].Value, 0.004);
    }

    [Fact]
    public void Tails_a_third_level_and_glitches_leave_the_fidelity_of_the_true_cut()
    {
        Complex Tailed() => Noise() * (_random.Next(500) == 0 ? 300 : _random.Next(20) == 0 ? 3 : 1);
        Complex[] ground = Shots(4000, () => (_random.Next(25) == 0 ? 5 : 0) + Tailed());
        Complex[] excited =
            Shots(4000, () => Tailed() + _random.Next(10) switch { 0 => new Complex(6, 5), 1 => 5 * _random.NextDouble(), _ => 5 });
        double trueCut = (ground.Count(shot => shot.Real < 2.3) + excited.Count(shot => shot.Real > 2.3)) / 8000.0;
        Assert.Equal(trueCut, ReadoutFit.Fit(ground, excited).Values[FitKeys.Fidelity].Value, 0.004);
    }

    [Fact]
    public void Elongated_blobs_are_cut_along_Fishers_direction()
    {
        // The covariance is diag(1, 9) and the means differ by (3, 3): the best direction is (3, 1/3), and the distance √10.
        Complex Long() => new(_random.NextGaussian(), 3 * _random.NextGaussian());
        FitOutcome fit = ReadoutFit.Fit(Shots(3000, Long), Shots(3000, () => new Complex(3, 3) + Long()));
        Assert.Equal(Math.Atan2(1.0 / 3, 3), fit.Values[FitKeys.Angle].Value, 0.12);
        Assert.Equal(Normal.CDF(0, 1, Math.Sqrt(10) / 2), fit.Values[FitKeys.Fidelity].Value, 0.01);
    }

    [Fact]
    public void A_poor_pi_pulse_is_told_from_overlapping_blobs()
    {
        Complex[] ground = Shots(3000, Noise);
        Complex[] mostlyGround = Shots(3000, () => (_random.Next(4) == 0 ? 5 : 0) + Noise());
        Assert.Equal(2.5, ReadoutFit.Fit(ground, mostlyGround).Values[FitKeys.Threshold].Value, 0.5);
        Assert.Equal(FitProblem.Unresolved, ReadoutFit.Fit(ground, Shots(3000, () => 0.8 + Noise())).Problem);
        Assert.Equal(FitProblem.NothingInRange, ReadoutFit.Fit(ground, Shots(3000, Noise)).Problem);
    }

    [Fact]
    public void Shots_without_noise_are_fitted_or_rejected_and_never_throw()
    {
        Assert.Equal(1, ReadoutFit.Fit(Shots(100, () => 0), Shots(100, () => 1)).Values[FitKeys.Fidelity].Value);
        Assert.Equal(FitProblem.NothingInRange, ReadoutFit.Fit(Shots(100, () => new(0, 1)), Shots(100, () => new(0, 1))).Problem);
        Assert.Equal(FitProblem.TooFewPoints, ReadoutFit.Fit(Shots(100, Noise), []).Problem);
    }

    private static Complex[] Shots(int count, Func<Complex> shot) => [.. Enumerable.Range(0, count).Select(_ => shot())];

    private Complex Noise() => new(_random.NextGaussian(), _random.NextGaussian());
}
