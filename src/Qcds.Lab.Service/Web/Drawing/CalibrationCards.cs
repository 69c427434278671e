using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Calibrations;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.Service.Web.Drawing;

/// <summary>The figures of calibration jobs, and of the versions that they made.</summary>
internal sealed class CalibrationCards(CalibrationStore store, LabIdentity lab)
{
    private const int MostVersions = 1000;

    /// <summary>A routine's first plot has its name, and further ones a number after it.</summary>
    public static IEnumerable<FigureCard> Of(Job job, RoutineResult routine) => routine.Plots.Select((plot, index) =>
        new FigureCard(
            index == 0 ? routine.Routine : $"{routine.Routine}-{index + 1}",
            $"{plot.Title}: data, model and residuals",
            $"{job.Id}-d{plot.Curves.SelectMany(curve => curve.Y.Concat(curve.Fitted)).Aggregate(0, HashCode.Combine):x}",
            _ => FitFigure.Of(routine, index))
        { IsWide = FitFigure.IsWide(plot), Subtitle = FigureCard.SubtitleOf(job) });

    public FigureCard History()
    {
        static (DateTimeOffset, CalibrationState, IReadOnlySet<string>) Entry(CalibrationVersion version)
        {
            IEnumerable<Routine> routines = RoutineCatalog.InOrder.Where(routine => version.Routines.Contains(routine.Name));
            return (version.CreatedAt, version.State, routines.SelectMany(routine => routine.Measures).ToHashSet());
        }

        (CalibrationVersion? latest, CalibrationInForce inForce) = (store.List(1).SingleOrDefault(), store.Current);
        return new FigureCard(
            "history",
            "The history of each calibrated value",
            $"{latest?.Number}-{inForce.Version}",
            latest is null ? null : _ => HistoryFigure.Of([.. store.List(MostVersions).Select(Entry).Reverse()], inForce.Values))
        {
            IsWide = true,
            Subtitle = $"{FigureCard.Origin(lab.IsSimulated)} · device {Require.Quote(lab.Device)} · in force: {inForce.Origin}" +
                (latest?.Number > MostVersions ? $" · the latest {MostVersions} versions" : ""),
        };
    }
}
