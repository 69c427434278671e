using Qcds.Lab.Baselines;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Figures.Charts;
using Request = Qcds.V1.SubmitComparisonRequest;
using Result = Qcds.V1.Comparison.Types.Result;
using Standing = Qcds.V1.Comparison.Types.Standing;
using Symbol = Qcds.Lab.Figures.Charts.Symbol;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>QCDS and every baseline as the spiral winds tighter. As in the paper, QCDS stands at its best depth up to 12.</summary>
internal static class WindingPart
{
    public static async Task RunAsync(Workbook book)
    {
        List<Stop> sweep = [];
        foreach (double winding in book.Scope.Windings)
        {
            Request.Types.Task task = new() { Name = SensingTask.Spiral, Winding = winding };
            V1.Comparison all = await book.CompareAsync(
                $"winding-{winding}",
                new Request { Task = task, Protocols = { book.Scope.SweepProtocols }, Effort = book.Scope.SweepEffort });
            List<(int, Result)> qcds = [];
            foreach (int depth in book.Scope.ShallowerDepths)
            {
                Request request = new() { Task = task, Protocols = { "qcds" }, Depth = depth, Effort = book.Scope.SweepEffort };
                qcds.Add((depth, (await book.CompareAsync($"winding-{winding}-depth-{depth}", request)).Of("qcds")));
            }

            sweep.Add(
                new Stop(winding, [.. qcds, (Study.DefaultDepth, all.Of("qcds"))], [.. all.Results.Where(row => row.Protocol != "qcds")]));
        }

        book.WriteTable("winding", $"winding,depth,{ResultRows.Header}", sweep.SelectMany(stop => stop.Rows));
        book.WriteTable(
            "advantage",
            "winding,best_depth,best_demonstrated,advantage,advantage_error,over_ideal_heterodyne,over_ideal_heterodyne_error",
            sweep.Select(stop => (object?[])
            [
                stop.Winding, stop.Best.Depth, stop.Rival.Protocol, stop.OverRival.Accuracy, stop.OverRival.Error,
                stop.OverHeterodyne.Accuracy, stop.OverHeterodyne.Error,
            ]));
        book.WriteFigure("winding", FigureOf(sweep));
    }

    private static Figure FigureOf(List<Stop> sweep)
    {
        double[] windings = [.. sweep.Select(stop => stop.Winding)];
        Axis winding = new("winding W", "turns");
        Mark[] Baseline(Result row, int index) => ResultRows.Curve(
            row.Protocol,
            windings,
            [.. sweep.Select(stop => stop.Of(row.Protocol))],
            Ink.Series(1 + (index % 7)),
            StrokeOf(row.Standing),
            (Symbol)(1 + (index % 3)));

        // Steps that an earlier release left in the folder have no shaped protocol.
        Stop[] withShaped = [.. sweep.Where(stop => stop.Others.Any(row => row.Protocol == ProtocolCatalog.Shaped))];
        Mark[] shaped = withShaped is []
            ? []
            : ResultRows.Curve(
                ProtocolCatalog.Shaped,
                [.. withShaped.Select(stop => stop.Winding)],
                [.. withShaped.Select(stop => stop.Of(ProtocolCatalog.Shaped))],
                Ink.Blue,
                Stroke.Dotted,
                Symbol.Diamond);
        Panel Against(string title, params Standing[] standings) => new(
            winding,
            new Axis("accuracy") { Min = 0.5, Max = 1 },
            [
                .. ResultRows.Curve("qcds", windings, [.. sweep.Select(stop => stop.Best.Result)], Ink.Blue),
                .. shaped,
                .. sweep[0].Others.Where(row => standings.Contains(row.Standing)).SelectMany(Baseline),
            ])
        { Title = title };
        Mark[] Lead(string label, Func<Stop, Score> over, Ink ink) => ResultRows.Joined(
            label, windings, [.. sweep.Select(stop => 100 * over(stop).Accuracy)], [.. sweep.Select(stop => 100 * over(stop).Error)], ink);
        Panel advantage = new(
            winding,
            new Axis("advantage", "percentage points"),
            [
                new Rule(0) { Ink = Ink.Grey },
                .. Lead("over the best demonstrated sensor", stop => stop.OverRival, Ink.Blue),
                .. Lead("over ideal heterodyne", stop => stop.OverHeterodyne, Ink.Vermilion),
            ])
        { Title = "Advantage of QCDS" };
        Panel bounds = Against("Single-mode bounds and proposed sensors", Standing.Bound, Standing.Proposed);
        Line lossless = new(windings, [.. sweep.Select(stop => stop.Circuits[^1].Result.LosslessAccuracy)])
        { Label = "qcds at depth 12, without noise", Stroke = Stroke.Dashed };
        return new Figure(
            "The spiral of radius 8.7, with QCDS at its best depth up to 12",
            Against("Demonstrated sensors", Standing.Demonstrated),
            advantage,
            Against("Idealised sensors", Standing.Idealised),
            bounds with { Marks = [.. bounds.Marks, lossless] })
        { Columns = 2, Width = 1200 };
    }

    private static Stroke StrokeOf(Standing standing) => standing switch
    {
        Standing.Demonstrated => Stroke.Solid,
        Standing.Bound => Stroke.Dotted,
        _ => Stroke.Dashed,
    };

    /// <summary>All the results at one winding.</summary>
    private sealed record Stop(double Winding, (int Depth, Result Result)[] Circuits, Result[] Others)
    {
        public (int Depth, Result Result) Best => Circuits.MaxBy(circuit => circuit.Result.Accuracy);

        public Result Rival => Others.Where(row => row.Standing == Standing.Demonstrated).MaxBy(row => row.Accuracy)!;

        public Score OverRival => Over(Rival);

        public Score OverHeterodyne => Over(Of("heterodyne"));

        public IEnumerable<object?[]> Rows =>
        [
            .. Circuits.Select(circuit => (object?[])[Winding, circuit.Depth, .. ResultRows.Cells(circuit.Result)]),
            .. Others.Select(row => (object?[])[Winding, null, .. ResultRows.Cells(row)]),
        ];

        public Result Of(string protocol) => Others.First(row => row.Protocol == protocol);

        private Score Over(Result other) =>
            new Score(Best.Result.Accuracy, Best.Result.AccuracyError).Minus(new Score(other.Accuracy, other.AccuracyError));
    }
}
