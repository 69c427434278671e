using Qcds.Lab.Baselines;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Figures.Charts;
using static Qcds.V1.Comparison.Types;
using Request = Qcds.V1.SubmitComparisonRequest;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>Accuracy against depth on the paper's ten tasks, beside shaped pulses and the demonstrated sensors.</summary>
internal static class DepthPart
{
    private static readonly string[] Baselines = ["cat", "compass", "heterodyne", "heterodyne-2.3", "squeezed-4db", "gkp-superconducting"];

    public static async Task RunAsync(Workbook book)
    {
        List<object?[]> rows = [];
        List<Panel> panels = [];
        foreach (string name in SensingTask.Names)
        {
            Request.Types.Task task = name == SensingTask.Spiral
                ? new() { Name = name, Winding = SensingTask.SpiralOfTheTen.Winding, Radius = SensingTask.SpiralOfTheTen.Radius }
                : new() { Name = name };
            V1.Comparison others =
                await book.CompareAsync($"depth-{name}-baselines", new Request { Task = task, Protocols = { Baselines } });
            List<Result> byDepth = [];
            foreach (int depth in book.Scope.Depths)
            {
                Request request = new() { Task = task, Protocols = { "qcds" }, Depth = depth, Effort = book.Scope.Effort };
                byDepth.Add((await book.CompareAsync($"depth-{name}-{depth}", request)).Of("qcds"));
                rows.Add([name, depth, .. ResultRows.Cells(byDepth[^1])]);
            }

            Request drives = new() { Task = task, Protocols = { ProtocolCatalog.Shaped }, Effort = book.Scope.SweepEffort };
            Result[] shaped =
                book.Scope.ShapedTasks.Contains(name) ? [.. (await book.CompareAsync($"depth-{name}-shaped", drives)).Results] : [];
            rows.AddRange(shaped.Concat(others.Results).Select(row => (object?[])[name, null, .. ResultRows.Cells(row)]));
            panels.Add(PanelOf(name, [.. book.Scope.Depths.Select(depth => (double)depth)], [.. byDepth], shaped, others));
        }

        book.WriteTable("depth", $"task,depth,{ResultRows.Header}", rows);

        // The first panel's legend serves them all.
        Panel[] unlabelled =
            [.. panels.Skip(1).Select(panel => panel with { Marks = [.. panel.Marks.Select(mark => mark with { Label = "" })] })];
        book.WriteFigure("depth", new Figure("Accuracy against depth", [panels[0], .. unlabelled]) { Columns = 5, Width = 1400 });
    }

    private static Panel PanelOf(string task, double[] depths, Result[] qcds, Result[] shaped, V1.Comparison others) => new(
        new Axis("depth") { Scale = AxisScale.Count },
        new Axis("accuracy") { Min = 0.5, Max = 1.02 },
        [
            .. ResultRows.Curve("QCDS", depths, qcds, Ink.Blue),
            new Line(depths, [.. qcds.Select(row => row.LosslessAccuracy)])
            { Label = "QCDS without noise", Ink = Ink.Sky, Stroke = Stroke.Dotted },
            .. shaped.Select(row => new Rule(row.Accuracy) { Label = "shaped pulses", Ink = Ink.Green, Stroke = Stroke.Solid }),
            new Rule(others.Of("cat").Accuracy) { Label = "best cat", Ink = Ink.Vermilion },
            new Rule(others.Of("heterodyne-2.3").Accuracy) { Label = "2.3-photon amplifier", Ink = Ink.Orange, Stroke = Stroke.Solid },
        ])
    { Title = task, Height = 210 };
}
