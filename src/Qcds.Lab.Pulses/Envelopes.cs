using System.Collections.Immutable;
using System.Numerics;

namespace Qcds.Lab.Pulses;

/// <summary>The pulse shapes, of peak 1, lifted to start and end at zero and sampled at the mid-points of their samples.</summary>
internal static class Envelopes
{
    /// <summary>100 ns.</summary>
    public const int GaussianSamples = 240;

    /// <summary>55 ns.</summary>
    public const int FlattopSamples = 132;

    public const double GaussianSigmaSeconds = 25e-9;

    private const double FlattopEdgeSigmaSeconds = 4.125e-9;

    /// <summary>The value of the unlifted Gaussian at 2σ, where each shape is cut.</summary>
    private static readonly double Pedestal = Math.Exp(-2);

    public static ImmutableArray<Complex> Gaussian { get; } = Drag(0);

    /// <summary>Flat over its middle 70%, with edges 2σ long.</summary>
    public static ImmutableArray<Complex> Flattop { get; } =
    [
        .. SecondsFromCentre(FlattopSamples).Select(seconds =>
        {
            double flatHalfSeconds = (FlattopSamples * SampleClock.PeriodSeconds / 2) - (2 * FlattopEdgeSigmaSeconds);
            return new Complex(Lifted(Math.Max(0, Math.Abs(seconds) - flatHalfSeconds) / FlattopEdgeSigmaSeconds), 0);
        }),
    ];

    public static double GaussianAreaSeconds { get; } = Gaussian.Sum(sample => sample.Real) * SampleClock.PeriodSeconds;

    public static double FlattopAreaSeconds { get; } = Flattop.Sum(sample => sample.Real) * SampleClock.PeriodSeconds;

    /// <summary>g + i · drag · σ · dg/dt.</summary>
    public static ImmutableArray<Complex> Drag(double coefficient) =>
    [
        .. SecondsFromCentre(GaussianSamples)
            .Select(seconds => seconds / GaussianSigmaSeconds)
            .Select(x => new Complex(Lifted(x), coefficient * -x * Math.Exp(-x * x / 2) / (1 - Pedestal))),
    ];

    private static double Lifted(double x) => (Math.Exp(-x * x / 2) - Pedestal) / (1 - Pedestal);

    private static IEnumerable<double> SecondsFromCentre(int samples) =>
        Enumerable.Range(0, samples).Select(sample => (sample + 0.5 - (samples / 2.0)) * SampleClock.PeriodSeconds);
}
