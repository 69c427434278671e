using Qcds.Lab.Calibration.Reset;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Calibration;

/// <summary>Goes through a plan in order, each routine on what the ones before it found, and decides which of them must run.</summary>
public sealed class Calibrator(CalibrationPlan plan, Bench bench, CalibrationLog log)
{
    private readonly List<string> _passedPrerequisites = [];
    private readonly HashSet<string> _passed = [];

    /// <summary>The routines that were accepted before T1 was confirmed, each with the wait that it gave the qubit.</summary>
    private readonly List<(Routine Routine, double WaitUs)> _presumingT1 = [];

    private double _listedSeconds;

    public event Action<Routine>? Starting;

    /// <summary>The routines that an earlier try of the job has not already settled.</summary>
    public IReadOnlyList<Routine> Remaining { get; } = [.. plan.Routines.Where(routine => !log.IsDone(routine))];

    public async Task RunAsync()
    {
        bool HasFailedTest() => plan.Routines.Any(routine => routine.IsTest && log.State.FaultOf(routine) is not null);

        // A scheduled check must not spend the instrument's day on a fault that the last one could not mend.
        bool mayRemeasure = plan.Repeat == Repeat.IfStale || (plan.Repeat == Repeat.IfMoved && !HasFailedTest());
        foreach (Routine routine in Remaining.Where(routine => !StillHolds(routine)))
        {
            await StepAsync(routine, plan.IsDue(routine, log.Freshness) || IsSpoiled(routine));
        }

        // Errors that each pass their spot check can add up, and only the full routines can find them.
        RoutineResult[] rejected = [.. log.Results.Where(result => result.Status == RoutineStatus.Rejected)];
        bool IsOnlyChecked(Routine routine) =>
            !routine.IsTest && routine.Plays && log.ResultOf(routine.Name)?.Status == RoutineStatus.Fresh;
        if (mayRemeasure && rejected is [var test, ..] && RoutineCatalog.Named(test.Routine).IsTest && plan.Routines.Any(IsOnlyChecked))
        {
            foreach (Routine routine in plan.Routines.Where(routine => !log.IsDone(routine) || routine.IsTest))
            {
                if (log.ResultOf(routine.Name) is not null)
                {
                    await StepAsync(routine, isDue: true, $"It was repeated in full, since at first {test.Routine} failed.");
                }
            }
        }
    }

    /// <summary>One that is repeated every time is not repeated for a resumed job, unless that has found something new.</summary>
    private bool StillHolds(Routine routine) =>
        routine.FreshFor == TimeSpan.Zero && log.ResultOf(routine.Name)?.IsAccepted() == true && log.Accepted.Count == 0;

    /// <summary>Whether this job has changed a value that the routine's own values rest on.</summary>
    private bool IsSpoiled(Routine routine) => !routine.IsTest && log.Results.Any(result =>
        result.IsAccepted() && (routine.Plays ? result.Values.Keys.Any(routine.IsSpoiledBy) : routine.Needs.Contains(result.Routine)));

    private async Task StepAsync(Routine routine, bool isDue, string? note = null)
    {
        if (!isDue && routine.IsTest && DriftCheck.ShotsOf(routine) == 0 && plan.Repeat == Repeat.IfMoved)
        {
            return;
        }

        Starting?.Invoke(routine);
        bench.Begin(routine.Name, log.State.Device, plan.ArgumentsOf(routine));
        RoutineResult result = log.Blocked(routine) ?? await MeasureAsync(routine, isDue);
        if (plan.Prerequisites.Contains(routine) && result.Status == RoutineStatus.Fresh)
        {
            _passedPrerequisites.Add(routine.Name);
            _passed.Add(routine.Name);
            log.Judge(routine, fault: null, bench.Data);
            return;
        }

        if (_passedPrerequisites.Count > 0 && !plan.Prerequisites.Contains(routine))
        {
            result = result.WithNote($"Checked first, and found to hold: {string.Join(", ", _passedPrerequisites)}.");
            _passedPrerequisites.Clear();
        }

        result = note is null ? result : result.WithNote(note);
        (DeviceModel before, Pacing pacing) = (log.State.Device.Model, bench.Pacing);
        if (routine.Assumes is { } assumption && assumption.IsInDoubt(result, log.Start))
        {
            await SettleAsync(routine, result, assumption);
        }
        else
        {
            List(routine, result);
        }

        if (bench.Settings.Reset == ResetKind.Active && routine is { Plays: true, IsTest: false })
        {
            await RepeatHurriedAsync(routine, result, pacing, before);
        }

        foreach (Routine earlier in RoutineCatalog.NeededBy(routine).Where(need => need.IsOutdated(before, log.State.Device.Model)))
        {
            await StepAsync(earlier, isDue: true, $"It ran after {routine.Name}, whose result changes its own.");
        }
    }

