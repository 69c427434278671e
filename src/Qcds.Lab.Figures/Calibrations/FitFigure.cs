using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Figures.Charts;
using Curve = Qcds.Lab.Calibration.Results.Curve;
using ModelCurve = Qcds.Lab.Calibration.Results.ModelCurve;
using Plot = Qcds.Lab.Calibration.Results.Plot;
using RoutineResult = Qcds.Lab.Calibration.Results.RoutineResult;

namespace Qcds.Lab.Figures.Calibrations;

/// <summary>A calibration's data with its fit, and the residuals beneath.</summary>
public static class FitFigure
{
    private const int MostCurvesInOnePanel = 2;
    private const int MostColumns = 4;

    /// <summary>More curves than one panel can keep apart get a panel each.</summary>
    public static bool IsWide(Plot plot) => plot.Curves.Count > MostCurvesInOnePanel && !IsList(plot);

    /// <summary>One of a routine's plots. The last states the values, since any before it are rougher scans.</summary>
    public static Figure Of(RoutineResult routine, int index)
    {
        Plot plot = routine.Plots[index];
        bool isRejected = routine.Status == Calibration.Results.RoutineStatus.Rejected;
        Figure figure = Of(plot) with { Title = isRejected ? $"{plot.Title} (rejected)" : plot.Title };
        string values = index == routine.Plots.Count - 1 ? FitWords.Of(routine.Values) : "";
        return values is "" ? figure
            : IsWide(plot) ? figure with { Title = $"{figure.Title}: {values}" }
            : figure with { Panels = Headed(figure.Panels, values) };
    }

    /// <summary>All the plots of a fit, under its values or the reason for its rejection.</summary>
    public static Figure Of(string title, FitOutcome fit) => new(
        fit.IsAccepted ? title : $"{title} (rejected)",
        Headed([.. fit.Plots.Reverse().SelectMany(plot => Of(plot).Panels).DefaultIfEmpty(Panel.Blank)], FitWords.Of(fit)))
    {
        Subtitle = string.Join(' ', fit.IsAccepted ? fit.Notes : fit.Notes.Prepend($"Rejected: {fit.Reason}")),
    };

    public static Figure Of(Plot plot)
    {
        if (IsList(plot))
        {
            return List(plot);
        }

        Curve[][] groups = IsWide(plot) ? [.. plot.Curves.Chunk(1)] : [[.. plot.Curves]];
        int columns = Math.Min(groups.Length, groups.Length is 5 or 6 or 9 ? 3 : MostColumns);
        bool isFitted = plot.Curves.Any(curve => curve.Fitted.Count > 0 && curve.Errors.Count > 0);
        IEnumerable<Panel> Row(IEnumerable<Panel> panels) => panels.Concat(Enumerable.Repeat(Panel.Blank, columns)).Take(columns);
        return new Figure(
            plot.Title,
            [
                .. groups.Chunk(columns).SelectMany(row => Row(row.Select(curves => Data(plot, curves, isFitted, curves == groups[0])))
                    .Concat(isFitted ? Row(row.Select(curves => Residuals(plot, curves))) : [])),
            ])
        { Columns = columns };
    }

    private static Panel[] Headed(IReadOnlyList<Panel> panels, string title) =>
        title is "" ? [.. panels] : [panels[0] with { Title = title }, .. panels.Skip(1)];

    /// <summary>A curve that was stored with its model only at the points gets a spline through those.</summary>
    private static Line ModelLine(Curve curve)
    {
        const int FewestForSpline = 8;
        bool isScan = curve.X.Count >= FewestForSpline && curve.X.Zip(curve.X.Skip(1)).All(pair => pair.First < pair.Second);
        ModelCurve? model = curve.Model
            ?? (isScan ? ModelCurve.Over(curve.X, Interpolate.CubicSpline(curve.X, curve.Fitted).Interpolate) : null);
        return model is null ? new Line(curve.X, curve.Fitted) : new Line(model.Places(), model.Y);
    }

    /// <summary>Named checks of one value each, as opposed to scans.</summary>
    private static bool IsList(Plot plot) => plot.Curves.All(curve => curve is { X.Count: 1, Errors.Count: 1, Fitted.Count: 1 });

