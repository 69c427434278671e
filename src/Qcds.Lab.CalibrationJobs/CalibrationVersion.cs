using Qcds.Lab.Calibration;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.CalibrationJobs;

/// <summary>The config's [device] section.</summary>
/// <param name="SetValues">The keys that it sets, as opposed to leaving them at their defaults.</param>
public sealed record ConfiguredDevice(DeviceParameters Belief, IReadOnlyDictionary<string, double> SetValues)
{
    public static ConfiguredDevice Read(ConfigDocument config)
    {
        DeviceParameters belief = DeviceKey.ReadBelief(config);
        return new ConfiguredDevice(belief, DeviceKey.ToValues(belief).Where(entry => config.IsSet($"device.{entry.Key}")).ToDictionary());
    }

    /// <summary>The belief of a config that set just these keys.</summary>
    public static DeviceParameters BeliefOf(IReadOnlyDictionary<string, double> setValues) =>
        DeviceKey.ReadBelief(ConfigDocument.Load(null, [.. setValues.Select(entry => $"device.{entry.Key}={entry.Value:R}")]));
}

/// <summary>A stored calibration. It never changes.</summary>
/// <param name="Number">From 1, for each device. 0 stands for the config, and is never stored.</param>
/// <param name="Routines">Those that were accepted for it.</param>
/// <param name="Configured">What [device] set at the time.</param>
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
