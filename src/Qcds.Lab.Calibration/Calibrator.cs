using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Ramsey;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration;

/// <summary>
/// Runs routines in order, each on what the ones before it found. Only an accepted result changes <see cref="State"/>,
/// which stays valid if a later routine is cancelled or an instrument fails.
/// </summary>
/// <param name="earlier">What earlier tries of the same job found. A result that still holds is not measured again.</param>
internal sealed class Calibrator(CalibrationState start, TimeProvider time, IReadOnlyList<RoutineResult>? earlier = null)
{
    private readonly CalibrationState _start = start;
    private readonly List<RoutineResult> _results = [.. earlier ?? []];
    private readonly List<string> _accepted = [];

    public event Action<Routine>? Starting;

    public event Action<RoutineResult>? Finished;

    public CalibrationState State { get; private set; } = start;

    public IReadOnlyList<RoutineResult> Results => _results;

    /// <summary>The routines accepted in this try.</summary>
    public IReadOnlyList<string> Accepted => _accepted;

    /// <summary>The first rejection, or null.</summary>
    public string? Reason =>
        _results.Find(result => result.Status == RoutineStatus.Rejected) is { } first ? $"{first.Routine}: {first.Reason}" : null;

    /// <summary>Whether anything was measured or chosen anew.</summary>
    public bool HasNews => State.Device != _start.Device || !State.AcceptedAt.SequenceEqual(_start.AcceptedAt);

    public async Task RunAsync(CalibrationPlan plan, Bench bench)
    {
        foreach (Routine routine in plan.Routines.Where(routine => !IsDone(routine)))
        {
            Starting?.Invoke(routine);
            double secondsBefore = bench.InstrumentSeconds;
            RoutineResult result = Blocked(routine) ?? await MeasureAsync(routine, plan, bench);
            Take(routine, result with { InstrumentSeconds = bench.InstrumentSeconds - secondsBefore });
        }
    }

    /// <summary>Whether an earlier try accepted this routine, and nothing since has ended that result's freshness.</summary>
    public bool IsDone(Routine routine) =>
        _results.Exists(result => result.Routine == routine.Name && result.IsAccepted()) && State.IsFresh(routine, time.GetUtcNow());

    /// <summary>The cross-Kerr routine and its gap, on saved data.</summary>
    public void Refit(Scan<RamseyPoint> scan, CancellationToken cancellation)
    {
        Routine crossKerr = RoutineCatalog.Named(CrossKerrRoutine.Id);
        if (!IsDone(crossKerr))
        {
            Take(crossKerr, CrossKerrFit.Fit(scan, State.Device, cancellation).Result);
        }

        Routine gap = RoutineCatalog.Named(EcdGapRoutine.Id);
        Take(gap, Blocked(gap) ?? EcdGapRoutine.Choose(State.Device));
    }

    private static RoutineResult WithinRanges(RoutineResult result) => DeviceKey.All.Aggregate(
        result,
        (valid, key) => !valid.Values.TryGetValue(key.Name, out Measured found) ? valid : valid.Require(
            found.Value >= key.Minimum && found.Value <= key.Maximum && double.IsFinite(found.Error),
            $"{key.Name} came out as {found.Value:G4} ± {found.Error:G2}, outside its allowed range, {key.Minimum} to {key.Maximum}."));

    private RoutineResult? Blocked(Routine routine) =>
        _results.Find(result => routine.Needs.Contains(result.Routine) && result.Status is RoutineStatus.Rejected or RoutineStatus.Blocked)
            is { } failed
            ? new RoutineResult { Status = RoutineStatus.Blocked, Reason = $"it needs {failed.Routine}." }
            : null;

    private async Task<RoutineResult> MeasureAsync(Routine routine, CalibrationPlan plan, Bench bench)
    {
        // What costs nothing follows from what it needs, and so moves with that.
        bool due = plan.IsDue(routine, State, time.GetUtcNow())
            || (routine.UsualShots == 0 && _results.Any(result => result.IsAccepted() && routine.Needs.Contains(result.Routine)));
        try
        {
            (bool moved, RoutineResult check) = due ? (true, new RoutineResult()) : await DriftCheck.RunAsync(routine, bench, State.Device);
            return moved ? (await routine.RunAsync(bench, State.Device)).After(check) : check with { Status = RoutineStatus.Fresh };
        }
        catch (BadInputException unplayable)
        {
            return new RoutineResult().Rejected($"its pulses cannot be played. {unplayable.Message}");
        }
    }

    private void Take(Routine routine, RoutineResult found)
    {
        RoutineResult result = WithinRanges(found) with { Routine = routine.Name };
        if (result.IsAccepted())
        {
            List<string> notes = [.. result.Notes];
            State = State.After(routine, result, time.GetUtcNow(), notes);
            result = result with { Notes = notes };
            _accepted.Add(routine.Name);
        }

        // A routine is listed once. The data of its earlier try stays, since a stored version may rest on it.
        int place = _results.FindIndex(listed => listed.Routine == routine.Name);
        if (place < 0)
        {
            _results.Add(result);
        }
        else
        {
            RoutineResult replaced = _results[place];
            _results[place] = result.After(replaced) with { InstrumentSeconds = replaced.InstrumentSeconds + result.InstrumentSeconds };
        }

        Finished?.Invoke(result);
    }
}
