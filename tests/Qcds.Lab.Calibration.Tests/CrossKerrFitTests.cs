using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Ramsey;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Tests;

public class CrossKerrFitTests
{
    private const string Header = "amplitude,delay_ns,detuning_hz,shots,ones\n";

    /// <summary>Made with QuTiP at χ/2π = 13.8 kHz and s = 24.2.</summary>
    private static readonly Scan<RamseyPoint> Reference = RamseyFile.Parse(
        File.ReadAllText(Repository.PathOf("examples/ramsey.csv")), "ramsey.csv");

    [Theory]
    [InlineData(13_800, 24.2)]
    [InlineData(2000, 90)]
    [InlineData(100_000, 3)]
    public void The_reference_data_gives_its_truth_whatever_was_believed(double believedHz, double believedScale)
    {
        DeviceParameters belief = new(new DeviceModel { CrossKerrHz = believedHz, DisplacementScale = believedScale });
        RoutineResult result = CrossKerrFit.Fit(Reference, belief).Result;
        (Measured crossKerr, Measured scale) = (result.Values[Keys.CrossKerr], result.Values[Keys.DisplacementScale]);
        Assert.Equal(13_800, crossKerr.Value, Math.Min(0.02 * 13_800, 3 * crossKerr.Error));
        Assert.Equal(24.2, scale.Value, Math.Min(0.01 * 24.2, 3 * scale.Error));
        Assert.InRange(result.ReducedChiSquare!.Value, 0.8, 1.2);
        Assert.InRange(result.Details["correlation"].Value, -1, -0.9);
    }

    [Fact]
    public void The_two_stage_estimate_is_reported_with_its_known_bias()
    {
        RoutineResult result = Fit(Reference);
        Assert.Equal(12_800, result.Details["two_stage_cross_kerr_hz"].Value, 400.0);
        Assert.Equal(26.4, result.Details["two_stage_displacement_scale"].Value, 0.8);
    }

    [Fact]
    public void Delays_too_far_apart_are_rejected_as_aliased() =>
        AssertRejected(Reference.Where(point => Math.Round(point.DelayUs * 1000) % 240 == 40), "aliased");

    [Fact]
    public void Delays_that_end_before_the_collapse_are_rejected() =>
        AssertRejected(Reference.Where(point => point.DelayUs < 1 && point.Amplitude < 0.25), "outside the scanned range");

    [Fact]
    public void Amplitudes_that_were_not_played_as_listed_give_a_poor_fit() => AssertRejected(
        Reference with { Points = [.. Reference.Points.Select(point => point.Amplitude == 0.3 ? point with { Amplitude = 0.31 } : point)] },
        "poor fit");

    [Fact]
    public void Flat_data_is_rejected() =>
        AssertRejected(Reference with { Data = [.. Reference.Data.Select(_ => new Observation(0, 100))] }, "flat");

    [Fact]
    public void One_amplitude_is_not_enough() => AssertRejected(Reference.Where(point => point.Amplitude == 0), "two amplitudes");

    [Fact]
    public void The_data_that_a_result_keeps_reads_back_the_same()
    {
        Scan<RamseyPoint> read = RamseyFile.Parse(Fit(Reference).Csv!, "kept.csv");
        Assert.Equal(Reference.Points, read.Points);
        Assert.Equal(Reference.Data, read.Data);
    }

    [Theory]
    [InlineData("0,40,1e6,100,101", "column ones", "0 to 100")]
    [InlineData("0,40,1e6,100,0.93", "column ones", "whole number")]
    [InlineData("0,40,1e6,0,0", "column shots", "1 to")]
    [InlineData("0,-40,1e6,100,50", "column delay_ns", "-40")]
    [InlineData("12,40,1e6,100,50", "column amplitude", "-1 to 1")]
    public void A_bad_row_is_refused_by_line_and_column(string row, string column, string limit) =>
        Expect.Refusal(() => RamseyFile.Parse(Header + row, "scan.csv"), "scan.csv line 2", column, limit);

    [Fact]
    public void The_model_agrees_with_the_density_matrix_under_heavy_photon_loss_and_detuning()
    {
        DeviceParameters belief = new(new DeviceModel { CrossKerrHz = 50e3, OscillatorT1Us = 40, T2RamseyUs = 40 });
        DeviceParameters truth = belief.WithModel(m => m with { QubitFrequencyHz = belief.Model.QubitFrequencyHz - 200e3 });
        RamseyPoint[] points = [.. Enumerable.Range(0, 12).Select(i => new RamseyPoint(0.05 * (i % 3), 0.25 * i, 1e6, i))];
        double[] exact = ProgramModel.Noisy(
            SequenceCompiler.Compile([.. points.Select(point => point.Sequence(belief))], belief, new PulseSettings()), truth.Model);
        Expect.Close(exact, (new RamseyModel(belief) with { QubitBelowDriveHz = 200e3 }).Excited(points), 0.002);
    }

    private static RoutineResult Fit(Scan<RamseyPoint> scan) => CrossKerrFit.Fit(scan, new DeviceParameters()).Result;

    private static void AssertRejected(Scan<RamseyPoint> scan, string reason)
    {
        RoutineResult result = Fit(scan);
        Expect.Mentions(result.Reason ?? "accepted", reason);
        Assert.Empty(result.Values);
        Assert.Equal(scan.Data.Count, result.Plots[0].Curves.Sum(curve => curve.Y.Count));
    }
}
