using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Figures.Calibrations;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Web.Drawing;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>The values in force, their history, and the versions to go back to.</summary>
internal sealed class CalibrationPage(CalibrationStore store, CalibrationCards cards, StaleCircuits staleCircuits, LabIdentity lab)
{
    private const int VersionsPerPage = 25;

    public Page Render(long? before, bool canAct)
    {
        CalibrationChoice choice = store.Choice;
        List<CalibrationVersion> versions = store.List(VersionsPerPage, before ?? long.MaxValue);
        long? older = versions is [.., { Number: > 1 } oldest] ? oldest.Number : null;
        FigureCard history = cards.History();
        Html never = Notice("", $"This device has not been calibrated. Calibrate it here, or with <code>qcds calibrate all</code>.");
        Html pinned = Notice(
            "warning",
            $"Version {choice.Version.Number} is pinned: new versions are stored but not used. Unpin it to go on, or to roll back.");
        Html? data = Html.If(choice.Version.JobId is not "", Link($"/jobs/{choice.Version.JobId}", "Its data and fits"));
        Dictionary<string, double> held = DeviceKey.ToValues(choice.State.Device);
        Html values = Facts(Quantity.Calibrated.Where(quantity => held.ContainsKey(quantity.Key))
            .Select(quantity => Value(quantity, choice.State)));
        IEnumerable<CalibrationVersion> rows = older is null ? versions.Append(store[0]) : versions;
        return new Page(
            "Calibration",
            $"""
            <h1>Calibration {Simulated(lab.IsSimulated)}</h1>
            <p class="name" id="in-force">In force: {choice.InForce.Origin}. {data}</p>
            {Html.If(canAct, Toolbar(choice))}
            <div id="notice">{Html.If(history.Build is null, never)}{Html.If(choice.Pinned, pinned)}</div>
            {Warnings([.. store.Warnings, .. staleCircuits.At(choice.State.Device).Select(circuit => circuit.Warning())])}
            <section id="values"><h2>Values in force</h2><div class="card">{values}</div></section>
            <section id="routines"><h2>Routines</h2>{Table(["Routine", "Standing", "Why"], store.Freshness.Standings.Select(Row))}</section>
            <section id="history"><div class="figures">{(history.Build is null ? null : Figure(history, "/calibration/figures"))}</div></section>
            <section id="versions"><h2>Versions</h2>
            {Table(["Version", "Stored", "Routines", "Data and fits", ""], rows.Select(version => Row(version, choice, canAct)))}
            {Pager(before is null ? null : "/calibration", older is null ? null : $"/calibration?before={older}")}
            </section>
            """);
    }

    private static (string, Html?) Value(Quantity quantity, CalibrationState state)
    {
        bool isMeasured = state.Errors.TryGetValue(quantity.Key, out double error);
        string words = quantity.Words(DeviceKey.ToValues(state.Device)[quantity.Key], error);
        return (quantity.Name, Html.Of($"{words} {Html.If(!isMeasured, $"""<small class="muted">from the config</small>""")}"));
    }

    private static Html Toolbar(CalibrationChoice choice)
    {
        (string Value, string Label)[] targets =
        [
            (CalibrationPlan.All, "all that is stale"),
            (CalibrationPlan.Check, "only what has moved"),
            .. RoutineCatalog.InOrder.Select(routine => (routine.Name, routine.Name)),
        ];
        Html pin = Button($"/calibration/pin?version={choice.Version.Number}", "Pin this version");
        return
            $"""
            <div class="bar" id="toolbar">
            <form class="buttons" method="post" action="/calibration/jobs">
            <select name="routine" aria-label="What to calibrate">
            {targets.Select(target => Html.Of($"""<option value="{target.Value}">{target.Label}</option>"""))}
            </select>
            <button class="primary">Calibrate</button>
            </form>
            {(choice.Pinned ? Button("/calibration/unpin", "Unpin") : pin)}
            </div>
            """;
    }

    private static Html Row(RoutineStanding standing)
    {
        (string style, string words) = standing.State switch
        {
            Standing.Fresh => ("completed", "fresh"),
            Standing.Failed => ("failed", "failed"),
            Standing.InDoubt => ("interrupted", "in doubt"),
            Standing.Unmeasured => ("", "not measured"),
            _ => ("interrupted", "stale"),
        };
        Html badge = $"""<span class="badge {style}">{words}</span>""";
        return $"""<tr><td>{standing.Routine.Name}</td><td>{badge}</td><td class="text">{standing.Reason}</td></tr>""";
    }

    private static Html Row(CalibrationVersion version, CalibrationChoice choice, bool canAct)
    {
        string label = version.Number < choice.Version.Number ? "Roll back to this" : "Put in force";
        string question = $"Put version {version.Number} in force? A run in progress takes it up at its next batch.";
        Html? action = version.Number == choice.Version.Number
            ? Html.Of($"""<span class="badge completed">in force</span>""")
            : Html.If(canAct && !choice.Pinned, Button($"/calibration/rollback?version={version.Number}", label, question));
        return version.Number == 0
            ? Html.Of(
                $"""<tr id="version-0"><td>0</td><td></td><td class="text">the config's [device] section</td><td></td><td>{action}</td></tr>""")
            : Html.Of(
                $"""
                <tr id="version-{version.Number}"><td>{version.Number}</td><td>{Time(version.CreatedAt)}</td>
                <td class="text">{string.Join(", ", version.Routines)}</td>
                <td>{Html.If(version.JobId is not "", Link($"/jobs/{version.JobId}", version.JobId))}</td><td>{action}</td></tr>
                """);
    }
}
