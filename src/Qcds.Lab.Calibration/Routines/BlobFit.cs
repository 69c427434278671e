using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// Finds the line through the two readout blobs, and fits both histograms along it with the same two Gaussians.
/// It assumes nothing about the signal's scale, offset or angle.
/// </summary>
internal static class BlobFit
{
    private const int Bins = 40;
    private const int Ground = 0, Excited = 1, Width = 2, WrongInGround = 3, WrongInExcited = 4, Decayed = 5;

    /// <summary>In errors of the distance between the two means.</summary>
    private const double LeastSignificance = 6;

    /// <summary>In widths of a blob. Below it a sixth of all shots would read wrong.</summary>
    private const double LeastSeparation = 2;

    private static readonly string[] Preparations = ["no pulse", "π pulse"];

    public static RoutineResult Fit(IReadOnlyList<IqShot> ground, IReadOnlyList<IqShot> excited)
    {
        IReadOnlyList<IqShot>[] blobs = [ground, excited];
        Plot plane = new("I/Q shots", new Axis("I", "V"), new Axis("Q", "V"), [.. blobs.Zip(Preparations, ShotCurve)]);
        Complex between = Mean(excited) - Mean(ground);
        Complex turnBack = Complex.FromPolarCoordinates(1, -between.Phase);
        Complex[][] turned = [.. blobs.Select(blob => blob.Select(shot => new Complex(shot.I, shot.Q) * turnBack).ToArray())];
        double ErrorOfMeans(Func<Complex, double> part) => Math.Sqrt(turned.Sum(blob => blob.Select(part).Variance() / blob.Length));
        if (!(between.Magnitude > LeastSignificance * ErrorOfMeans(volts => volts.Real)))
        {
            return new RoutineResult { Plots = [plane] }.Rejected(
                "the data is flat: a π pulse does not move the I/Q blob. Check that the qubit drive and the readout are connected, " +
                "and that qubit_frequency_hz and pi_amplitude are roughly right.");
        }

        double[][] along = [.. turned.Select(blob => blob.Select(volts => volts.Real).ToArray())];
        (Scan<(int Blob, double Volts)> histogram, double binVolts) = Histogram(along);

        // Across the line there is only noise. A poor π pulse leaves most shots in g, so e starts from the far end of its histogram.
        double width = Math.Max(turned[0].Select(volts => volts.Imaginary).StandardDeviation(), binVolts / 2);
        FitResult fit = BinomialFit.Fit(
            histogram.Data,
            values => histogram.Map(bin => ShareOfBin(values, bin.Blob, bin.Volts, binVolts)),
            new(along[0].Median(), width),
            new(along[1].Quantile(0.9) - width, width),
            new(width, width),
            new(0.05, 0.1),
            new(0.05, 0.1),
            new(0, 0.1, HasPrior: true));
        Plot plot = Plot.OfCounts(
            "Histograms", new Axis("signal from g towards e", "V"), histogram, fit.Fitted, bin => (Preparations[bin.Blob], bin.Volts));
        Measured separation = fit.Combine((Excited, 1), (Ground, -1));
        double widths = separation.Value / Math.Abs(fit.Values[Width]);
        return RoutineResult.Of(
                widths < LeastSeparation || between.Magnitude < width / 2
                    ? fit with { Rejection = "the blobs of g and e overlap too much. Check the pump, its gate and the readout pulse." }
                    : fit,
                plane,
                plot with { Y = new Axis("fraction of shots") })
            .WithValue(Keys.ReadoutAngle, new Measured(between.Phase, ErrorOfMeans(volts => volts.Imaginary) / between.Magnitude))
            .WithValue(Keys.ReadoutThreshold, fit.Combine((Ground, 0.5), (Excited, 0.5)))
            .WithDetail("separation_volts", separation)
            .WithDetail("blob_width_volts", fit[Width]);
    }

    private static Complex Mean(IReadOnlyList<IqShot> shots) =>
        new(shots.Average(shot => (double)shot.I), shots.Average(shot => (double)shot.Q));

    /// <summary>Through decimal, so that a stored shot has the digits of a float and no more.</summary>
    private static Curve ShotCurve(IReadOnlyList<IqShot> shots, string name) =>
        new(name, [.. shots.Select(shot => (double)(decimal)shot.I)], [.. shots.Select(shot => (double)(decimal)shot.Q)], [], [], []);

    /// <summary>The range leaves out the farthest shots, so that one glitch cannot squeeze the blobs into a single bin.</summary>
    private static (Scan<(int Blob, double Volts)> Histogram, double BinVolts) Histogram(double[][] along)
    {
        (double low, double high) = (along[0].Quantile(0.002), along[1].Quantile(0.998));
        double binVolts = (high - low) / Bins;
        (int Blob, double Volts)[] bins =
        [
            .. from blob in Enumerable.Range(0, along.Length)
               from bin in Enumerable.Range(0, Bins)
               select (blob, low + ((bin + 0.5) * binVolts)),
        ];
        Observation Count(double[] shots, double centre) =>
            new((double)shots.Count(volts => Math.Abs(volts - centre) <= binVolts / 2) / shots.Length, shots.Length);
        return (new(bins, [.. bins.Select(bin => Count(along[bin.Blob], bin.Volts))]), binVolts);
    }

    /// <summary>A qubit that relaxes during the integration lands anywhere between the blobs.</summary>
    private static double ShareOfBin(double[] values, int blob, double volts, double binVolts)
    {
        double Below(double edge, int centre) => Normal.CDF(0, 1, (edge - values[centre]) / Math.Abs(values[Width]));
        double Within(int centre) => Below(volts + (binVolts / 2), centre) - Below(volts - (binVolts / 2), centre);
        double bridge = (Below(volts, Ground) - Below(volts, Excited)) * binVolts / (values[Excited] - values[Ground]);
        (double wrongInGround, double wrongInExcited, double decayed) = (values[WrongInGround], values[WrongInExcited], values[Decayed]);
        return blob == 0
            ? ((1 - wrongInGround) * Within(Ground)) + (wrongInGround * Within(Excited))
            : ((1 - wrongInExcited - decayed) * Within(Excited)) + (wrongInExcited * Within(Ground)) + (decayed * bridge);
    }
}
