using Qcds.Lab.Calibration.Routines;

namespace Qcds.Lab.Calibration;

/// <summary>Which of a plan's routines run. Those that do not are spot-checked, and run after all if that fails.</summary>
internal enum Repeat
{
    Always,
    IfStale,
    IfMoved,
}

internal sealed record CalibrationPlan(IReadOnlyList<Routine> Routines, Repeat Repeat)
{
    public const string All = "all";
    public const string Check = "check";

    /// <param name="target">"all", "check" or a routine's name.</param>
    /// <param name="force">Whether "all" repeats even what is fresh.</param>
    public static CalibrationPlan For(string target, bool force = false) => target.ToLowerInvariant() switch
    {
        All => new(RoutineCatalog.InOrder, force ? Repeat.Always : Repeat.IfStale),
        Check => new([.. RoutineCatalog.InOrder.Where(routine => routine.Measures.Count > 0)], Repeat.IfMoved),

        // A new χ or s without its gap could leave every circuit out of reach.
        CrossKerrRoutine.Id => new([RoutineCatalog.Named(target), RoutineCatalog.Named(EcdGapRoutine.Id)], Repeat.Always),
        _ => new([RoutineCatalog.Named(target)], Repeat.Always),
    };

    /// <summary>Whether a routine runs without a spot check first.</summary>
    public bool IsDue(Routine routine, CalibrationState state, DateTimeOffset now) =>
        Repeat == Repeat.Always || (Repeat == Repeat.IfStale && !state.IsFresh(routine, now));

    /// <summary>The shots that a routine takes if nothing has moved.</summary>
    public long ExpectedShots(Routine routine, CalibrationState state, DateTimeOffset now) =>
        IsDue(routine, state, now) ? routine.UsualShots : DriftCheck.ShotsOf(routine);
}
