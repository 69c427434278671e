using System.Collections.Immutable;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration;

/// <summary>What is known about a device: its numbers, the errors of those that were measured, and when each routine last held.</summary>
internal sealed record CalibrationState(
    DeviceParameters Device, ImmutableSortedDictionary<string, double> Errors, ImmutableSortedDictionary<string, DateTimeOffset> AcceptedAt)
{
    public static CalibrationState Unmeasured(DeviceParameters device) =>
        new(device, ImmutableSortedDictionary<string, double>.Empty, ImmutableSortedDictionary<string, DateTimeOffset>.Empty);

    public bool IsFresh(Routine routine, DateTimeOffset now) =>
        AcceptedAt.TryGetValue(routine.Name, out DateTimeOffset accepted) && accepted <= now && now - accepted < routine.FreshFor;

    /// <param name="notes">Receives a line for each lifetime that had to make way.</param>
    public CalibrationState After(Routine routine, RoutineResult result, DateTimeOffset now, ICollection<string> notes)
    {
        CalibrationState changed = With(
            result.Values.ToDictionary(entry => entry.Key, entry => LifetimeBounds.Reconciled(entry.Key, entry.Value, this, notes)), notes);
        return changed with
        {
            Errors = changed.Errors.SetItems(result.Values.Select(entry => KeyValuePair.Create(entry.Key, entry.Value.Error))),
            AcceptedAt = routine.FreshFor > TimeSpan.Zero ? changed.AcceptedAt.SetItem(routine.Name, now) : changed.AcceptedAt,
        };
    }

    /// <summary>Sets values. Their old errors go, and so does the freshness of each routine that they spoil.</summary>
    public CalibrationState With(IReadOnlyDictionary<string, double> values, ICollection<string> notes)
    {
        Dictionary<string, double> all = DeviceKey.ToValues(Device);
        string[] changed = [.. values.Keys.Where(key => all[key] != values[key])];
        foreach (string key in changed)
        {
            all[key] = values[key];
        }

        LifetimeBounds.MoveNeighbours(all, changed, notes);
        return new CalibrationState(
            DeviceKey.FromValues(all),
            Errors.RemoveRange(changed),
            AcceptedAt.RemoveRange(
                RoutineCatalog.InOrder.Where(routine => changed.Any(routine.IsSpoiledBy)).Select(routine => routine.Name)));
    }
}
