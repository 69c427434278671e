using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration;

/// <summary>
/// What one try of a job has found so far. Only an accepted result changes the values in <see cref="State"/>, which therefore stays
/// valid if a later routine is cancelled or an instrument fails.
/// </summary>
/// <param name="earlier">What earlier tries of the same job found.</param>
public sealed class CalibrationLog(
    CalibrationState start, LabSettings settings, TimeProvider time, IReadOnlyList<RoutineResult>? earlier = null)
{
    private readonly List<RoutineResult> _results = [.. earlier ?? []];
    private readonly List<string> _accepted = [];

    /// <summary>Raised whenever there is something to store, with any shots that are new.</summary>
    public event Action<RoutineData?>? Changed;

    /// <summary>The calibration that the try began with, and what has since been seen of how well that one fits the device.</summary>
    public CalibrationState Start { get; private set; } = start;

    public CalibrationState State { get; private set; } = start;

    public Freshness Freshness => new(State, settings, time.GetUtcNow());

    public IReadOnlyList<RoutineResult> Results => _results;

    /// <summary>The routines accepted in this try.</summary>
    public IReadOnlyList<string> Accepted => [.. _accepted.Distinct()];

    /// <summary>The first rejection, or null.</summary>
    public string? Reason =>
        _results.Find(result => result.Status == RoutineStatus.Rejected) is { } first ? $"{first.Routine}: {first.Reason}" : null;

    /// <summary>Whether anything was measured, chosen or mended. A search that only confirmed the belief is not worth a version.</summary>
    public bool HasNews => State.Device != Start.Device || State.AcceptedAt.Except(Start.AcceptedAt).Any(entry =>
        ResultOf(entry.Key) is not { Values.Count: 0 }
        || RoutineCatalog.Named(entry.Key).IsTest
        || Start.FaultOf(RoutineCatalog.Named(entry.Key)) is not null);

    public RoutineResult? ResultOf(string routine) => _results.Find(result => result.Routine == routine);

    /// <summary>Whether the job has accepted this routine, and nothing since has ended that result's freshness.</summary>
    public bool IsDone(Routine routine) =>
        ResultOf(routine.Name)?.IsAccepted() == true
        && routine.FreshFor > TimeSpan.Zero
        && Freshness.OwnStanding(routine).State == Standing.Fresh;

    /// <summary>A result that says why the routine cannot run, or null if it can.</summary>
    public RoutineResult? Blocked(Routine routine) =>
        RoutineCatalog.NeededBy(routine).FirstOrDefault(need => ResultOf(need.Name)?.Status == RoutineStatus.Rejected) is { } failed
            ? new RoutineResult { Status = RoutineStatus.Blocked, Reason = $"it needs {failed.Name}." }
            : null;

    /// <summary>Records how the device answered, without listing the routine.</summary>
    /// <param name="fault">Null if it answered as it should.</param>
    public void Judge(Routine routine, string? fault, RoutineData? data = null)
    {
        SetVerdict(routine, fault);
        Changed?.Invoke(data);
    }

    /// <summary>Lists what the device gave just now.</summary>
    public void Add(Routine routine, RoutineResult found, RoutineData? data = null)
    {
        RoutineResult result = List(routine, found, time.GetUtcNow(), settings);
        if (result.Status != RoutineStatus.Blocked)
        {
            SetVerdict(routine, result.Reason);
        }

        Changed?.Invoke(data);
    }

    /// <summary>Lists a fit of saved data, and what follows from it. A rejection says nothing about the device as it is now.</summary>
    /// <param name="measuredAt">Null if it is not known, and the user vouches for the data.</param>
    public void AddRefit(Routine routine, RoutineResult found, DateTimeOffset? measuredAt = null, LabSettings? measuredUnder = null)
    {
        _ = List(routine, found, measuredAt ?? time.GetUtcNow(), measuredUnder ?? settings);
        foreach (Routine follower in RoutineCatalog.FollowingFrom(routine))
        {
            RoutineResult derived = Blocked(follower) ?? follower.Fit(new(follower.Name, State.Device, Arguments.Defaults, []), default);
            _ = List(follower, derived, time.GetUtcNow(), settings);
        }

        Changed?.Invoke(null);
    }

    private static RoutineResult WithinRanges(RoutineResult result) => DeviceKey.OfCalibration.Aggregate(
        result,
        (valid, key) => !valid.Values.TryGetValue(key.Name, out Measured found) ? valid : valid.Require(
            found.Value >= key.Minimum && found.Value <= key.Maximum && double.IsFinite(found.Error),
            $"{key.Name} came out as {found.Value:G4} ± {found.Error:G2}, outside its allowed range, {key.Minimum} to {key.Maximum}."));

    /// <summary>A fault counts against the starting version too. A pass speaks for that version only while it is the one tested.</summary>
    private void SetVerdict(Routine routine, string? fault)
    {
        Verdict verdict = new(time.GetUtcNow(), fault);
        State = State.WithVerdict(routine, verdict);
        Start = fault is not null || !HasNews ? Start.WithVerdict(routine, verdict) : Start;
    }

    private RoutineResult List(Routine routine, RoutineResult found, DateTimeOffset measuredAt, LabSettings measuredUnder)
    {
        RoutineResult result = WithinRanges(found) with { Routine = routine.Name };
        if (result.IsAccepted())
        {
            List<string> notes = [.. result.Notes];
            State = State.After(routine, result, measuredAt, measuredUnder, notes);
            result = result with { Notes = notes };
            _accepted.Add(routine.Name);
        }

        // A routine is listed once. The plots of its earlier try stay, since a stored version may rest on them.
        if (ResultOf(routine.Name) is { } replaced)
        {
            _results[_results.IndexOf(replaced)] =
                result.After(replaced) with { InstrumentSeconds = replaced.InstrumentSeconds + result.InstrumentSeconds };
        }
        else
        {
            _results.Add(result);
        }

        return result;
    }
}
