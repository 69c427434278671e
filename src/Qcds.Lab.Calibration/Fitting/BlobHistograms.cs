using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Results;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// The histograms of g and e along the readout's direction, both fitted with the same two Gaussians and a bridge between them.
/// This describes the blobs. Real ones depart from it, which only widens the errors.
/// </summary>
internal sealed class BlobHistograms
{
    private const int Bins = 40;
    private const int Ground = 0, Excited = 1, GroundWidth = 2, WidthRatio = 3;

    /// <summary>The share of g's shots in the other blob, and on the bridge. That of e follows each.</summary>
    private const int Wrong = 4, Bridged = 6;

    private readonly FitResult _fit;
    private readonly double _bin;

    /// <param name="along">The shots of g and of e, with e the higher.</param>
    /// <param name="width">Roughly that of a blob.</param>
    public BlobHistograms(double[][] along, double width, string unit)
    {
        // The range leaves out the farthest shots, so that one glitch cannot squeeze the blobs into a single bin.
        double low = along.Min(shots => shots.Quantile(0.004)) - (width / 2);
        _bin = (along.Max(shots => shots.Quantile(0.996)) + (width / 2) - low) / Bins;
        (int Blob, double Place)[] bins =
            [.. from blob in Enumerable.Range(0, 2) from bin in Enumerable.Range(0, Bins) select (blob, low + ((bin + 0.5) * _bin))];
        Observation Count(double[] shots, double centre) =>
            new((double)shots.Count(shot => Math.Abs(shot - centre) <= _bin / 2) / shots.Length, shots.Length);
        Scan<(int Blob, double Place)> histogram = new(bins, [.. bins.Select(bin => Count(along[bin.Blob], bin.Place))]);

        // A poor π pulse leaves most shots in g, so e starts from the far end of its histogram.
        width = Math.Max(width, _bin / 2);
        _fit = BinomialFit.Fit(
            histogram.Data,
            values => histogram.Map(bin => ShareOfBin(values, bin.Blob, bin.Place)),
            new(along[0].Median(), width),
            new(along[1].Quantile(0.9) - width, width),
            new(width, width),
            new(1, 0.2, HasPrior: true),
            new(0.05, 0.1),
            new(0.05, 0.1),
            new(0, 0.1, HasPrior: true),
            new(0, 0.1, HasPrior: true));
        Plot = Plot.OfCounts(
            "Histograms",
            new Axis("signal from g towards e", unit),
            histogram,
            _fit.Fitted,
            bin => (Preparations[bin.Blob], bin.Place),
            (bin, place) => ShareOfBin(_fit.Values, bin.Blob, place)) with
        { Y = new Axis("fraction of shots") };
    }

    public static IReadOnlyList<string> Preparations { get; } = ["prepared in g", "prepared in e"];

    public Plot Plot { get; }

    public double SeparationInWidths => (_fit.Values[Excited] - _fit.Values[Ground]) / Math.Abs(_fit.Values[GroundWidth]);

    /// <summary>Adds the blobs' midpoint, the distance between them and the width of g, if the histograms fix them.</summary>
    public FitOutcome AddTo(FitOutcome outcome) => _fit.Combine((Excited, 1), (Ground, -1)).RelativeError() < 0.5
        && _fit[GroundWidth].RelativeError() < 0.5 && _fit.Covariance.Diagonal().All(variance => variance > 0)
        ? outcome.WithValues(
            _fit,
            (FitKeys.Midpoint, values => (values[Excited] + values[Ground]) / 2),
            (FitKeys.Separation, values => values[Excited] - values[Ground]),
            (FitKeys.BlobWidth, values => Math.Abs(values[GroundWidth])))
        : outcome;

    /// <summary>A qubit that jumps during the integration lands anywhere between the blobs.</summary>
    private double ShareOfBin(double[] values, int blob, double place)
    {
        double Below(double edge, int centre) =>
            Normal.CDF(0, 1, (edge - values[centre]) / Math.Abs(values[GroundWidth] * (centre == Ground ? 1 : values[WidthRatio])));
        double Within(int centre) => Below(place + (_bin / 2), centre) - Below(place - (_bin / 2), centre);
        double bridge = (Below(place, Ground) - Below(place, Excited)) * _bin / (values[Excited] - values[Ground]);
        (double wrong, double bridged) = (values[Wrong + blob], values[Bridged + blob]);
        return ((1 - wrong - bridged) * Within(blob)) + (wrong * Within(1 - blob)) + (bridged * bridge);
    }
}
