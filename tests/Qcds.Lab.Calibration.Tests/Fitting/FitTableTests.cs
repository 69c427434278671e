using System.Numerics;
using MathNet.Numerics.Distributions;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core;
using static System.FormattableString;

namespace Qcds.Lab.Calibration.Tests.Fitting;

public class FitTableTests
{
    private const double LifetimeUs = 12;

    private readonly SeededRandom _random = new(4);

    [Theory]
    [InlineData("delay_ns,i_volts,q_volts")]
    [InlineData("Delay (µs),I (mV),Q (mV)")]
    [InlineData("delay_s,magnitude,phase_degrees")]
    [InlineData("delay [ms],magnitude_db,phase_rad")]
    [InlineData("delay_us,population")]
    public void Every_form_of_a_table_gives_the_same_lifetime(string header)
    {
        FormattableString Row(double us)
        {
            Complex z = new Complex(-2, 1) + (Complex.FromPolarCoordinates(0.7, 1) * Math.Exp(-us / LifetimeUs));
            return header switch
            {
                "delay_ns,i_volts,q_volts" => $"{us * 1e3},{z.Real},{z.Imaginary}",
                "Delay (µs),I (mV),Q (mV)" => $"{us},{1e3 * z.Real},{1e3 * z.Imaginary}",
                "delay_s,magnitude,phase_degrees" => $"{us / 1e6},{z.Magnitude},{z.Phase * 180 / Math.PI}",
                "delay [ms],magnitude_db,phase_rad" => $"{us / 1e3},{20 * Math.Log10(z.Magnitude)},{z.Phase}",
                _ => (FormattableString)$"{us},{z.Real}",
            };
        }

        Assert.Equal(LifetimeUs, T1(header, Row).Values[FitKeys.T1].Value, 1e-3);
    }

    [Fact]
    public void Single_shots_and_counts_are_averaged_and_only_counts_have_a_chi_square()
    {
        double Excited(double us) => 0.05 + (0.9 * Math.Exp(-us / LifetimeUs));
        int Shot(double us) => Bernoulli.Sample(_random, Excited(us));
        FitOutcome[] fits =
        [
            T1("delay_us,i,q", us => $"{us},{(4 * Shot(us)) + _random.NextGaussian()},{_random.NextGaussian()}", repeats: 200),
            T1("delay_us,signal", us => $"{us},{Shot(us)}", repeats: 200),
            T1("delay_us,shots,ones", us => $"{us},100,{Binomial.Sample(_random, Excited(us), 100)}", repeats: 2),
            T1("delay_us,signal,error", us => $"{us},{Excited(us) + (0.02 * _random.NextGaussian())},0.02"),
        ];
        Assert.All(fits.Select(fit => fit.Values[FitKeys.T1]), found => Assert.Equal(LifetimeUs, found.Value, 3 * found.Error));
        Assert.Null(fits[0].ReducedChiSquare);
        Assert.All(fits[1..], fit => Assert.InRange(fit.ReducedChiSquare!.Value, 0.4, 1.8));
    }

    [Fact]
    public void Calibration_points_give_the_plot_a_population_and_their_swept_value_is_ignored()
    {
        FitOutcome fit = T1("delay_us,signal,role\n,5,cal_g\n41,3,CAL_E", us => $"{us},{5 - (1.8 * Math.Exp(-us / LifetimeUs))},data");
        Curve curve = fit.Plots[0].Curves[0];
        Assert.Equal(LifetimeUs, fit.Values[FitKeys.T1].Value, 1e-3);
        Expect.Close([.. curve.X.Select(us => 0.9 * Math.Exp(-us / LifetimeUs))], curve.Y, 1e-9);
        Expect.Close([.. curve.Model!.Places().Select(us => 0.9 * Math.Exp(-us / LifetimeUs))], curve.Model.Y, 1e-4);
    }

    [Theory]
    [InlineData("t1", "delay,signal\n1,2", "column delay", "delay_ns, delay_us")]
    [InlineData("t1", "frequency_hz,signal\n1,2", "line 1", "no column delay_ns")]
    [InlineData("t1", "delay_ns,voltage\n1,2", "no column signal")]
    [InlineData("t1", "delay_ns,delay_us,signal\n1,2,3", "delay_us", "already")]
    [InlineData("t1", "delay_ns,i\n1,2", "needs a column q")]
    [InlineData("t1", "delay_ns,i_v,q_mv\n1,2,3", "unit differs")]
    [InlineData("t1", "delay_ns,magnitude,phase\n1,2,3", "phase_degrees")]
    [InlineData("t1", "delay_ns,magnitude,phase_deg\n1,-20,3", "line 2", "-20", "magnitude_db")]
    [InlineData("t1", "delay_ns,signal\n1,2\n2,nan", "line 3", "not a finite number")]
    [InlineData("t1", "delay_ns,signal\n1,1e200", "line 2", "allowed range")]
    [InlineData("t1", "delay_ns,signal,role\n1,2,cal_f", "line 2", "cal_f")]
    [InlineData("t1", "delay_ns,signal,error\n1,2,0", "column error", "not positive")]
    [InlineData("t1", "delay_ns,shots,ones\n1,10,11", "column ones", "0 to 10")]
    [InlineData("readout", "prepared,signal\n2,1", "line 2", "neither 0")]
    [InlineData("readout", "prepared,shots,ones\n0,10,1", "single shots")]
    [InlineData("rabi", "amplitude_dbm,signal\n-20,1", "amplitude_dbm", "linear")]
    [InlineData("t3", "", "t3", "qubit-spectroscopy")]
    public void A_table_that_cannot_be_read_for_certain_is_refused(string kind, string csv, params string[] mentions) =>
        Expect.Refusal(() => FitKind.Named(kind).Fit(csv, "scan.csv"), mentions);

    private static FitOutcome T1(string header, Func<double, FormattableString> row, int repeats = 1) => FitKind.Named("t1").Fit(
        string.Join('\n', Enumerable.Range(0, 40 * repeats).Select(index => Invariant(row(index % 40))).Prepend(header)), "scan.csv");
}
