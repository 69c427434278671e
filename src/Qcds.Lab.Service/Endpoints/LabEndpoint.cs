using Grpc.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Endpoints;

internal sealed class LabEndpoint(
    LabIdentity lab, IDriver driver, ICalibrationSource calibrations, JobQueue queue) : V1.LabService.LabServiceBase
{
    public override Task<V1.LabStatus> GetStatus(V1.GetStatusRequest request, ServerCallContext context)
    {
        DriverStatus status = driver.Status;
        (int queued, int running) = queue.Load;
        return Task.FromResult(new V1.LabStatus
        {
            SoftwareVersion = lab.SoftwareVersion,
            Device = lab.Device,
            Driver = lab.Driver,
            Simulated = lab.IsSimulated,
            OutputsOn = status.OutputsOn,
            Outputs = status.Outputs switch
            {
                OutputState.Off => V1.OutputState.Off,
                OutputState.On => V1.OutputState.On,
                _ => V1.OutputState.Unknown,
            },
            Fault = status.Fault ?? "",
            Calibration = calibrations.Current.ToMessage(),
            CalibrationWarnings = { calibrations.Warnings },
            QueuedJobs = queued,
            RunningJobs = running,
        });
    }

    public override Task<V1.Dataset> ReadDataset(V1.ReadDatasetRequest request, ServerCallContext context)
    {
        string source = SharedMessages.NameOr(request.Name, "dataset");
        byte[] content = request.Content.ToByteArray();
        return Task.FromResult(
            request.PointsOnly ? DatasetFile.DecodePoints(content, source).ToMessage() : DatasetFile.Decode(content, source).ToMessage());
    }
}
