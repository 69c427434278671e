using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Reset;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Calibration;

/// <summary>Which of a plan's routines run. Those that do not are spot-checked, and run after all if that fails.</summary>
public enum Repeat
{
    Always,
    IfStale,
    IfMoved,
}

/// <param name="Routines">In the order in which they run.</param>
public sealed record CalibrationPlan(IReadOnlyList<Routine> Routines, Repeat Repeat)
{
    public const string All = "all";
    public const string Check = "check";

    /// <summary>Those of the routines that are there only because another needs them. They run only if they have moved.</summary>
    public IReadOnlyList<Routine> Prerequisites { get; init; } = [];

    /// <summary>The routine that the job names, if it names one.</summary>
    public Routine? AskedFor { get; init; }

    public ScanSettings Scans { get; init; } = ScanSettings.Defaults;

    /// <param name="target">"all", "check" or a routine's name.</param>
    /// <param name="force">Whether "all" repeats even what is fresh.</param>
    public static CalibrationPlan For(
        string target, bool force = false, ResetKind reset = ResetKind.Wait) => target.ToLowerInvariant() switch
    {
        All => new(RoutineCatalog.Regular(reset), force ? Repeat.Always : Repeat.IfStale),
        Check => new(RoutineCatalog.Regular(reset), Repeat.IfMoved),
        ResetRoutine.Id when reset != ResetKind.Active => throw new BadInputException(
            "routine", $"\"{ResetRoutine.Id}\" measures the active reset, but pulses.reset is \"wait\". Set it to \"active\"."),
        _ => Alone(RoutineCatalog.Named(target)),
    };

    /// <summary>Whether a routine runs without a spot check first.</summary>
    public bool IsDue(Routine routine, Freshness freshness) => (Prerequisites.Contains(routine) ? Repeat.IfMoved : Repeat) switch
    {
        Repeat.Always => true,
        Repeat.IfStale => routine.FreshFor == TimeSpan.Zero || freshness.OwnStanding(routine).State != Standing.Fresh,
        _ => freshness.OwnStanding(routine).State is Standing.Failed or Standing.SettingsChanged
            || freshness.IsUntried(routine)
            || routine.IsDue(freshness.State.Device),
    };

    public Arguments ArgumentsOf(Routine routine) => routine == AskedFor ? routine.WhenAskedFor(Scans.Of(routine)) : Scans.Of(routine);

    /// <summary>The shots that a routine takes if nothing has moved.</summary>
    public long ExpectedShots(Routine routine, Freshness freshness) =>
        IsDue(routine, freshness) ? routine.UsualShots(ArgumentsOf(routine)) : DriftCheck.ShotsOf(routine);

    /// <summary>The instrument's time if nothing has moved.</summary>
    public double ExpectedSeconds(Freshness freshness, PulseSettings pulses) => ExpectedTime.Seconds(this, freshness, pulses);

    private static CalibrationPlan Alone(Routine routine)
    {
        IReadOnlyList<Routine> prerequisites = routine.Plays ? RoutineCatalog.NeededBy(routine) : [];
        IEnumerable<Routine> followers = RoutineCatalog.FollowingFrom(routine).Concat(routine.Brings.Select(RoutineCatalog.Named));
        return new([.. prerequisites, routine, .. followers], Repeat.Always) { Prerequisites = prerequisites, AskedFor = routine };
    }
}
