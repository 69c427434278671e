using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Figures.Calibrations;
using Qcds.Lab.Runs.Calibrations;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Runs.Jobs;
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
        Html others = $"{Count(RoutineStatus.Rejected)} rejected, {Count(RoutineStatus.Blocked)} blocked, {Count(RoutineStatus.Fresh)} still fresh";
        Html stored = $"{(report.Version == 0 ? job.IsActive ? "not yet" : "none" : $"version {report.Version}")}";
        Html applied = $"{(report.Version == 0 ? "the calibration is as it was" : report.Applied ? "it was put in force" : "it was not put in force")}";
        return new JobView
        {
            ProgressUnit = job.Kind == CalibrationJob.KindName ? "shots" : "fits",
            Tiles = $"{Tile("routines", "Routines", $"{Count(RoutineStatus.Accepted)} accepted", others)}{Tile("version", "Stored", stored, applied)}",
            Sections = [.. report.Routines.Select(routine => new Section($"routine-{routine.Routine}", Findings(routine), [.. CalibrationCards.Of(job, routine)]))],
            Files = [.. report.Routines.Where(routine => routine.Csv is not null).Select(routine => OutputFile.OfText($"{routine.Routine}.csv", routine.Csv!))],
        };
    }

    private static Html Findings(RoutineResult routine)
    {
        static IEnumerable<(string, Html?)> Listed(IEnumerable<KeyValuePair<string, Measured>> values) =>
            values.Select(entry => (Quantity.Of(entry.Key).Name, (Html?)Html.Of($"{Quantity.Of(entry.Key).Words(entry.Value.Value, entry.Value.Error)}")));
        string advice = routine.Status == RoutineStatus.Rejected ? "Its values stay as they were. Mend the cause, then run it again from the calibration page." : "";
        return
            $"""
            <h2>{routine.Routine} {Badge(routine.Status)}</h2>
            {Html.If(routine.Reason is { Length: > 0 }, $"""<p class="notice {(advice is "" ? "warning" : "error")}">{Words.Capitalised(routine.Reason ?? " ")} {advice}</p>""")}
            {Facts([.. Listed(routine.Values), ("reduced χ² of the fit", Html.If(routine.ReducedChiSquare is not null, $"{routine.ReducedChiSquare:F2}"))])}
            {routine.Notes.Select(note => Html.Of($"""<p class="muted">{note}</p>"""))}
            {Html.If(routine.Details.Count > 0, $"<details><summary>Other findings</summary>{Facts(Listed(routine.Details))}</details>")}
            """;
    }
}