    private static Figure List(Plot plot)
    {
        double[] Each(Func<Curve, double> part) => [.. plot.Curves.Select(part)];
        string model = plot.ModelName ?? "expected";
        double[] places = [.. plot.Curves.Select((_, index) => (double)index)];
        Panel panel = new(
            new Axis(plot.X.Name) { Categories = [.. plot.Curves.Select(curve => curve.Name)] },
            new Axis(plot.Y.Name, plot.Y.Unit),
            new Points(places, Each(curve => curve.Fitted[0])) { Label = model, Ink = Ink.Grey, Symbol = Symbol.Diamond, Size = 11 },
            new Points(places, Each(curve => curve.Y[0])) { Label = "data", Errors = Each(curve => curve.Errors[0]) });
        return new Figure(plot.Title, panel with { Height = 220 });
    }

    /// <summary>The data and its residuals must have the same range, whatever else each panel holds.</summary>
    private static Axis Across(Plot plot, Curve[] curves)
    {
        double[] places = [.. curves.SelectMany(curve => curve.X).Where(double.IsFinite).DefaultIfEmpty()];
        double margin = places.Max() > places.Min() ? 0.04 * (places.Max() - places.Min()) : 1;
        return new Axis(plot.X.Name, plot.X.Unit)
        {
            Min = places.Min() - margin,
            Max = places.Max() + margin,
            Scale = places.All(double.IsInteger) && places.Max() > 1 ? AxisScale.Count : AxisScale.Linear,
        };
    }

    private static Points Styled(Points points, int index) => points.X.Count > 200
        ? points with { Ink = Ink.Series(index) with { Opacity = 0.45 }, Size = 2.5f, Errors = [] }
        : points with { Ink = Ink.Series(index), Symbol = (Symbol)index, Size = points.X.Count > 10 ? 4.5f : 7 };

    private static Panel Data(Plot plot, Curve[] curves, bool isFitted, bool hasLegend)
    {
        bool isPlane = plot.X.Unit is not "" && plot.X.Unit == plot.Y.Unit;
        string model = plot.ModelName ?? "fitted model";
        IEnumerable<Mark> Marks(Curve curve, int index)
        {
            string label = !hasLegend ? "" : curves.Length == 1 ? "data" : curve.Name;
            yield return Styled(new Points(curve.X, curve.Y) { Errors = curve.Errors, Label = label }, index);
            if (curve.Fitted.Count > 0)
            {
                yield return ModelLine(curve) with { Ink = Ink.Black, Width = 1.1f, Label = hasLegend ? model : "" };
            }
        }

        Axis up = new(plot.Y.Name, plot.Y.Unit);
        return new Panel(
            Across(plot, curves) with { IsBare = isFitted },
            plot.Y == Calibration.Results.Axis.FractionOfOnes ? up with { Min = -0.05, Max = 1.05 } : up,
            [
                .. curves.SelectMany(Marks).OrderBy(mark => mark is Line),
                .. plot.Landmarks.Select(mark => new Rule(mark.X, IsVertical: true) { Ink = Ink.Grey, Label = hasLegend ? mark.Name : "" }),
            ])
        {
            Title = IsWide(plot) ? curves[0].Name : "",
            Height = IsWide(plot) ? 150 : isFitted ? 220 : 316,
            IsSquare = isPlane,
        };
    }

    private static Panel Residuals(Plot plot, Curve[] curves)
    {
        static Points Of(Curve curve) => new(
            [.. curve.X.Take(curve.Fitted.Count)],
            [.. curve.Fitted.Select((fitted, place) => (curve.Y[place] - fitted) / curve.Errors.ElementAtOrDefault(place))]);
        Points[] residuals = [.. curves.Select(Of).Select(Styled)];
        double reach = 1.1 * residuals.SelectMany(points => points.Y).Where(double.IsFinite).Select(Math.Abs).Append(3.5).Max();
        Axis across = Across(plot, curves);
        Band oneError = new([across.Min!.Value, across.Max!.Value], [-1, -1], [1, 1]) { Ink = Ink.Grey };
        return new Panel(across, new Axis("residual", "σ") { Min = -reach, Max = reach }, [oneError, .. residuals]) { Height = 78 };
    }
}
