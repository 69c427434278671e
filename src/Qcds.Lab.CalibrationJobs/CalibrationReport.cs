using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.CalibrationJobs;

/// <summary>What a calibration job found, raw data included. It is stored after each routine.</summary>
/// <param name="Accepted">True once every routine was accepted or found fresh.</param>
/// <param name="Values">What the accepted and fresh routines measure, as it stands after them.</param>
public sealed record CalibrationReport(
    bool Accepted, IReadOnlyDictionary<string, Measured> Values, IReadOnlyList<RoutineResult> Routines, string? Reason = null)
{
    public const string OutputName = "report";

    /// <summary>The version that the job stored, or 0.</summary>
    public long Version { get; init; }

    public bool Applied { get; init; }

    public IReadOnlyList<StaleCircuit> StaleCircuits { get; init; } = [];

    public static CalibrationReport Of(CalibrationLog log, bool finished)
    {
        Dictionary<string, double> values = DeviceKey.ToValues(log.State.Device);
        return new CalibrationReport(
            finished && log.Reason is null,
            log.Results
                .SelectMany(
                    result => result.Status == RoutineStatus.Fresh ? RoutineCatalog.Named(result.Routine).Measures : result.Values.Keys)
                .Distinct()
                .Where(log.State.Errors.ContainsKey)
                .ToDictionary(key => key, key => new Measured(values[key], log.State.Errors[key])),
            [.. log.Results],
            log.Reason);
    }

    /// <exception cref="NotFoundException">The job is of another kind.</exception>
    public static CalibrationReport Of(Job job, JobStore jobs) => job.Kind switch
    {
        not (CalibrationJob.KindName or RefitJob.KindName) =>
            throw new NotFoundException($"The job {job.Id} is a {job.Kind}, not a calibration."),
        _ when jobs.OutputOf(job, OutputName) is { } json => StoredJson.Read<CalibrationReport>(json),
        _ => new(Accepted: false, new Dictionary<string, Measured>(), []),
    };
}
