using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Figures.Charts;
using static Qcds.V1.Comparison.Types;
using Request = Qcds.V1.SubmitComparisonRequest;
using Symbol = Qcds.Lab.Figures.Charts.Symbol;

namespace Qcds.Lab.Cli.Reproduction;

/// <summary>QCDS at depth 12 and every baseline, as the spiral winds tighter.</summary>
internal static class WindingPart
{
    public static async Task RunAsync(Workbook book)
    {
        double[] windings = [.. book.Scope.Windings];
        List<V1.Comparison> sweep = [];
        foreach (double winding in windings)
        {
            Request request = new()
            {
                Task = new() { Name = SensingTask.Spiral, Winding = winding },
                Protocols = { book.Scope.SweepProtocols },
                Effort = book.Scope.SweepEffort,
            };
            sweep.Add(await book.CompareAsync($"winding-{winding}", request));
        }

        book.WriteTable(
            "winding",
            $"winding,{ResultRows.Header}",
            sweep.SelectMany((comparison, index) => comparison.Results.Select(row => (object?[])[windings[index], .. ResultRows.Cells(row)])));
        book.WriteFigure("winding", FigureOf(windings, sweep));
    }

    private static Figure FigureOf(double[] windings, List<V1.Comparison> sweep)
    {
        Result[] Across(string protocol) => [.. sweep.Select(comparison => comparison.Of(protocol))];
        Axis winding = new("winding W", "turns");
        Panel Against(string title, params Standing[] standings) => new(
            winding,
            new Axis("accuracy") { Min = 0.5, Max = 1 },
            [
                .. sweep[0].Results.Where(row => standings.Contains(row.Standing)).SelectMany((row, index) =>
                    ResultRows.Curve(row.Protocol, windings, Across(row.Protocol), Ink.Series(1 + (index % 7)), StrokeOf(row.Standing), (Symbol)(1 + (index % 3)))),
                .. ResultRows.Curve("qcds", windings, Across("qcds"), Ink.Blue),
            ])
        { Title = title };
        Mark[] Lead(string label, Func<V1.Comparison, Advantage> over, Ink ink)
        {
            double[] points = [.. sweep.Select(comparison => 100 * over(comparison).Value)];
            double[] errors = [.. sweep.Select(comparison => 100 * over(comparison).Error)];
            return [new Line(windings, points) { Label = label, Ink = ink }, new Points(windings, points) { Label = label, Ink = ink, Errors = errors }];
        }

        Panel advantage = new(
            winding,
            new Axis("advantage", "percentage points"),
            [
                new Rule(0) { Ink = Ink.Grey },
                .. Lead("over the best demonstrated sensor", comparison => comparison.Advantage, Ink.Blue),
                .. Lead("over ideal heterodyne", comparison => comparison.Of("heterodyne").Advantage, Ink.Vermilion),
            ])
        { Title = "Advantage of QCDS" };
        return new Figure(
            "The spiral of radius 8.7, at depth 12",
            Against("Demonstrated sensors", Standing.Demonstrated),
            advantage,
            Against("Idealised sensors", Standing.Idealised),
            Against("Single-mode bounds and proposed sensors", Standing.Bound, Standing.Proposed))
        { Columns = 2, Width = 1200 };
    }

    private static Stroke StrokeOf(Standing standing) => standing switch
    {
        Standing.Demonstrated => Stroke.Solid,
        Standing.Bound => Stroke.Dotted,
        _ => Stroke.Dashed,
    };
}
