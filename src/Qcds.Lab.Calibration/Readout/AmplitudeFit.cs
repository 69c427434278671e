using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Readout;

/// <summary>
/// The readout's fidelity against its amplitude. The blobs part in proportion to the amplitude, and past some power the tone begins to
/// change the qubit's state. Counts alone could not find so flat a peak, so that onset is fitted as a parabola in the power.
/// </summary>
internal static class AmplitudeFit
{
    /// <summary>Once the fidelity has fallen this far from its best, no stronger tone is worth playing.</summary>
    public const double Spoiled = 0.06;

    /// <summary>What is given up to stay clear of the onset, where a small drift costs much.</summary>
    private const double Margin = 0.0007;

    /// <summary>The mean of Fg and Fe, for an acquisition of g and e, with the threshold midway between the blobs.</summary>
    public static Observation Fidelity(Acquisition played)
    {
        Complex direction = Complex.Conjugate(played.MeanAt(1) - played.MeanAt(0));
        double[] Along(int point) => [.. played.ShotsAt(point).Select(shot => (new Complex(shot.I, shot.Q) * direction).Real)];
        (double[] ground, double[] excited) = (Along(0), Along(1));
        double threshold = (ground.Median() + excited.Median()) / 2;
        int right = ground.Count(volts => volts <= threshold) + excited.Count(volts => volts > threshold);
        return new((double)right / played.Shots.Length, played.Shots.Length);
    }

    /// <param name="steps">In rising order of amplitude.</param>
    /// <returns>The weakest tone that reads as well as any. If the model does not fit, it is the best of those played.</returns>
    public static (double Amplitude, Plot Plot) Best(Acquisition[] steps)
    {
        Scan<double> scan = new([.. steps.Select(step => step.Belief.Controls.Lines.ReadoutAmplitude!.Value)], [.. steps.Select(Fidelity)]);
        (double bestPlayed, Observation best) = scan.Points.Zip(scan.Data).MaxBy(step => step.Second.Fraction);
        double contrast = Math.Max((2 * best.Fraction) - 1, 0.01);
        double firstShare = Math.Clamp(0.5 + ((scan.Data[0].Fraction - 0.5) / contrast), 0.55, 0.999);
        FitResult fit = BinomialFit.Fit(
            scan.Data,
            values => scan.Map(amplitude => Model(values, amplitude)),
            new(contrast, 0.02),
            new(Math.Log(Normal.InvCDF(0, 1, firstShare) / scan.Points[0]), 1, HasPrior: true),
            new(Math.Log(scan.Points[^1] / 1.2), 0.5, HasPrior: true),
            new(0, 1, HasPrior: true));
        double chosen = bestPlayed;
        if (fit.Rejection is null)
        {
            double[] amplitudes = Generate.LinearSpaced(400, scan.Points[0], scan.Points[^1]);
            double peak = amplitudes.Max(amplitude => Model(fit.Values, amplitude));
            chosen = Math.Min(amplitudes.First(amplitude => Model(fit.Values, amplitude) >= peak - Margin), scan.Points[^1]);
        }

        Plot plot = Plot.OfCounts(
            "Readout amplitude",
            new Axis("amplitude", "full scale"),
            scan,
            fit.Fitted,
            amplitude => ("mean of Fg and Fe", amplitude),
            (_, amplitude) => Model(fit.Values, amplitude));
        return (chosen, plot with { Y = new Axis("fidelity"), Landmarks = [new("chosen", chosen)] });
    }

    /// <param name="values">The contrast without overlap, and the logarithms of the blobs' parting, the onset and its steepness.</param>
    private static double Model(double[] values, double amplitude)
    {
        double excess = Math.Max(Math.Pow(amplitude / Math.Exp(values[2]), 2) - 1, 0);
        double kept = 1 / (1 + (Math.Exp(values[3]) * excess * excess));
        return 0.5 + (values[0] * kept * (Normal.CDF(0, 1, Math.Exp(values[1]) * amplitude) - 0.5));
    }
}
