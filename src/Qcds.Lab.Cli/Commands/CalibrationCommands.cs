using System.Text;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Cli.Commands;

/// <summary>qcds calibrate, and beside it qcds calibrations for what it has stored.</summary>
internal static class CalibrationCommands
{
    private static readonly Argument<string> Target = new("routine")
    {
        Description = "all: whatever is stale or has moved. check: only what has moved. Or one of " +
            $"{string.Join(", ", RoutineCatalog.InOrder.Select(routine => routine.Name))}.",
    };

    private static readonly Option<bool> Force = new("--force") { Description = "With all: repeat even what is fresh." };

    private static readonly Option<string?> From = new("--from")
    {
        Description = "With cross-kerr: fit saved data (amplitude, delay_ns, detuning_hz, shots, ones) and play nothing.",
        HelpName = "CSV",
    };

    private static readonly Option<bool> Apply = new("--apply") { Description = "With --from: store the result as a new version." };

    private static readonly Option<string[]> Scan = new("--scan")
    {
        Description = "A scan's size or range, as in t1.shots=1000, or shots=1000 for a single routine. " +
            "qcds calibrations routines lists them. Repeatable.",
        HelpName = "NAME=VALUE",
    };

    public static Command[] All() =>
    [
        new QcdsCommand(
            "calibrate", "Measure the device, and store what is accepted as a new version.", "qcds calibrate all", CalibrateAsync)
        {
            Target, Force, Scan, From, Apply, GlobalOptions.JobName, GlobalOptions.Priority,
        },
        CalibrationsCommand.Create(),
    ];

    public static V1.CalibrationService.CalibrationServiceClient Calibrations(this LabClient client) => new(client.Calls);

    /// <returns>The exit status.</returns>
    public static int Show(Invocation invocation, V1.CalibrationReport report)
    {
        invocation.Output.Result(CalibrationReports.ToJson(report), CalibrationReports.Lines(report));
        if (!report.Accepted)
        {
            invocation.Output.Failure(CalibrationReports.Reason(report));
        }

        return report.Accepted ? ExitStatus.Success : ExitStatus.Failure;
    }

    public static async Task<V1.CalibrationReport> ReportAsync(Invocation invocation, LabClient client, V1.Job job)
    {
        await invocation.FollowAsync(client, job);
        return await client.Calibrations().GetCalibrationReportAsync(
            new V1.GetCalibrationReportRequest { JobId = job.JobId }, cancellationToken: invocation.Terminal.Terminate);
    }

    private static async Task<int> CalibrateAsync(Invocation invocation) =>
        Show(invocation, invocation.Get(From) is { } path ? await RefitAsync(invocation, path) : await MeasureAsync(invocation));

    private static async Task<V1.CalibrationReport> MeasureAsync(Invocation invocation)
    {
        if (invocation.Get(Apply))
        {
            throw new BadInputException(Apply.Name, "it goes with --from. A calibration on the device is always stored.");
        }

        LabClient client = await invocation.ConnectAsync(HostRole.InstrumentOwner);
        invocation.Stop.ThrowIfCancellationRequested();
        string target = invocation.Get(Target);
        V1.CalibrateRequest request = new() { Routine = target, Force = invocation.Get(Force), Options = invocation.JobOptions(target) };
        request.Parameters.Add(RoutineCommands.Numbers(invocation.Get(Scan), Scan.Name));
        return await ReportAsync(invocation, client, await client.Calibrations().CalibrateAsync(request));
    }

    private static async Task<V1.CalibrationReport> RefitAsync(Invocation invocation, string path)
    {
        if (!invocation.Get(Target).Equals(CrossKerrRoutine.Id, StringComparison.OrdinalIgnoreCase))
        {
            throw new BadInputException(
                From.Name, $"only {CrossKerrRoutine.Id} can be fitted from a file, not {Require.Quote(invocation.Get(Target))}.");
        }

        if (invocation.Get(Scan) is [_, ..])
        {
            throw new BadInputException(Scan.Name, $"with {From.Name} nothing is scanned.");
        }

        V1.RamseyData data = new() { Name = path, Csv = TextFile.ReadTable(path) };
        Require.InRange(Encoding.UTF8.GetByteCount(data.Csv), 0, ServiceSettings.MaxMessageBytes / 2, $"{path}, its size in bytes");
        if (!invocation.Get(Apply))
        {
            LabClient reader = await invocation.ConnectAsync(HostRole.Reader);
            return await reader.Calibrations().FitCrossKerrAsync(
                new V1.FitCrossKerrRequest { Data = data }, cancellationToken: invocation.Stop);
        }

        LabClient client = await invocation.ConnectAsync(HostRole.StoreOwner);
        V1.ApplyCrossKerrRequest request = new() { Data = data, Options = invocation.JobOptions(Path.GetFileName(path)) };
        return await ReportAsync(invocation, client, await client.Calibrations().ApplyCrossKerrAsync(request));
    }
}
