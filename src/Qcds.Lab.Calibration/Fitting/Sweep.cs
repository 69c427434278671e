using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Qcds.Lab.Calibration.Fitting;

/// <param name="X">The swept value: an amplitude, a delay in µs or a frequency in Hz.</param>
/// <param name="Signal">I + iQ, or a real number.</param>
/// <param name="Error">Of each quadrature. Unless <see cref="Sweep.IsNoiseKnown"/>, only the ratios between points count.</param>
/// <param name="Setting">Which of several curves the point is on. Each fit says what it means.</param>
/// <param name="Shots">Positive if the signal is the fraction of this many shots that read 1.</param>
public readonly record struct SweepPoint(double X, Complex Signal, double Error = 1, double Setting = 0, int Shots = 0);

/// <summary>A signal against a swept value, at any scale, offset and angle, and in any order.</summary>
public sealed record Sweep
{
    public Sweep(IEnumerable<SweepPoint> points) => Points = [.. points.OrderBy(point => point.Setting).ThenBy(point => point.X)];

    /// <summary>Curve by curve, each in rising order.</summary>
    public IReadOnlyList<SweepPoint> Points { get; private init; }

    public bool IsNoiseKnown { get; init; }

    /// <summary>Whether the signal is known to rise from g to e, so that a fit may refuse one that falls.</summary>
    public bool IsUpright { get; init; }

    /// <summary>Calibration points: the signals of g and of e. They turn the plot's axis into a population, and change no value.</summary>
    public (Complex Ground, Complex Excited)? Levels { get; init; }

    /// <summary>The signal's; empty if it is not known.</summary>
    public string Unit { get; init; } = "";

    public bool IsCounts => Points.All(point => point.Shots > 0);

    public bool IsReal => Points.All(point => point.Signal.Imaginary == 0);

    public bool HasSeveralCurves => Points[0].Setting != Points[^1].Setting;

    public double Lowest => Points.Min(point => point.X);

    public double Highest => Points.Max(point => point.X);

    public double Span => Highest - Lowest;

    /// <summary>The usual distance between neighbours on the first curve.</summary>
    public double Step => Points.Zip(Points.Skip(1))
        .Where(pair => pair.Second.Setting == Points[0].Setting && pair.Second.X > pair.First.X)
        .Select(pair => pair.Second.X - pair.First.X)
        .DefaultIfEmpty(Span)
        .Median();

    /// <param name="errors">Standard deviations of each quadrature, if they are known.</param>
    public static Sweep Of(IReadOnlyList<double> x, IReadOnlyList<Complex> signal, IReadOnlyList<double>? errors = null) =>
        new(x.Select((place, i) => new SweepPoint(place, signal[i], errors?[i] ?? 1))) { IsNoiseKnown = errors is not null };

    public static Sweep OfCounts<TPoint>(Scan<TPoint> scan, Func<TPoint, double> x, Func<TPoint, double>? setting = null) =>
        new(scan.Points.Zip(
            scan.Data, (point, seen) => new SweepPoint(x(point), seen.Fraction, seen.Error, setting?.Invoke(point) ?? 0, seen.Shots)))
        {
            IsNoiseKnown = true,
            IsUpright = true,
        };

    public Sweep Without(int point) => this with { Points = [.. Points.Where((_, index) => index != point)] };

    public Sweep Within(double from, double to) => this with { Points = [.. Points.Where(point => point.X >= from && point.X <= to)] };

    public Sweep WithSignal(Func<SweepPoint, Complex> signal) =>
        this with { Points = [.. Points.Select(point => point with { Signal = signal(point) })] };

    public double[] Map(Func<SweepPoint, double> function) => [.. Points.Select(function)];

    public Samples ToSamples(Func<Complex, double> part) => new(Map(point => part(point.Signal)), Map(point => point.Error), IsNoiseKnown)
    {
        Shots = IsCounts ? [.. Points.Select(point => point.Shots)] : null,
    };
}
