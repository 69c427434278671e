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
        CalibrationState changed = With(result.Values.ToDictionary(entry => entry.Key, entry => entry.Value.Value), notes);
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

        KeepLifetimesPhysical(all, changed, notes);
        return new CalibrationState(
            DeviceKey.FromValues(all),
            Errors.RemoveRange(changed),
            AcceptedAt.RemoveRange(RoutineCatalog.InOrder.Where(routine => changed.Any(routine.IsSpoiledBy)).Select(routine => routine.Name)));
    }

    /// <summary>
    /// T2R ≤ T2E ≤ 2 T1 must hold, but separate measurements cross these bounds by their errors, or because the neighbour is only
    /// a guess so far. The new value stands, and its neighbours move to the bound.
    /// </summary>
    private static void KeepLifetimesPhysical(Dictionary<string, double> values, string[] changed, ICollection<string> notes)
    {
        (string Key, double Factor)[] chain = [(Keys.T2Ramsey, 1), (Keys.T2Echo, 1), (Keys.T1, 2)];
        double Level(int link) => values[chain[link].Key] * chain[link].Factor;
        void Move(int link, double level)
        {
            if (level != Level(link))
            {
                string key = chain[link].Key;
                notes.Add($"{key} moves from {values[key]:G4} to {level / chain[link].Factor:G4}, to keep T2 (Ramsey) ≤ T2 (echo) ≤ 2 T1.");
                values[key] = level / chain[link].Factor;
            }
        }

        foreach (int fixedLink in Enumerable.Range(0, chain.Length).Where(link => changed.Contains(chain[link].Key)))
        {
            for (int link = fixedLink + 1; link < chain.Length; link++)
            {
                Move(link, Math.Max(Level(link), Level(link - 1)));
            }

            for (int link = fixedLink - 1; link >= 0; link--)
            {
                Move(link, Math.Min(Level(link), Level(link + 1)));
            }
        }
    }
}
