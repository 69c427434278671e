using Qcds.Lab.Calibration.Results;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Figures.Calibrations;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;
using static Qcds.Lab.Service.Web.Pages.Parts;

namespace Qcds.Lab.Service.Web.Views;

internal sealed class CalibrationPresenter(JobStore jobs) : IJobPresenter
{
    public bool Presents(Job job) => job.Kind is CalibrationJob.KindName or RefitJob.KindName;

    public string ResultOf(Job job) => job.Message;

    public JobView ViewOf(Job job, PulseView pulses, CancellationToken cancellation)
    {
        CalibrationReport report = CalibrationReport.Of(job, jobs);
        int Count(RoutineStatus status) => report.Routines.Count(routine => routine.Status == status);
        Html others =
            $"{Count(RoutineStatus.Rejected)} rejected, {Count(RoutineStatus.Blocked)} blocked, {Count(RoutineStatus.Fresh)} still fresh";
        Html stored = $"{(report.Version == 0 ? job.IsActive ? "not yet" : "none" : $"version {report.Version}")}";
        string inForce = report.Applied ? "it was put in force" : "it was not put in force";
        Html applied = $"{(report.Version == 0 ? "the calibration is as it was" : inForce)}";
        Html accepted = $"{Count(RoutineStatus.Accepted)} accepted";
        Section SectionOf(RoutineResult routine) =>
            new($"routine-{routine.Routine}", Findings(routine), [.. CalibrationCards.Of(job, routine)]);
        IEnumerable<RoutineResult> tables = report.Routines.Where(routine => routine.Csv is not null);
        return new JobView
        {
            ProgressUnit = job.Kind == CalibrationJob.KindName ? "shots" : "fits",
            Tiles = $"{Tile("routines", "Routines", accepted, others)}{Tile("version", "Stored", stored, applied)}",
            Sections = [.. report.Routines.Select(SectionOf)],
            Files = [.. tables.Select(routine => OutputFile.OfText($"{routine.Routine}.csv", routine.Csv!))],
        };
    }

    private static Html Findings(RoutineResult routine)
    {
        static IEnumerable<(string, Html?)> Listed(IEnumerable<KeyValuePair<string, Measured>> values) =>
            from entry in values
            let quantity = Quantity.Of(entry.Key)
            select (quantity.Name, (Html?)Html.Of($"{quantity.Words(entry.Value.Value, entry.Value.Error)}"));
        string reason = routine.Reason is { Length: > 0 } given ? Words.Capitalised(given) : "";
        Html? notice = routine.Status == RoutineStatus.Rejected
            ? Notice("error", $"{reason} Its values stay as they were. Mend the cause, then run it again from the calibration page.")
            : Html.If(reason is not "", Notice("warning", $"{reason}"));
        Html? goodness = Html.If(routine.ReducedChiSquare is not null, $"{routine.ReducedChiSquare:F2}");
        return
            $"""
            <h2>{routine.Routine} {Badge(routine.Status)}</h2>
            {notice}
            {Facts([.. Listed(routine.Values), ("reduced χ² of the fit", goodness)])}
            {routine.Notes.Select(note => Html.Of($"""<p class="muted">{note}</p>"""))}
            {Html.If(routine.Details.Count > 0, $"<details><summary>Other findings</summary>{Facts(Listed(routine.Details))}</details>")}
            """;
    }
}
