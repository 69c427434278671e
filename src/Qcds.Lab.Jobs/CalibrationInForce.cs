using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Jobs;

/// <param name="Version">The stored version, or 0 for the config's [device] section.</param>
/// <param name="Origin">Where the values come from, in words.</param>
public sealed record CalibrationInForce(long Version, string Origin, DeviceParameters Values)
{
    public static CalibrationInForce FromConfig(DeviceParameters belief) => new(0, "[device] of the config", belief);

    /// <summary>
    /// What a batch of this circuit is read by and stored with, so that every reader of the store takes the same threshold. Pulses are
    /// compiled from the calibration itself.
    /// </summary>
    public CalibrationInForce Reading(Circuit? circuit) => circuit?.Training?.FalseAlarm is { IsKnown: true } target
        ? new(Version, $"{Origin}, with the threshold for a false-alarm rate of {target.Rate}", target.Applied(Values))
        : this;
}

public interface ICalibrationSource
{
    /// <summary>Asked before every batch, from any thread, so it must be quick.</summary>
    CalibrationInForce Current { get; }

    /// <summary>What the user should know about the choice of <see cref="Current"/>.</summary>
    IReadOnlyList<string> Warnings { get; }
}
