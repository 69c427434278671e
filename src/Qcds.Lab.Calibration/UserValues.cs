using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Calibration;

/// <summary>Values that a user's own routine found.</summary>
public static class UserValues
{
    /// <summary>What a version made of them lists as its routine.</summary>
    public const string Routine = "set";

    /// <summary>A routine whose main value is among them counts as measured now, so that "calibrate all" only spot-checks it.</summary>
    /// <param name="notes">Receives a line for each other value that had to make way.</param>
    public static CalibrationState LaidOver(
        Freshness current,
        IReadOnlyDictionary<string, double> values,
        IReadOnlyDictionary<string, double> errors,
        ICollection<string> notes)
    {
        Check(values, errors);
        CalibrationState state = current.State.With(values, notes);
        Dictionary<string, double> held = DeviceKey.ToValues(state.Device);
        if (values.FirstOrDefault(value => held[value.Key] != value.Value) is { Key: not null } moved)
        {
            throw new BadInputException(moved.Key, $"{moved.Value} and the other lifetimes given break T2 (Ramsey) ≤ T2 (echo) ≤ 2 T1.");
        }

        state = state with
        {
            Errors = state.Errors.SetItems(values.Keys.Select(key => KeyValuePair.Create(key, errors.GetValueOrDefault(key)))),
            Correlations = state.Correlations.Without(values.Keys),
        };
        return RoutineCatalog.InOrder
            .Where(routine => routine.Measures is [var main, ..] && values.ContainsKey(main))
            .Aggregate(state, (renewed, routine) => renewed.Renewed(routine, current.Now, current.Settings));
    }

    private static void Check(IReadOnlyDictionary<string, double> values, IReadOnlyDictionary<string, double> errors)
    {
        if (values.Count == 0)
        {
            throw new BadInputException("values", "there are none to set.");
        }

        foreach ((string name, double value) in values)
        {
            DeviceKey key = DeviceKey.OfCalibration.FirstOrDefault(known => known.Name == name) ?? throw new BadInputException(
                Require.Quote(name),
                $"unknown key. A calibration has {string.Join(", ", DeviceKey.OfCalibration.Select(known => known.Name))}.");
            Require.InRange(value, key.Minimum, key.Maximum, name);
            Require.InRange(errors.GetValueOrDefault(name), 0, key.Maximum - key.Minimum, $"the error of {name}");
        }

        if (errors.Keys.FirstOrDefault(name => !values.ContainsKey(name)) is { } stray)
        {
            throw new BadInputException($"the error of {Require.Quote(stray)}", "no value is given for it.");
        }
    }
}
