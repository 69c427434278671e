using Qcds.Lab.Calibration.Routines;

namespace Qcds.Lab.Calibration;

/// <summary>The numbers are those of the API.</summary>
public enum Standing
{
    Fresh = 1,

    /// <summary>Never measured, or not since a value that it rests on was changed.</summary>
    Unmeasured = 2,
    Old = 3,
    SettingsChanged = 4,

    /// <summary>Its last fit was rejected, or its last spot check failed.</summary>
    Failed = 5,

    /// <summary>A routine that it needs has failed.</summary>
    InDoubt = 6,
}

/// <param name="Reason">Empty where the state says it all.</param>
public sealed record RoutineStanding(Routine Routine, Standing State, string Reason = "");

/// <summary>How far each routine's result can be trusted at one moment, under the settings of that moment.</summary>
public sealed record Freshness(CalibrationState State, LabSettings Settings, DateTimeOffset Now)
{
    /// <summary>A routine that runs only on request is among them while it has failed.</summary>
    public IEnumerable<RoutineStanding> Standings => RoutineCatalog.InOrder
        .Where(routine => !routine.IsOnRequest || State.FaultOf(routine) is not null)
        .Where(routine => Settings.IsResetActive || !routine.NeedsActiveReset)
        .Select(StandingOf);

    /// <summary>Whether runs rest on a reset that was not measured with the values in force, though those values were.</summary>
    public bool IsUntried(Routine routine) => routine.NeedsActiveReset
        && OwnStanding(routine).State == Standing.Unmeasured
        && State.AcceptedAt.ContainsKey(CrossKerrRoutine.Id);

    /// <summary>Whatever has become of the routines that it needs.</summary>
    public RoutineStanding OwnStanding(Routine routine)
    {
        if (State.FaultOf(routine) is { } fault)
        {
            return new(routine, Standing.Failed, fault);
        }

        if (!State.AcceptedAt.TryGetValue(routine.Name, out DateTimeOffset accepted))
        {
            // One that is repeated every time keeps no date, and stands as it last ended.
            bool hasPassed = routine.FreshFor == TimeSpan.Zero && State.Verdicts.ContainsKey(routine.Name);
            return new(routine, hasPassed ? Standing.Fresh : Standing.Unmeasured);
        }

        if (State.MeasuredUnder.TryGetValue(routine.Name, out var then) && Settings.ChangesSince(then).ToList() is [_, ..] changes)
        {
            return new(routine, Standing.SettingsChanged, string.Join(", ", changes));
        }

        return IsRecent(accepted, routine) ? new(routine, Standing.Fresh) : new(routine, Standing.Old, $"measured {Age(accepted)} ago");
    }

    /// <summary>What whoever uses the calibration must be told, with one warning for each cause.</summary>
    public IEnumerable<string> Warnings()
    {
        ILookup<Standing, RoutineStanding> standings = Standings.ToLookup(standing => standing.State);
        static string Names(IEnumerable<RoutineStanding> some) => string.Join(", ", some.Select(standing => standing.Routine.Name));
        foreach ((Routine routine, _, string reason) in standings[Standing.Failed])
        {
            string doubted = Names(standings[Standing.InDoubt].Where(other => RoutineCatalog.NeededBy(other.Routine).Contains(routine)));
            yield return $"The calibration cannot be trusted, since {routine.Name} failed: {reason}" +
                (doubted is "" ? "" : $" That also leaves {doubted} in doubt.") +
                $" Mend the cause, then run qcds calibrate {(routine.IsOnRequest ? routine.Name : CalibrationPlan.All)}.";
        }

        foreach (IGrouping<string, RoutineStanding> changed in standings[Standing.SettingsChanged].GroupBy(standing => standing.Reason))
        {
            yield return $"The calibration of {Names(changed)} is stale: {changed.Key}. Run qcds calibrate check.";
        }

        if (standings[Standing.Unmeasured].Any(standing => IsUntried(standing.Routine)))
        {
            yield return "The active reset has not been measured with the calibration in force. Run qcds calibrate check.";
        }

        // A value that has passed its spot check lately is as good as a new one, though "calibrate all" still repeats it.
        RoutineStanding[] old =
        [
            .. standings[Standing.Old].Where(standing => (!standing.Routine.IsTest || standing.Routine.NeedsActiveReset)
                && !(State.Verdicts.TryGetValue(standing.Routine.Name, out Verdict? check) && IsRecent(check.At, standing.Routine))),
        ];
        if (old.Length > 0)
        {
            yield return $"The calibration of {Names(old)} is stale: it is older than its limit, and was not checked lately. " +
                "Run qcds calibrate check.";
        }
    }

    private RoutineStanding StandingOf(Routine routine)
    {
        RoutineStanding own = OwnStanding(routine);
        Routine? failed = RoutineCatalog.NeededBy(routine).FirstOrDefault(need => State.FaultOf(need) is not null);
        return own.State == Standing.Failed || failed is null ? own : new(routine, Standing.InDoubt, $"it needs {failed.Name}");
    }

    private bool IsRecent(DateTimeOffset time, Routine routine) => time <= Now && Now - time < routine.FreshFor;

    private string Age(DateTimeOffset time) => $"{(Now - time).TotalDays:0.0} days";
}
