using Qcds.Lab.Calibration.Fitting;

namespace Qcds.Lab.Calibration.Results;

/// <param name="Unit">Empty for a pure number.</param>
internal sealed record Axis(string Name, string Unit = "")
{
    public static Axis FractionOfOnes { get; } = new("fraction of ones");

    public static Axis Delay { get; } = new("delay", "µs");
}

/// <summary>Data, and what the model gives at the same places. The last three lists are as long as X, or empty.</summary>
/// <param name="Shots">The shots behind each Y, where Y is a fraction of them.</param>
internal sealed record Curve(
    string Name,
    IReadOnlyList<double> X,
    IReadOnlyList<double> Y,
    IReadOnlyList<double> Errors,
    IReadOnlyList<double> Fitted,
    IReadOnlyList<int> Shots);

/// <summary>The one shape in which every routine keeps its raw data and its fit.</summary>
internal sealed record Plot(string Title, Axis X, Axis Y, IReadOnlyList<Curve> Curves)
{
    /// <summary>A scan's counts, as one curve for each name that <paramref name="place"/> gives.</summary>
    /// <param name="fitted">Empty if nothing was fitted.</param>
    public static Plot OfCounts<TPoint>(
        string title, Axis x, Scan<TPoint> scan, IReadOnlyList<double> fitted, Func<TPoint, (string Curve, double X)> place) =>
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
                        [.. curve.Rows.Select(row => row.Data.Shots)])),
            ]);
}
