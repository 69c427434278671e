using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Service.Mapping;
using Qcds.Lab.Service.Web.Views;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>The instruments' status, what is running and waiting, and the stored jobs a page at a time.</summary>
internal sealed class QueuePage(
    LabIdentity lab, IDriver driver, ICalibrationSource calibrations, JobQueue queue, JobStore store, JobMessages paging, JobViews views)
{
    private const int JobsPerPage = 50;
    private const int MostActiveShown = 25;

    private static readonly (string Kind, string Name)[] Filters =
    [
        ("", "All"), ("run", "Runs"), ("calibration", "Calibrations"), ("training", "Trainings"), ("tuning", "Tunings"),
        ("comparison", "Comparisons"),
    ];

    /// <param name="kind">Empty for all.</param>
    /// <param name="grpcUrl">For the hint on how to submit something.</param>
    public Page Render(string kind, string pageToken, bool canAct, string grpcUrl)
    {
        List<Job> active = store.List(kind: null, activeOnly: true, int.MaxValue);
        (List<Job> jobs, string next) = paging.Page(kind is "" ? null : kind, activeOnly: false, JobsPerPage, pageToken);
        string filter = $"/?kind={Uri.EscapeDataString(kind)}";
        Html idle =
            $"""
            <p class="card empty">Nothing is running or waiting. Start a run {Html.If(canAct, $"{Link("/runs/new", "here")}, or")} with<br>
            <code>qcds run CIRCUIT --dataset CSV --server {grpcUrl}</code></p>
            """;
        string command = kind switch
        {
            "calibration" => "calibrate all",
            "tuning" => "tune CIRCUIT --dataset CSV --out FILE",
            "comparison" => "compare --task spiral --winding 3.5",
            _ => "demo",
        };
        Html none =
            $"""
            <p class="card empty">No {(kind is "" ? "job" : kind)} is stored {(pageToken is "" ? "yet" : "before this")}.
            To make one, try <code>qcds {command} --server {grpcUrl}</code></p>
            """;
        Html filters = Choices("Kind", Filters.Select(each => Link($"/?kind={each.Kind}", each.Name, isCurrent: each.Kind == kind)));
        return new Page(
            "Queue",
            $"""
            {Status()}
            <section id="active"><h2>Queue</h2>{(active.Count == 0 ? idle : Active(active, canAct))}</section>
            <section id="stored">
            <div class="bar"><h2>Stored jobs</h2>{filters}</div>
            {(jobs.Count == 0 ? none : Table(["Job", "Kind", "Name", "State", "Result", "Submitted"], jobs.Select(StoredRow)))}
            {Pager(pageToken is "" ? null : filter, next is "" ? null : $"{filter}&page={next}")}
            </section>
            """,
            active.Count > 0 ? Page.Busy : Page.Idle);
    }

    private static Html Named(Job job) => $"""<td>{Link(UrlOf(job), job.Id)}</td><td>{job.Kind}</td><td class="text">{job.Name}</td>""";

    private Html Status()
    {
        (DriverStatus status, CalibrationInForce calibration, (int queued, int running)) =
            (driver.Status, calibrations.Current, queue.Load);
        Html advice = $"Check them with <code>qcds doctor</code>, then resume the job that failed.";
        Html fault = Notice("error", $"<b>The instruments reported a fault.</b> {status.Fault} {advice}");
        Html instruments = $"{lab.Driver}{(lab.IsSimulated ? ", no real instrument" : "")}";
        (string outputs, string meaning) = status.Outputs switch
        {
            OutputState.Off => ("off", "the safe state"),
            OutputState.On => ("on", "a job has the instruments"),
            _ => ("unknown", "not confirmed off, so treat them as on"),
        };
        Html version = Link("/calibration", calibration.Version == 0 ? "none yet" : $"version {calibration.Version}");
        return
            $"""
            <div class="tiles" id="status">
            {Tile("instruments", "Instruments", $"{(status.Fault is not null ? "fault" : "no fault")}", instruments)}
            {Tile("outputs", "Drives and pump", $"{outputs}", $"{meaning}")}
            {Tile("calibration", "Calibration", version, $"in force: {calibration.Origin}")}
            {Tile("load", "Jobs", $"{running} running", $"{queued} waiting")}
            </div>
            <div id="fault">{Html.If(status.Fault is not null, fault)}</div>
            {Warnings(calibrations.Warnings)}
            """;
    }

    private Html Active(List<Job> jobs, bool canAct)
    {
        Html Row(Job job)
        {
            Outlook outlook = queue.OutlookOf(job);
            Html when = outlook.ExpectedStart is { } start
                ? Html.Of($"number {outlook.Position} in line, starts about {Time(start)}")
                : Html.Of($"{Words.Span(outlook.RemainingSeconds)} left");
            return
                $"""
                <tr id="active-{job.Id}">{Named(job)}<td>{Badge(job.State)} {Html.If(job.Priority != JobPriority.Normal, Badge(job.Priority))}</td>
                <td class="progress">{Progress(job)}<small>{when}</small></td>
                <td class="text">{views.ResultOf(job)}</td><td>{Html.If(canAct, Cancel(job))}</td></tr>
                """;
        }

        IEnumerable<Job> inOrder =
            jobs.OrderByDescending(job => job.State == JobState.Running).ThenByDescending(job => job.Priority).ThenBy(job => job.Sequence);
        return
            $"""
            {Table(["Job", "Kind", "Name", "State", "Progress", "So far", ""], inOrder.Take(MostActiveShown).Select(Row))}
            {Html.If(jobs.Count > MostActiveShown, $"""<p class="muted">{jobs.Count - MostActiveShown} more wait behind these.</p>""")}
            """;
    }

    private Html StoredRow(Job job) =>
        $"""
        <tr id="job-{job.Id}">{Named(job)}<td>{Badge(job.State)}</td>
        <td class="text">{views.ResultOf(job)} {Simulated(job.IsSimulated)}</td><td>{Time(job.SubmittedAt)}</td></tr>
        """;
}
