using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Commands;

internal static class StatusCommand
{
    public static Command Create() => new QcdsCommand(
        "status",
        "Show the driver, its health, the calibration in force and the queue's length.",
        "qcds status --server http://127.0.0.1:50551",
        RunAsync);

    private static async Task<int> RunAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectAsync(HostRole.Reader);
        V1.LabStatus status =
            await new V1.LabService.LabServiceClient(client.Calls).GetStatusAsync(new(), cancellationToken: invocation.Stop);

        // Only a running service knows the instruments and the queue; this command's own host has touched neither.
        bool served = invocation.Get(GlobalOptions.Server) is not null;

        // An older service sends only the flag.
        string outputs = status.Outputs != V1.OutputState.Unspecified ? status.Outputs.Word() : status.OutputsOn ? "on" : "off";
        invocation.Output.Warn(status.CalibrationWarnings);
        invocation.Output.Result(
            new JsonObject
            {
                ["software_version"] = status.SoftwareVersion,
                ["device"] = status.Device,
                ["driver"] = status.Driver,
                ["simulated"] = status.Simulated,
                ["outputs_on"] = served ? status.OutputsOn : null,
                ["outputs"] = served ? outputs : null,
                ["fault"] = served ? status.Fault : null,
                ["queued_jobs"] = served ? status.QueuedJobs : null,
                ["running_jobs"] = served ? status.RunningJobs : null,
                ["calibration"] = Reports.ToJson(status.Calibration),
                ["calibration_warnings"] = Output.Texts(status.CalibrationWarnings),
            },
            Output.Table(
                ["Version", status.SoftwareVersion],
                ["Device", status.Device],
                ["Driver", Reports.DriverWords(status.Driver, status.Simulated)],
                ["Calibration", status.Calibration.Origin + (status.CalibrationWarnings.Count > 0 ? "; see the warnings" : "")],
                served ? ["Instruments", $"outputs {outputs}; {(status.Fault is "" ? "no fault" : status.Fault)}"] : null,
                served ? ["Jobs", $"{status.RunningJobs} running, {status.QueuedJobs} queued"] : null));
        return status.Fault is "" ? ExitStatus.Success : ExitStatus.Failure;
    }
}
