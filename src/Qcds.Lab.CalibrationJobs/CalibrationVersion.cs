using Qcds.Lab.Calibration;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.CalibrationJobs;

/// <summary>What the config says of the values that a calibration holds: its [device] section, and the lines' settings.</summary>
/// <param name="SetValues">The keys that it sets, as opposed to leaving them at their defaults.</param>
public sealed record ConfiguredDevice(DeviceParameters Belief, IReadOnlyDictionary<string, double> SetValues)
{
    /// <summary>What the config gives the keys of <see cref="DeviceKey.Lines"/>, whether it sets them or leaves their defaults.</summary>
    public IReadOnlyDictionary<string, double> Lines { get; init; } = new Dictionary<string, double>();

    /// <summary>Those of <see cref="Lines"/> that it sets, each with the config's own name for it.</summary>
    public IReadOnlyDictionary<string, string> SetLines { get; init; } = new Dictionary<string, string>();

    /// <summary>What a version keeps, so that a later edit can be told.</summary>
    public IReadOnlyDictionary<string, double> Recorded => SetValues.Concat(Lines).ToDictionary();

    public static ConfiguredDevice Read(ConfigDocument config, LineSetup setup)
    {
        DeviceParameters belief = DeviceKey.ReadBelief(config);
        Dictionary<string, double> values = DeviceKey.ToValues(belief);
        DeviceParameters asPlayed = belief.WithLines(none => none.OrConfigured(PulseSettings.Read(config), setup));
        Dictionary<string, double> lines = DeviceKey.ToValues(asPlayed).Except(values).ToDictionary();
        return new ConfiguredDevice(belief, values.Where(entry => config.IsSet($"device.{entry.Key}")).ToDictionary())
        {
            Lines = lines,
            SetLines = lines.Keys
                .SelectMany(key => ConfigKeysOf(key).Where(config.IsSet).Take(1).Select(name => KeyValuePair.Create(key, name)))
                .ToDictionary(),
        };
    }

    /// <summary>The belief of a config that set just these keys.</summary>
    public static DeviceParameters BeliefOf(IReadOnlyDictionary<string, double> setValues) => DeviceKey.ReadBelief(ConfigDocument.Load(
        null,
        [.. DeviceKey.All.Where(key => setValues.ContainsKey(key.Name)).Select(key => $"device.{key.Name}={setValues[key.Name]:R}")]));

    private static string[] ConfigKeysOf(string lineKey) => lineKey switch
    {
        Keys.ReadoutDelay => ["zurich.readout.delay_samples", "zurich.readout.wait_cycles"],
        Keys.ReadoutFrequency or Keys.ReadoutAmplitude => [$"pulses.{lineKey}"],
        _ => [$"zurich.{string.Join('.', lineKey.Split('_', 2))}"],
    };
}

/// <summary>A stored calibration. It never changes.</summary>
/// <param name="Number">From 1, for each device. 0 stands for the config, and is never stored.</param>
/// <param name="Routines">Those that were accepted for it.</param>
/// <param name="Configured"><see cref="ConfiguredDevice.Recorded"/> at the time.</param>
public sealed record CalibrationVersion(
    long Number,
    long BasedOn,
    DateTimeOffset CreatedAt,
    string JobId,
    IReadOnlyList<string> Routines,
    CalibrationState State,
    IReadOnlyDictionary<string, double> Configured)
{
    public static CalibrationVersion Of(ConfiguredDevice config) =>
        new(0, 0, default, "", [], CalibrationState.Unmeasured(config.Belief), config.SetValues);
}
