using Google.Protobuf;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Cli.Commands;

/// <summary>The stored calibrations of a device.</summary>
internal static class CalibrationsCommand
{
    private static readonly Argument<long?> Version = OptionalVersion("version", "A version, or 0 for the config's [device].");
    private static readonly Argument<long?> From = OptionalVersion(
        "from", "Default: the version that the other was based on. 0 is the config's [device].");
    private static readonly Argument<long?> To = OptionalVersion("to", "Default: the version in force.");
    private static readonly Argument<string> JobId = new("id") { Description = "A calibration job's id, as the history shows it." };
    private static readonly Option<int?> Last = GlobalOptions.Count("--last", "The newest N versions, up to 1000. Default: 100.");

    private static readonly Option<string?> Out = new("--out")
    {
        Description = "Write the data here: all data and fits as .json, or the cross-Kerr scan as .csv for calibrate --from.",
        HelpName = "FILE",
    };

    private static readonly JsonFormatter AsInTheProto =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));

    public static Command Create()
    {
        Command command = OfVersions();
        Array.ForEach(RoutineCommands.All(), command.Add);
        return command;
    }

    private static Command OfVersions() => new("calibrations", "See the stored calibrations, and choose the one in force.")
    {
        new QcdsCommand("show", "Show the values in force, and the circuits that need retraining.", "qcds calibrations show", invocation =>
            ShowAsync(invocation, HostRole.Reader, service => service.GetCalibrationAsync(new()))),
        new QcdsCommand("history", "List the versions, newest first.", "qcds calibrations history", HistoryAsync) { Last },
        new QcdsCommand("diff", "Show the values that differ between two versions.", "qcds calibrations diff 1 2", DiffAsync) { From, To },
        new QcdsCommand("report", "Show what a job found, and save its raw data.", "qcds calibrations report 20260131-0001", ReportAsync)
        {
            JobId, Out,
        },
        new QcdsCommand("pin", "Hold a version in force, by default the current one.", "qcds calibrations pin 2", PinAsync) { Version },
        new QcdsCommand("unpin", "Let the next calibration come into force again.", "qcds calibrations unpin", invocation =>
            ShowAsync(invocation, HostRole.StoreOwner, service => service.UnpinCalibrationAsync(new()))),
        new QcdsCommand("rollback", "Put another version in force, by default the one before.", "qcds calibrations rollback", RollBackAsync)
        {
            Version,
        },
    };

    private static Task<int> PinAsync(Invocation invocation) => ShowAsync(invocation, HostRole.StoreOwner, service =>
        service.PinCalibrationAsync(invocation.Get(Version) is { } number ? new() { Version = number } : new()));

    private static Task<int> RollBackAsync(Invocation invocation) => ShowAsync(invocation, HostRole.StoreOwner, service =>
        service.RollBackCalibrationAsync(invocation.Get(Version) is { } number ? new() { Version = number } : new()));

    private static Argument<long?> OptionalVersion(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.ZeroOrOne };

    private static async Task<int> ShowAsync(
        Invocation invocation,
        HostRole role,
        Func<V1.CalibrationService.CalibrationServiceClient, Grpc.Core.AsyncUnaryCall<V1.CurrentCalibration>> call)
    {
        V1.CurrentCalibration current = await call((await invocation.ConnectAsync(role)).Calibrations());
        invocation.Output.Warn(current.Warnings);
        invocation.Output.Result(CalibrationReports.ToJson(current), CalibrationReports.Lines(current));
        return ExitStatus.Success;
    }

    private static async Task<int> HistoryAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        V1.ListCalibrationVersionsResponse page = await client.Calibrations().ListCalibrationVersionsAsync(
            new V1.ListCalibrationVersionsRequest { PageSize = invocation.Get(Last) ?? 0 }, cancellationToken: invocation.Stop);
        if (page.NextPageToken is not "")
        {
            invocation.Output.Note($"These are the newest {page.Versions.Count}; there are older ones.");
        }

        string Mark(long version) => version != page.VersionInForce ? "" : page.Pinned ? "in force, pinned" : "in force";
        invocation.Output.Result(
            new JsonObject
            {
                ["version_in_force"] = page.VersionInForce,
                ["pinned"] = page.Pinned,
                ["versions"] = new JsonArray([.. page.Versions.Select(CalibrationReports.ToJson)]),
            },
            Output.Table(
            [
                ["version", "", "made", "based on", "job", "routines"],
                .. page.Versions.Select(version => new[]
                {
                    $"{version.Version}", Mark(version.Version),
                    Reports.LocalTime(version.CreatedAt), $"{version.BasedOn}", version.JobId, string.Join(' ', version.Routines),
                }),
                ["0", Mark(0), "[device] of the config"],
            ]));
        return ExitStatus.Success;
    }

    private static async Task<int> DiffAsync(Invocation invocation)
    {
        V1.DiffCalibrationsRequest request = new();
        if (invocation.Get(From) is { } from)
        {
            request.FromVersion = from;
        }

        if (invocation.Get(To) is { } to)
        {
            request.ToVersion = to;
        }

        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        V1.DiffCalibrationsResponse diff = await client.Calibrations().DiffCalibrationsAsync(request, cancellationToken: invocation.Stop);
        invocation.Output.Result(CalibrationReports.ToJson(diff), CalibrationReports.Lines(diff));
        return ExitStatus.Success;
    }

    private static async Task<int> ReportAsync(Invocation invocation)
    {
        string? path = invocation.Get(Out);
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        V1.CalibrationReport report = await client.Calibrations().GetCalibrationReportAsync(
            new V1.GetCalibrationReportRequest { JobId = invocation.Get(JobId), IncludeData = path is not null },
            cancellationToken: invocation.Stop);
        if (path is not null)
        {
            SafeFile.WriteText(path, Path.GetExtension(path).ToLowerInvariant() switch
            {
                ".json" => AsInTheProto.Format(report),
                ".csv" => report.Routines.FirstOrDefault(routine => routine.Csv is not "")?.Csv
                    ?? throw new BadInputException(
                        Out.Name, $"the job {report.Job.JobId} has no cross-Kerr scan. A .json file takes the data that it has."),
                _ => throw new BadInputException(Out.Name, $"{Require.Quote(path)} must end in .json or .csv."),
            });
        }

        invocation.Output.Result(CalibrationReports.ToJson(report), CalibrationReports.Lines(report));
        return ExitStatus.Success;
    }
}
