using Google.Protobuf.WellKnownTypes;
using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Service.Calibration;

internal static class CalibrationMessages
{
    public static V1.CalibrationReport ToMessage(this CalibrationReport report, V1.Job? job, bool includeData) => new()
    {
        Job = job,
        Accepted = report.Accepted,
        Reason = report.Reason ?? "",
        Values = { report.Values.ToDictionary(entry => entry.Key, entry => entry.Value.Value) },
        Errors = { report.Values.ToDictionary(entry => entry.Key, entry => entry.Value.Error) },
        Routines = { report.Routines.Select(result => ToMessage(includeData ? result : result with { Plots = [], Csv = null })) },
        Version = report.Version,
        Applied = report.Applied,
        StaleCircuits = { report.StaleCircuits.Select(ToMessage) },
        InstrumentSeconds = report.Routines.Sum(result => result.InstrumentSeconds),
    };

    public static V1.CalibrationVersion ToMessage(this CalibrationVersion version) => new()
    {
        Version = version.Number,
        BasedOn = version.BasedOn,
        CreatedAt = version.CreatedAt.ToTimestamp(),
        JobId = version.JobId,
        Routines = { version.Routines },
        Values = { DeviceKey.ToValues(version.State.Device) },
        Errors = { version.State.Errors },
    };

    public static V1.StaleCircuit ToMessage(this StaleCircuit circuit) =>
        new() { Name = circuit.Name, RunId = circuit.RunId, Reason = circuit.Reason };

    /// <summary>A line's value that a version lacks is given as the config's, and as 0 where that has none either.</summary>
    public static IEnumerable<V1.ValueChange> Changes(
        CalibrationState before, CalibrationState after, PulseSettings pulses, LineSetup setup)
    {
        V1.Measured In(CalibrationState state, DeviceKey key) => new()
        {
            Value = DeviceKey.ToValues(state.Device.WithLines(lines => lines.OrConfigured(pulses, setup))).GetValueOrDefault(key.Name),
            Error = state.Errors.GetValueOrDefault(key.Name),
        };
        return DeviceKey.OfCalibration
            .Select(key => new V1.ValueChange { Key = key.Name, Before = In(before, key), After = In(after, key) })
            .Where(change => change.Before.Value != change.After.Value);
    }

    private static V1.RoutineResult ToMessage(RoutineResult result)
    {
        V1.RoutineResult message = new()
        {
            Routine = result.Routine,
            Status = (V1.RoutineStatus)result.Status,
            Reason = result.Reason ?? "",
            Values = { ToMessages(result.Values) },
            Details = { ToMessages(result.Details) },
            Notes = { result.Notes },
            InstrumentSeconds = result.InstrumentSeconds,
            Plots = { result.Plots.Select(ToMessage) },
            Csv = result.Csv ?? "",
        };
        if (result.ReducedChiSquare is { } reduced)
        {
            message.ReducedChiSquare = reduced;
        }

        return message;
    }

    private static Dictionary<string, V1.Measured> ToMessages(IReadOnlyDictionary<string, Measured> values) =>
        values.ToDictionary(entry => entry.Key, entry => new V1.Measured { Value = entry.Value.Value, Error = entry.Value.Error });

    public static V1.FitPlot ToMessage(Plot plot) => new()
    {
        Title = plot.Title,
        X = new V1.FitAxis { Name = plot.X.Name, Unit = plot.X.Unit },
        Y = new V1.FitAxis { Name = plot.Y.Name, Unit = plot.Y.Unit },
        Curves =
        {
            plot.Curves.Select(curve => new V1.FitCurve
            {
                Name = curve.Name,
                X = { curve.X },
                Y = { curve.Y },
                Errors = { curve.Errors },
                Fitted = { curve.Fitted },
                Shots = { curve.Shots },
            }),
        },
    };
}
