using System.Collections.Immutable;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration;

/// <summary>How the device last answered a routine or its spot check.</summary>
/// <param name="Fault">Null if it answered as it should.</param>
public sealed record Verdict(DateTimeOffset At, string? Fault = null);

/// <summary>What is known about a device: its numbers, the errors of those that were measured, and when each routine last held.</summary>
public sealed record CalibrationState(
    DeviceParameters Device, ImmutableSortedDictionary<string, double> Errors, ImmutableSortedDictionary<string, DateTimeOffset> AcceptedAt)
{
    /// <summary>For each accepted routine, the <see cref="LabSettings"/> that its result rests on.</summary>
    public ImmutableSortedDictionary<string, Dictionary<string, string>> MeasuredUnder { get; init; } =
        ImmutableSortedDictionary<string, Dictionary<string, string>>.Empty;

    /// <summary>By routine. Unlike the rest, these go on changing after a version is stored.</summary>
    public ImmutableSortedDictionary<string, Verdict> Verdicts { get; init; } = ImmutableSortedDictionary<string, Verdict>.Empty;

    /// <summary>Between the <see cref="Errors"/> of values fitted together. <see cref="Results.Correlations.Between"/> reads one.</summary>
    public ImmutableSortedDictionary<string, double> Correlations { get; init; } = Results.Correlations.None;

    public static CalibrationState Unmeasured(DeviceParameters device) =>
        new(device, ImmutableSortedDictionary<string, double>.Empty, ImmutableSortedDictionary<string, DateTimeOffset>.Empty);

    public string? FaultOf(Routine routine) => Verdicts.GetValueOrDefault(routine.Name)?.Fault;

    public CalibrationState WithVerdict(Routine routine, Verdict verdict) =>
        this with { Verdicts = Verdicts.SetItem(routine.Name, verdict) };

    /// <summary>The update that follows an accepted fit.</summary>
    /// <param name="measuredAt">When its data was taken.</param>
    /// <param name="notes">Receives a line for each lifetime that had to make way.</param>
    public CalibrationState After(
        Routine routine, RoutineResult result, DateTimeOffset measuredAt, LabSettings settings, ICollection<string> notes)
    {
        CalibrationState changed = With(
            result.Values.ToDictionary(entry => entry.Key, entry => LifetimeBounds.Reconciled(entry.Key, entry.Value, this, notes)),
            notes,
            routine.Refines);
        return changed.Renewed(routine, measuredAt, settings) with
        {
            Errors = changed.Errors.SetItems(result.Values.Select(entry =>
                KeyValuePair.Create(entry.Key, double.Hypot(entry.Value.Error, routine.InheritedError(this))))),
            Correlations = changed.Correlations.Without(result.Values.Keys).SetItems(result.Correlations),
        };
    }

    /// <summary>Counts a routine as measured. Data from before a fault does not mend that fault.</summary>
    public CalibrationState Renewed(Routine routine, DateTimeOffset measuredAt, LabSettings settings)
    {
        CalibrationState mended = Verdicts.GetValueOrDefault(routine.Name)?.At > measuredAt ? this : WithVerdict(routine, new(measuredAt));
        return routine.FreshFor == TimeSpan.Zero ? mended : mended with
        {
            AcceptedAt = AcceptedAt.SetItem(routine.Name, measuredAt),
            MeasuredUnder = MeasuredUnder.SetItem(routine.Name, settings.On(routine.Paths)),
        };
    }

    /// <summary>Sets values. Their old errors go, and so does the freshness of each routine that they spoil.</summary>
    /// <param name="refined">Those of the keys that spoil nothing.</param>
    public CalibrationState With(IReadOnlyDictionary<string, double> values, ICollection<string> notes, IEnumerable<string>? refined = null)
    {
        Dictionary<string, double> all = DeviceKey.ToValues(Device);
        string[] changed = [.. values.Keys.Where(key => !all.TryGetValue(key, out double held) || held != values[key])];
        foreach (string key in changed)
        {
            all[key] = values[key];
        }

        LifetimeBounds.MoveNeighbours(all, changed, notes);
        string[] spoiling = [.. changed.Except(refined ?? [])];
        string[] spoiled = [.. RoutineCatalog.InOrder.Where(routine => spoiling.Any(routine.IsSpoiledBy)).Select(routine => routine.Name)];
        return this with
        {
            Device = DeviceKey.FromValues(all),
            Errors = Errors.RemoveRange(changed),
            Correlations = Correlations.Without(changed),
            AcceptedAt = AcceptedAt.RemoveRange(spoiled),
            MeasuredUnder = MeasuredUnder.RemoveRange(spoiled),
        };
    }
}
