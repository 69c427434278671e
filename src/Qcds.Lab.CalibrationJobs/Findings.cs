using Qcds.Lab.Calibration;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.CalibrationJobs;

/// <summary>
/// A version in the making. A job stores this after each routine, until it becomes a version, so that it outlives a killed process.
/// </summary>
/// <param name="Configured"><see cref="ConfiguredDevice.Recorded"/> while the job ran.</param>
public sealed record Findings(
    string Device,
    long BasedOn,
    IReadOnlyList<string> Routines,
    IReadOnlyDictionary<string, double> Values,
    IReadOnlyDictionary<string, double> Errors,
    IReadOnlyDictionary<string, DateTimeOffset> AcceptedAt,
    IReadOnlyDictionary<string, double> Configured,
    IReadOnlyDictionary<string, Dictionary<string, string>> MeasuredUnder,
    IReadOnlyDictionary<string, Verdict> Verdicts,
    IReadOnlyDictionary<string, double>? Correlations = null)
{
    public const string OutputName = "findings";

    public static Findings Of(
        CalibrationState state, string device, long basedOn, IReadOnlyList<string> routines, ConfiguredDevice config) => new(
            device,
            basedOn,
            routines,
            DeviceKey.ToValues(state.Device),
            state.Errors,
            state.AcceptedAt,
            config.Recorded,
            state.MeasuredUnder,
            state.Verdicts,
            state.Correlations);
}
