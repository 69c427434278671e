using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core;

namespace Qcds.Lab.Calibration.Fitting;

/// <summary>
/// The threshold that reads the most shots right, whatever the blobs' shapes: where the densities of g and e cross. The densities are
/// smoothed first, since the best threshold of the bare shots follows their noise.
/// </summary>
internal sealed class BestThreshold
{
    private const int Bins = 200;
    private const int Resamples = 60;
    private const int FewestShotsInKernel = 25;

    private readonly double[][] _counts;
    private readonly (double Low, double Bin) _grid;
    private readonly double[] _kernel;

    /// <param name="along">The shots of g and of e, with e the higher.</param>
    /// <param name="width">Of a blob.</param>
    public BestThreshold(double[][] along, double width)
    {
        (double low, double high) = (along[0].Quantile(0.02) - width, along[1].Quantile(0.98) + width);
        _grid = (low, Math.Max(high - low, width) / Bins);
        _counts = [new double[Bins], new double[Bins]];
        for (int blob = 0; blob < 2; blob++)
        {
            foreach (double shot in along[blob])
            {
                _counts[blob][(int)Math.Clamp((shot - low) / _grid.Bin, 0, Bins - 1)]++;
            }
        }

        // Smoothing moves the crossing by the square of its bandwidth, so that is kept narrow: n^(−1/5) widths, as in Silverman's rule.
        // Blobs that lie far apart leave too few shots between them for that, and it is widened until it reaches some.
        double bandwidth = Math.Max(width * Math.Pow(Math.Min(along[0].Length, along[1].Length), -0.2), _grid.Bin);
        bool IsWideEnough() => bandwidth > (high - low) / 20
            || along.Sum(shots => shots.Count(shot => Math.Abs(shot - Value) < bandwidth)) >= FewestShotsInKernel;
        while (true)
        {
            _kernel = [.. Enumerable.Range(-Bins, (2 * Bins) + 1).Select(bins => Normal.CDF(0, bandwidth / _grid.Bin, bins - 0.5))];
            Value = Find(_counts);
            if (IsWideEnough())
            {
                break;
            }

            bandwidth *= 1.6;
        }
    }

    public double Value { get; }

    /// <summary>With the scatter over a Poisson bootstrap of the histograms. Its seed is fixed, so that the fit stays pure.</summary>
    public Measured WithError()
    {
        SeededRandom random = new(1);
        double[] Resampled(double[] counts) => [.. counts.Select(count => count > 0 ? (double)Poisson.Sample(random, count) : 0)];
        return new(Value, Enumerable.Range(0, Resamples).Select(_ => Find([.. _counts.Select(Resampled)])).StandardDeviation());
    }

    private double Find(double[][] counts)
    {
        (double ground, double excited) = (Math.Max(counts[0].Sum(), 1), Math.Max(counts[1].Sum(), 1));
        double[] contrast = new double[Bins + 1];
        for (int bin = 0; bin < Bins; bin++)
        {
            double excess = (counts[0][bin] / ground) - (counts[1][bin] / excited);
            for (int edge = 0; edge <= Bins; edge++)
            {
                contrast[edge] += excess * _kernel[edge - bin + Bins];
            }
        }

        // The top of the parabola through the best edge and its neighbours.
        int best = Math.Clamp(Array.IndexOf(contrast, contrast.Max()), 1, Bins - 1);
        double curvature = (2 * contrast[best]) - contrast[best - 1] - contrast[best + 1];
        double shift = curvature > 0 ? Math.Clamp((contrast[best + 1] - contrast[best - 1]) / (2 * curvature), -1, 1) : 0;
        return _grid.Low + ((best + shift) * _grid.Bin);
    }
}
