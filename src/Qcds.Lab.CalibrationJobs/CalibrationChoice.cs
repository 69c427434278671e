using Qcds.Lab.Calibration;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs;

namespace Qcds.Lab.CalibrationJobs;

/// <summary>The chosen version as it is used: with any later edit of the config laid over it.</summary>
public sealed record CalibrationChoice(
    CalibrationVersion Version, bool Pinned, CalibrationState State, CalibrationInForce InForce, IReadOnlyList<string> Warnings)
{
    /// <summary>A warning if this version found the device worse than the one before it did.</summary>
    public string? Setback { get; init; }

    /// <summary>The later of an edit and a calibration wins, key by key, and one warning says which that is.</summary>
    public static CalibrationChoice Of(CalibrationVersion version, bool pinned, ConfiguredDevice config)
    {
        if (version.Number == 0)
        {
            return new CalibrationChoice(version, pinned, version.State, CalibrationInForce.FromConfig(config.Belief), []);
        }

        // Only a change of value is an edit: a key that is spelled out with the value it had anyway is none.
        Dictionary<string, double> then = DeviceKey.ToValues(ConfiguredDevice.BeliefOf(version.Configured));
        Dictionary<string, double> now = DeviceKey.ToValues(config.Belief);
        Dictionary<string, double> stored = DeviceKey.ToValues(version.State.Device);
        string[] differing = [.. now.Keys.Where(key => now[key] != stored[key])];

        // Taking a guess out of the config is no reason to prefer the built-in default to a measurement.
        bool IsKept(string key) => !config.SetValues.ContainsKey(key) && version.State.Errors.ContainsKey(key);
        Dictionary<string, double> edits =
            differing.Where(key => now[key] != then[key] && !IsKept(key)).ToDictionary(key => key, key => now[key]);

        // A line's value that was never calibrated follows the config anyway.
        Dictionary<string, string> fields = edits.Keys.ToDictionary(key => key, key => $"device.{key}");
        foreach ((string key, string field) in config.SetLines)
        {
            double value = config.Lines[key];
            if (version.Configured.GetValueOrDefault(key, value) != value && stored.GetValueOrDefault(key, value) != value)
            {
                (edits[key], fields[key]) = (value, field);
            }
        }

        string[] removed = [.. differing.Where(key => IsKept(key) && version.Configured.ContainsKey(key))];

        List<string> sentences =
        [
            .. edits.Select(edit => $"{fields[edit.Key]} was edited after calibration version {version.Number}. " +
                $"The config's {edit.Value:G10} is in force, not the version's {stored[edit.Key]:G10}."),
        ];
        if (removed.Length > 0)
        {
            sentences.Add(
                $"The config differs from the one that was calibrated with: [device] no longer sets {string.Join(", ", removed)}. " +
                $"What was measured for calibration version {version.Number} stays in force.");
        }

        CalibrationState state = version.State.With(edits, sentences);
        string[] warnings = sentences.Count == 0 ? [] : [string.Join(' ', sentences)];
        string source = edits.Keys.Any(config.Lines.ContainsKey) ? "the config" : "[device]";
        string origin =
            $"calibration version {version.Number}" + (edits.Count > 0 ? $", with {string.Join(", ", edits.Keys)} from {source}" : "");
        return new CalibrationChoice(version, pinned, state, new CalibrationInForce(version.Number, origin, state.Device), warnings);
    }
}
