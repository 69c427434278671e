using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;

namespace Qcds.Lab.Calibration.Results;

/// <param name="Unit">Empty for a pure number.</param>
public sealed record Axis(string Name, string Unit = "")
{
    public static Axis FractionOfOnes { get; } = new("fraction of ones");

    public static Axis Delay { get; } = new("delay", "µs");
}

/// <summary>Data, and what the model gives at the same places. The last three lists are as long as X, or empty.</summary>
/// <param name="Shots">The shots behind each Y, where Y is a fraction of them.</param>
public sealed record Curve(
    string Name,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    IReadOnlyList<double> Errors,
    IReadOnlyList<double> Fitted,
    IReadOnlyList<int> Shots)
{
    /// <summary>The model between the points too, or null.</summary>
    public ModelCurve? Model { get; init; }
}

/// <summary>A model at evenly spaced places, close enough to draw as a smooth line.</summary>
public sealed record ModelCurve(double From, double To, IReadOnlyList<double> Y)
{
    private const int FewestPlaces = 240;
    private const int MostPlaces = 2000;

    /// <summary>Over the range of <paramref name="places"/>. Null where the model is not finite, which could not be stored.</summary>
    public static ModelCurve? Over(IReadOnlyList<double> places, Func<double, double> model)
    {
        (double from, double to) = (places.Min(), places.Max());
        double[] values = Generate.LinearSpacedMap(Math.Clamp(6 * places.Count, FewestPlaces, MostPlaces), from, to, model);
        return values.All(double.IsFinite) ? new(from, to, values) : null;
    }

    public double[] Places() => Generate.LinearSpaced(Y.Count, From, To);
}

/// <summary>A place on the horizontal axis that a fit found, such as a threshold.</summary>
public sealed record Landmark(string Name, double X);

/// <summary>The one shape in which every routine keeps its raw data and its fit.</summary>
public sealed record Plot(string Title, Axis X, Axis Y, IReadOnlyList<Curve> Curves)
{
    public IReadOnlyList<Landmark> Landmarks { get; init; } = [];

    /// <summary>What the legend calls the model, if that was not fitted to the data.</summary>
    public string? ModelName { get; init; }

    /// <summary>A scan's counts, as one curve for each name that <paramref name="place"/> gives.</summary>
    /// <param name="fitted">Empty if nothing was fitted.</param>
    /// <param name="model">The model on the curve of a given point, at any place along it.</param>
    public static Plot OfCounts<TPoint>(
        string title,
        Axis x,
        Scan<TPoint> scan,
        IReadOnlyList<double> fitted,
        Func<TPoint, (string Curve, double X)> place,
        Func<TPoint, double, double>? model = null) =>
        new(
            title,
            x,
            Axis.FractionOfOnes,
            [
                .. scan.Points
                    .Select((point, index) => (Place: place(point), Index: index, Data: scan.Data[index]))
                    .GroupBy(entry => entry.Place.Curve)
                    .Select(entries => (Name: entries.Key, Rows: entries.OrderBy(entry => entry.Place.X).ToArray()))
                    .Select(curve => new Curve(
                        curve.Name,
                        [.. curve.Rows.Select(row => row.Place.X)],
                        [.. curve.Rows.Select(row => row.Data.Fraction)],
                        [.. curve.Rows.Select(row => row.Data.Error)],
                        fitted.Count == 0 ? [] : [.. curve.Rows.Select(row => fitted[row.Index])],
                        [.. curve.Rows.Select(row => row.Data.Shots)])
                    {
                        Model = model is null || fitted.Count == 0
                            ? null
                            : ModelCurve.Over(
                                [.. curve.Rows.Select(row => row.Place.X)], at => model(scan.Points[curve.Rows[0].Index], at)),
                    }),
            ]);
}