    /// <summary>Repeats what may have gone wrong only because its shots came too soon after each other.</summary>
    /// <param name="belief">What the routine started from.</param>
    private async Task RepeatHurriedAsync(Routine routine, RoutineResult result, Pacing pacing, DeviceModel belief)
    {
        if (result.Status == RoutineStatus.Rejected && (pacing == Pacing.PresumedT1 || pacing.Aim is not null))
        {
            // Its fault is on record by now, which keeps the waits safe.
            await StepAsync(routine, isDue: true, "It was repeated with safe waits, since it was rejected with short ones.");
        }
        else if (result.IsAccepted() && pacing == Pacing.PresumedT1)
        {
            _presumingT1.Add((routine, pacing.QubitLifetimes * belief.T1Us));
        }

        if (routine is T1Routine && result.IsAccepted())
        {
            double neededUs = Pacing.LifetimesToSettle * log.State.Device.Model.T1Us;
            Routine[] hurried = [.. _presumingT1.Where(each => each.WaitUs < neededUs).Select(each => each.Routine).Distinct()];
            _presumingT1.Clear();
            foreach (Routine earlier in hurried)
            {
                await StepAsync(earlier, isDue: true, "It was repeated, since T1 turned out too long for its waits.");
            }
        }
    }

    /// <summary>Whether this job has measured the routine's values, or seen them pass their spot check.</summary>
    private bool IsConfirmed(string routine) =>
        _passed.Contains(routine) || log.ResultOf(routine)?.Status is RoutineStatus.Fresh or RoutineStatus.Accepted;

    private Task<RoutineResult> SpotCheckAsync(Routine routine, DeviceParameters belief)
    {
        bench.Pacing = Pacing.OfSpotCheck(routine, log.State);
        return DriftCheck.RunAsync(routine, bench, belief);
    }

    /// <summary>Lists a result that a change in another routine's values would explain as well, and finds out which has changed.</summary>
    private async Task SettleAsync(Routine routine, RoutineResult result, Assumption assumption)
    {
        Routine other = RoutineCatalog.Named(assumption.Routine);
        bool Holds(Routine need) => RoutineCatalog.NeededBy(routine).Contains(need)
            || log.ResultOf(need.Name)?.Status is RoutineStatus.Fresh or RoutineStatus.Accepted;
        bool canRun = RoutineCatalog.NeededBy(other).All(Holds) && log.ResultOf(other.Name)?.Status is null or RoutineStatus.Fresh;
        if (log.IsDone(other) || (canRun && assumption.IsSpotCheckEnough && await PassesAsync(other, routine, result)))
        {
            List(routine, result);
            return;
        }

        // Listed first, so that a job which ends here keeps the result, with errors that cover the doubt.
        List(routine, assumption.Widened(result, log.Start).WithNote(
            $"A change in what {other.Name} measures would give the same result, so the error of " +
            $"{string.Join(" and ", assumption.Biased)} covers the whole change until that has run and {routine.Name} is repeated."));
        if (canRun)
        {
            await StepAsync(other, isDue: true, $"It ran because it could explain the change that {routine.Name} found.");
            if (log.IsDone(other))
            {
                await StepAsync(routine, isDue: true, $"It was repeated after {other.Name}.");
            }
        }
    }

    /// <summary>The other routine's spot check, at the values just found. Its shots are kept with those of the routine at work.</summary>
    private async Task<bool> PassesAsync(Routine other, Routine routine, RoutineResult result)
    {
        Dictionary<string, double> found = result.Values.ToDictionary(entry => entry.Key, entry => entry.Value.Value);
        try
        {
            return (await SpotCheckAsync(other, log.State.With(found, [], routine.Refines).Device)).IsAccepted();
        }
        catch (BadInputException)
        {
            // The full routine meets the same limit, and reports it.
            return false;
        }
    }

    private void List(Routine routine, RoutineResult result)
    {
        double seconds = bench.InstrumentSeconds - _listedSeconds;
        _listedSeconds = bench.InstrumentSeconds;
        log.Add(routine, result with { InstrumentSeconds = seconds }, bench.Data);
    }

    private async Task<RoutineResult> MeasureAsync(Routine routine, bool isDue)
    {
        try
        {
            RoutineResult check = isDue ? new() : await SpotCheckAsync(routine, log.State.Device);
            if (!isDue && check.IsAccepted())
            {
                return check with { Status = RoutineStatus.Fresh };
            }

            // Stored at once, so that it is known even if the job ends before the routine does.
            if (check.Reason is { } moved)
            {
                log.Judge(routine, moved);
                check = check.WithNote($"It ran because {moved}");
            }

            bench.Pacing = Pacing.Of(routine, log.State, IsConfirmed);
            await routine.AcquireAsync(bench, log.State.Device);
            return routine.Fit(bench.Data, bench.Cancellation).After(check);
        }
        catch (BadInputException unplayable)
        {
            return new RoutineResult().Rejected($"its pulses cannot be played. {unplayable.Message}");
        }
    }
}
