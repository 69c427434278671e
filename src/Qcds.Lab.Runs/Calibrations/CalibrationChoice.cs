using Qcds.Lab.Calibration;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Runs.Calibrations;

/// <summary>The chosen version as it is used: with any later edit of [device] laid over it.</summary>
internal sealed record CalibrationChoice(
    CalibrationVersion Version, bool Pinned, CalibrationState State, CalibrationInForce InForce, IReadOnlyList<string> Warnings)
{
    /// <summary>The later of an edit and a calibration wins, key by key, and a warning says which that is.</summary>
    public static CalibrationChoice Of(CalibrationVersion version, bool pinned, ConfiguredDevice config)
    {
        if (version.Number == 0)
        {
            return new CalibrationChoice(version, pinned, version.State, CalibrationInForce.FromConfig(config.Belief), []);
        }

        Dictionary<string, double> edits = [];
        List<string> warnings = [];
        foreach (DeviceKey key in DeviceKey.All)
        {
            (double configured, double stored) = (key.Get(config.Belief), key.Get(version.State.Device));
            double? now = config.SetValues.ContainsKey(key.Name) ? configured : null;
            double? then = version.Configured.TryGetValue(key.Name, out double earlier) ? earlier : null;
            if (now == then || configured == stored)
            {
                continue;
            }

            // Taking a guess out of the config is no reason to prefer the built-in default to a measurement.
            if (now is null && version.State.Errors.ContainsKey(key.Name))
            {
                warnings.Add(
                    $"device.{key.Name} is no longer set. " +
                    $"The measured {stored:G10} of calibration version {version.Number} stays in force.");
                continue;
            }

            edits[key.Name] = configured;
            warnings.Add(
                $"device.{key.Name} was edited after calibration version {version.Number}. " +
                $"The config's {configured:G10} is in force, not the version's {stored:G10}.");
        }

        CalibrationState state = version.State.With(edits, warnings);
        string origin =
            $"calibration version {version.Number}" + (edits.Count > 0 ? $", with {string.Join(", ", edits.Keys)} from [device]" : "");
        return new CalibrationChoice(version, pinned, state, new CalibrationInForce(version.Number, origin, state.Device), warnings);
    }
}
