using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core;
using static Qcds.Lab.Calibration.Tests.Fitting.Experiments;

namespace Qcds.Lab.Calibration.Tests.Fitting;

public class SweepFitTests
{
    private readonly SeededRandom _random = new(1);

    public static TheoryData<string> Names => ["t1", "echo", "ramsey", "rabi", "qubit", "resonator", "resonator's magnitude"];

    [Theory]
    [MemberData(nameof(Names))]
    public void Errors_match_the_scatter(string name)
    {
        const int Draws = 80;
        var draws = Enumerable.Range(0, Draws).Select(_ => Draw(name, _random, sweep => sweep)).ToArray();
        Assert.All(draws, draw => Assert.True(draw.Fit.IsAccepted, draw.Fit.Reason));
        Assert.All(draws[0].Truth, truth =>
        {
            double[] pulls =
                [.. draws.Select(draw => draw.Fit.Values[truth.Key]).Select(found => (found.Value - truth.Value) / found.Error)];
            Assert.Equal(0, pulls.Mean(), 3.5 / Math.Sqrt(Draws));
            Assert.Equal(1, pulls.StandardDeviation(), 3 / Math.Sqrt(2 * Draws));
        });
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_glitch_is_left_out_and_named(string name)
    {
        static Sweep Glitched(Sweep sweep) => sweep.WithSignal(point =>
            point == sweep.Points[20] ? 5 * sweep.Points.Max(each => each.Signal.Magnitude) : point.Signal);
        (FitOutcome fit, (string Key, double Value)[] truth) = Draw(name, _random, Glitched);
        Assert.All(truth, each => Found(each.Value, fit, each.Key));
        Assert.Contains(fit.Notes, note => note.Contains("glitch", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Shuffled_constant_and_short_sweeps_are_rejected(string name)
    {
        Sweep Shuffled(Sweep sweep)
        {
            double[] places = sweep.Map(point => point.X);
            _random.Shuffle(places);
            return Sweep.Of(places, [.. sweep.Points.Select(point => point.Signal)]);
        }

        Assert.All(Enumerable.Range(0, 4), _ => Assert.Empty(Draw(name, _random, Shuffled).Fit.Values));
        Assert.Equal(FitProblem.NothingInRange, Draw(name, _random, sweep => sweep.WithSignal(_ => 0)).Fit.Problem);
        Assert.Equal(FitProblem.TooFewPoints, Draw(name, _random, sweep => new(sweep.Points.Take(5))).Fit.Problem);
    }

    [Theory]
    [InlineData(0.03)]
    [InlineData(0.11)]
    [InlineData(0.5)]
    [InlineData(0.93)]
    public void Rabi_fringes_of_any_period_need_no_guess(double pi) => Found(
        pi, RabiFit.Fit(Averages(_random, 101, 0, 1, amplitude => Math.Cos(Math.PI * amplitude / pi) / 2)), FitKeys.PiAmplitude);

    [Fact]
    public void Shifted_Rabi_fringes_give_their_first_peak() => Found(
        0.09,
        RabiFit.Fit(Averages(_random, 75, 0.05, 0.8, amplitude => Math.Exp(-amplitude) * Math.Cos(Math.PI * (amplitude - 0.09) / 0.105))),
        FitKeys.PiAmplitude);

    [Fact]
    public void A_compressing_drive_gives_the_amplitude_that_really_turns_by_pi()
    {
        static double Driven(double amplitude) => amplitude * (1 - (0.12 * amplitude * amplitude));
        Found(0.12, RabiFit.Fit(Averages(_random, 75, 0, 0.8, at => Math.Cos(Math.PI * Driven(at) / Driven(0.12)))), FitKeys.PiAmplitude);
    }

    [Fact]
    public void Errors_match_the_scatter_of_a_resonance_that_jitters()
    {
        Complex Jittering(double hz) => Notch(hz, CentreHz + (100e3 * _random.NextGaussian()), 3e6);
        double[] pulls = [.. Enumerable.Range(0, 40)
            .Select(_ => ResonatorFit.Fit(Spectrum(_random, Jittering, 0.003)).Values[FitKeys.Frequency])
            .Select(found => (found.Value - CentreHz) / found.Error)];
        Assert.Equal(1, pulls.RootMeanSquare(), 0.35);
    }

    [Fact]
    public void A_scan_that_misses_its_feature_says_where_to_look()
    {
        FitOutcome rabi = RabiFit.Fit(Averages(_random, 41, 0, 1, amplitude => Math.Cos(Math.PI * amplitude / 1.4), 0.01));
        Assert.Equal(FitProblem.OutOfRange, rabi.Problem);
        Assert.Equal(1.4, rabi.Candidates[0], 0.1);

        FitOutcome decay = LifetimeFit.T1(Averages(_random, 41, 0, 10, us => Math.Exp(-us / 30), 0.001));
        Assert.Equal(FitProblem.OutOfRange, decay.Problem);
        Assert.Equal(30, decay.Candidates[0], 5.0);
    }

    [Fact]
    public void Data_of_another_shape_is_rejected()
    {
        Assert.False(LifetimeFit.T1(Averages(_random, 60, 0, 40, us => Math.Exp(-us / 10) * (1 + Math.Cos(us)))).IsAccepted);
        Assert.False(RamseyFit.Fit(Averages(_random, 60, 0, 40, us => Math.Exp(-us / 10))).IsAccepted);
        Assert.False(RamseyFit.Fit(Averages(_random, 120, 0, 40, us => Math.Cos(us) + Math.Cos(1.7 * us))).IsAccepted);
    }

    [Theory]
    [InlineData(-1.3)]
    [InlineData(0)]
    [InlineData(2.2)]
    public void Counts_in_both_quadratures_give_a_signed_fringe_and_a_Gaussian_envelope_its_lifetime(double megahertz)
    {
        (double Us, double Phase)[] points =
            [.. from us in Generate.LinearSpaced(40, 0, 6) from phase in new[] { 0, Math.PI / 2 } select (us, phase)];
        double Excited(double us, double phase) => 0.5 + (0.45 * Math.Exp(-us * us / 9) * Math.Cos((Math.Tau * megahertz * us) + phase));
        Observation[] counts =
            [.. points.Select(point => new Observation(Binomial.Sample(_random, Excited(point.Us, point.Phase), 500) / 500.0, 500))];
        FitOutcome fit = RamseyFit.Fit(Sweep.OfCounts(new Scan<(double Us, double Phase)>(points, counts), at => at.Us, at => at.Phase));
        Found(1e6 * megahertz, fit, FitKeys.Fringe);
        Found(3, fit, FitKeys.T2);
        Assert.InRange(fit.ReducedChiSquare!.Value, 0.6, 1.5);
    }

    [Fact]
    public void Resonators_are_found_in_reflection_and_transmission_with_either_sign_of_Q_and_without_a_steady_phase()
    {
        static Complex Through(double hz) => 1 / new Complex(1, 2 * (hz - CentreHz) / 1.5e6);
        Func<double, Complex>[] kinds =
        [
            hz => Cable(hz) * (1 - (2 * Through(hz))),
            hz => Cable(hz) * Through(hz),
            hz => Complex.Conjugate(Cable(hz) * Notch(hz, CentreHz, 1.5e6)),
            hz => Notch(hz, CentreHz, 1.5e6) * Complex.FromPolarCoordinates(1, Math.Tau * _random.NextDouble()),
        ];
        Assert.All(kinds, kind =>
        {
            FitOutcome fit = ResonatorFit.Fit(Spectrum(_random, kind, 0.02));
            Found(CentreHz, fit, FitKeys.Frequency);
            Found(1.5e6, fit, FitKeys.Linewidth);
        });
    }

    [Fact]
    public void A_narrow_resonance_is_found_among_standing_waves()
    {
        static Complex Rippled(double hz) => Cable(hz) * (1 + (0.1 * Math.Sin(hz / 1.3e6))) * Notch(hz, CentreHz, 0.3e6);
        FitOutcome fit = ResonatorFit.Fit(Averages(_random, 400, 5.99e9, 6.01e9, Rippled, 0.02, offset: 0));
        Found(CentreHz, fit, FitKeys.Frequency);
        Found(0.3e6, fit, FitKeys.Linewidth);
    }

    [Fact]
    public void Spectroscopy_says_when_there_is_nothing_in_range_or_two_candidates()
    {
        FitOutcome[] empty =
            [QubitSpectroscopyFit.Fit(Spectrum(_random, hz => (hz - 6e9) / 2e7)), ResonatorFit.Fit(Spectrum(_random, Cable))];
        Assert.All(empty, fit => Expect.Mentions(fit.Reason!, "nothing in range", "5990 MHz", "6010 MHz"));

        FitOutcome[] doubled =
        [
            QubitSpectroscopyFit.Fit(Spectrum(_random, hz => Line(hz, 5.995e9, 1e6) + (0.8 * Line(hz, 6.004e9, 1e6)))),
            ResonatorFit.Fit(Spectrum(_random, hz => Cable(hz) * Notch(hz, 5.995e9, 1e6) * Notch(hz, 6.004e9, 1e6), 0.02)),
        ];
        Assert.All(doubled, fit =>
        {
            Assert.Equal(FitProblem.TwoCandidates, fit.Problem);
            Expect.Close([5.995e9, 6.004e9], [.. fit.Candidates.Order()], 0.5e6);
        });
    }

    [Fact]
    public void A_line_at_the_edge_or_between_two_steps_is_not_accepted()
    {
        Assert.Equal(FitProblem.OutOfRange, QubitSpectroscopyFit.Fit(Spectrum(_random, hz => Line(hz, 6.01e9, 2e6))).Problem);
        Assert.Equal(FitProblem.Unresolved, QubitSpectroscopyFit.Fit(Spectrum(_random, hz => Line(hz, 6e9, 0.1e6))).Problem);
    }

    [Fact]
    public void Derived_values_have_the_covariance_of_a_straight_line_fit()
    {
        // With σ = 0.5 at x = 0 to 4: var(slope) = σ²/10, var(intercept) = 0.6σ², and their covariance is −0.2σ².
        double[] x = [0, 1, 2, 3, 4];
        Samples data = new([1, 3, 5, 7, 9], [.. x.Select(_ => 0.5)], IsNoiseKnown: true);
        FitResult line = LeastSquares.Fit(data, values => [.. x.Select(at => values[0] + (values[1] * at))], new(0, 1), new(0, 1));
        FitOutcome fit = new FitOutcome().WithValues(line, ("intercept", values => values[0]), ("thrice", values => 3 * values[1]));
        Assert.Equal(6, fit.Values["thrice"].Value, 1e-4);
        Expect.Close(
            [0.15, 0.225, -0.15],
            [fit.Covariance("intercept", "intercept"), fit.Covariance("thrice", "thrice"), fit.Covariance("thrice", "intercept")],
            1e-6);
    }

    private static void Found(double truth, FitOutcome fit, string key)
    {
        Assert.True(fit.IsAccepted, fit.Reason);
        Assert.True(fit.Values.TryGetValue(key, out Measured found), string.Join(' ', fit.Notes));
        Assert.Equal(truth, found.Value, 3.5 * found.Error);
    }
}
