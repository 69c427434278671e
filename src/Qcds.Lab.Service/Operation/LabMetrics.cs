using System.Diagnostics.Metrics;
using Qcds.Lab.Calibration;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Service.Operation;

/// <summary>What /metrics reports, beside the runtime's own figures.</summary>
internal sealed class LabMetrics
{
    public const string MeterName = "Qcds.Lab";

    public LabMetrics(
        IMeterFactory factory, JobQueue queue, JobStore jobs, IDriver driver, CalibrationStore calibrations, Database database)
    {
        Meter meter = factory.Create(MeterName);
        meter.CreateObservableGauge("qcds.jobs.queued", () => queue.Load.Queued, description: "Jobs waiting to start.");
        meter.CreateObservableGauge("qcds.jobs.running", () => queue.Load.Running, description: "Jobs running.");
        meter.CreateObservableCounter("qcds.shots", () => jobs.TotalDone(RunJob.KindName), description: "Shots stored so far.");
        meter.CreateObservableGauge(
            "qcds.instruments.healthy", () => driver.Status.Fault is null ? 1 : 0, description: "0 if the last contact failed.");
        meter.CreateObservableGauge(
            "qcds.outputs.on", () => driver.Status.OutputsOn ? 1 : 0, description: "0 if the drives and the pump are confirmed off.");
        meter.CreateObservableGauge(
            "qcds.outputs.unknown",
            () => driver.Status.Outputs == OutputState.Unknown ? 1 : 0,
            description: "1 if an instrument has not said whether its outputs are off.");
        meter.CreateObservableGauge(
            "qcds.calibration.version", () => calibrations.Current.Version, description: "The calibration in force.");
        meter.CreateObservableGauge(
            "qcds.calibration.healthy",
            () => calibrations.Freshness.Warnings().Any() ? 0 : 1,
            description: "0 while a routine has failed, a value is stale, or the active reset has not been measured.");
        meter.CreateObservableGauge(
            "qcds.calibration.failed",
            () => calibrations.Freshness.Standings.Select(routine => new Measurement<int>(
                routine.State == Standing.Failed ? 1 : 0, new KeyValuePair<string, object?>("routine", routine.Routine.Name))),
            description: "1 for each routine whose last fit was rejected, or whose last spot check failed.");
        meter.CreateObservableGauge(
            "qcds.disk.free", () => new DriveInfo(database.Folder).AvailableFreeSpace, "By", "Room left for the store.");
        Counter<long> ended =
            meter.CreateCounter<long>("qcds.jobs.ended", description: "Jobs that have stopped since the service started.");
        queue.Ended += job => ended.Add(1, new("kind", job.Kind), new("state", job.State.Word()));
    }
}
