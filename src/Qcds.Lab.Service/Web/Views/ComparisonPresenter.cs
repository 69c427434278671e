using Qcds.Lab.ComparisonJobs;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Comparison;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Views;

internal sealed class ComparisonPresenter(ComparisonMessages messages) : IJobPresenter
{
    public bool Presents(Job job) => job.Kind == ComparisonJob.KindName;

    public string ResultOf(Job job) => job.Message is "" ? ComparisonSummary.Of(job).Problem : job.Message;

    public JobView ViewOf(Job job, PulseView pulses, CancellationToken cancellation)
    {
        V1.Comparison comparison = messages.ToMessage(job);
        int count = comparison.Results.Count;
        FigureCard bars = new("comparison", "Each sensor's accuracy", $"{job.Id}-n{count}", _ => ComparisonFigure.Of(comparison))
        {
            IsWide = true,
            Subtitle = $"{ComparisonFigure.Provenance(comparison).TrimEnd('.')} · comparison {job.Id}",
        };
        string[] columns = ["Protocol", "Standing", "Accuracy", "Probe photons", "Duration (µs)", "Entangling gates", "Parameters", "Run"];
        return new JobView
        {
            ProgressUnit = "units of work",
            Tiles =
                $"""
                {Advantage("advantage", "Over the best demonstrated", comparison.Advantage)}
                {Advantage("idealised", "Over the best, idealised too", comparison.AdvantageOverIdealised)}
                {Advantage("shaped", "Shaped pulses, over the best demonstrated", comparison.ShapedAdvantage)}
                """,
            Sections =
            [
                new Section("figures", null, [count > 0 ? bars : bars with { Build = null }]),
                new Section("results", Html.If(count > 0, Table(columns, comparison.Results.Select(Row))), []) { IsWide = true },
            ],
            Facts = [("Problem", Html.Of($"{comparison.Problem}")), ("Decision rule", Html.Of($"{comparison.Classifier}"))],
        };
    }

    private static Html? Advantage(string id, string label, V1.Comparison.Types.Advantage? advantage) =>
        advantage is null
            ? null
            : Tile(id, label, $"{advantage.Value:+0.000;−0.000} ± {advantage.Error:F3}", $"QCDS less {advantage.Over}");

    private static Html Row(V1.Comparison.Types.Result row)
    {
        static Html Cell(bool isGiven, double value) =>
            $"<td>{Html.If(isGiven, $"{(double.IsFinite(value) ? $"{value:#,0.##}" : "∞")}")}</td>";
        return
            $"""
            <tr><td>{row.Protocol}</td><td>{row.Standing.Word()}</td><td>{row.Accuracy:F4} ± {row.AccuracyError:F4} {Simulated(row.Simulated)}</td>
            {Cell(row.HasProbePhotons, row.ProbePhotons)}{Cell(row.HasDurationUs, row.DurationUs)}
            {Cell(row.HasEntanglingGates, row.EntanglingGates)}{Cell(row.HasParameters, row.Parameters)}
            <td>{Html.If(row.RunId is not "", $"""<a href="/jobs/{row.RunId}">{row.RunId}</a>""")}</td></tr>
            """;
    }
}
