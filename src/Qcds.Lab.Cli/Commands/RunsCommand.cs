using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Commands;

/// <summary>Stored runs.</summary>
internal static class RunsCommand
{
    public static readonly Argument<string> Id = new("id") { Description = "A run's id, as qcds runs list shows it." };

    private static readonly string[] Columns = ["run", "submitted", "state", "shots", "accuracy", "driver", "name"];
    private static readonly Option<string?> Out =
        new("--out") { Description = "A .h5 file, or a folder for CSV. Default: run-ID.h5 or run-ID.", HelpName = "PATH" };
    private static readonly Option<string> Format = GlobalOptions.Choice("--format", "The export's format.", "hdf5", "hdf5", "csv");
    private static readonly Option<double?> Angle =
        GlobalOptions.Number("--angle", "The direction from g to e in the I/Q plane, in radians. Default: the run's.");
    private static readonly Option<double?> Threshold =
        GlobalOptions.Number("--threshold", "In volts along that direction. Default: the run's.");

    private static readonly Option<double?> FalseAlarm =
        GlobalOptions.Number("--false-alarm", "In the place of a threshold: the most detections with this share of class A called B.");

    public static Command Create() => new("runs", "Search, show, export, tag, compare, resume and delete stored runs.")
    {
        RunListCommand.Create(),
        new QcdsCommand("show", "Show a run's result so far.", "qcds runs show 20260131-0001", ShowAsync) { Id },
        new QcdsCommand(
            "export",
            "Write a run's shots and provenance as HDF5 or CSV.",
            "qcds runs export 20260131-0001 --out run.h5",
            ExportAsync) { Id, Out, Format },
        new QcdsCommand(
            "rescore",
            "Score a run's shots with another discriminator. The run does not change.",
            "qcds runs rescore 20260131-0001 --threshold 0.001",
            RescoreAsync)
        {
            Id, Angle, Threshold, FalseAlarm,
        },
        new QcdsCommand(
            "cancel",
            "Stop a run and keep its shots.",
            "qcds runs cancel 20260131-0001 --server http://127.0.0.1:50551",
            CancelAsync) { Id },
        new QcdsCommand(
            "resume",
            "Go on with a run after its last stored batch, and wait for it.",
            "qcds runs resume 20260131-0001",
            ResumeAsync) { Id },
        RunDiffCommand.Create(),
        RunCatalogCommands.Tag(),
        RunCatalogCommands.Untag(),
        RunCatalogCommands.Note(),
        RunCatalogCommands.Delete(),
    };

    public static IEnumerable<string> Table(IEnumerable<V1.Run> runs) => Output.Table(
        runs.Select(run => new[]
            {
                run.Job.JobId, Reports.LocalTime(run.Job.SubmittedAt), run.Job.State.Word(),
                run.Listening is { UntilCancelled: true } ? $"{run.Job.Done}" : $"{run.Job.Done}/{run.Job.Total}",
                run.Listening is { } heard ? ListenCommand.ShareWords(heard) : Reports.AccuracyWords(run.Estimate),
                run.Job.Driver, run.Job.Name, string.Join(", ", run.Tags),
            })
            .Prepend([.. Columns, runs.Any(run => run.Tags.Count > 0) ? "tags" : ""]));

    public static JsonObject ToJson(IEnumerable<V1.Run> runs) => new() { ["runs"] = new JsonArray([.. runs.Select(Reports.ToJson)]) };

    private static async Task<(LabClient Client, V1.RunDetails Details)> FindAsync(Invocation invocation, HostRole role)
    {
        LabClient client = await invocation.ConnectToStoreAsync(role);
        return (client, await client.Runs.GetRunAsync(
            new V1.GetRunRequest { RunId = invocation.Get(Id) }, cancellationToken: invocation.Stop));
    }

    private static int Show(Invocation invocation, V1.RunDetails details)
    {
        invocation.Output.Warn(details.Run.Job.Warnings);
        invocation.Output.Result(Reports.ToJson(details), Reports.Lines(details));
        return ExitStatus.Success;
    }

    private static async Task<int> ShowAsync(Invocation invocation) =>
        Show(invocation, (await FindAsync(invocation, HostRole.Reader)).Details);

    private static async Task<int> RescoreAsync(Invocation invocation)
    {
        (LabClient client, V1.RunDetails stored) = await FindAsync(invocation, HostRole.Reader);
        Core.Devices.DeviceParameters used = Core.Devices.DeviceKey.FromValues(stored.Calibrations[^1].Values);
        V1.RescoreRunRequest request = new()
        {
            RunId = invocation.Get(Id),
            AngleRadians = invocation.Get(Angle) ?? used.Model.ReadoutAngleRadians,
            ThresholdVolts = invocation.Get(Threshold) ?? used.Model.ReadoutThresholdVolts,
        };
        if (invocation.Get(FalseAlarm) is { } rate)
        {
            if (invocation.Get(Threshold) is not null)
            {
                throw new Core.BadInputException(FalseAlarm.Name, $"it sets the threshold, so leave out {Threshold.Name}.");
            }

            (request.FalseAlarm, request.ThresholdVolts) = (rate, 0);
        }

        V1.RunDetails details = await client.Runs.RescoreRunAsync(request, cancellationToken: invocation.Stop);
        double threshold = details.HasThresholdVolts ? details.ThresholdVolts : request.ThresholdVolts;
        invocation.Output.Note($"Scored at an angle of {request.AngleRadians} rad and a threshold of {threshold} V.");
        return Show(invocation, details);
    }

    private static async Task<int> ExportAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        string id = invocation.Get(Id);
        V1.ExportFormat format = Enum.Parse<V1.ExportFormat>(invocation.Get(Format), ignoreCase: true);
        string path = invocation.Get(Out) ?? (format == V1.ExportFormat.Csv ? $"run-{id}" : $"run-{id}.h5");
        if (path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
        {
            throw new Core.BadInputException(
                Out.Name, $"{path} names one file, but a CSV export is three. Give --format csv and a folder.");
        }

        var call = client.Runs.ExportRun(new V1.ExportRunRequest { RunId = id, Format = format }, cancellationToken: invocation.Stop);
        bool intoFolder = format == V1.ExportFormat.Csv || Directory.Exists(path) || Path.EndsInDirectorySeparator(path);
        List<string> files = await (intoFolder ? call.SaveUnderAsync(OutputFolder.Replacing(path, [])) : call.SaveAsAsync(path));
        invocation.Output.Result(new JsonObject { ["run_id"] = id, ["files"] = Output.Texts(files) }, files);
        return ExitStatus.Success;
    }

    private static async Task<int> CancelAsync(Invocation invocation)
    {
        (LabClient client, _) = await FindAsync(invocation, HostRole.StoreOwner);
        await client.Jobs.CancelJobAsync(new V1.CancelJobRequest { JobId = invocation.Get(Id) }, cancellationToken: invocation.Stop);
        return await ShowAsync(invocation);
    }

    private static async Task<int> ResumeAsync(Invocation invocation)
    {
        (LabClient client, _) = await FindAsync(invocation, HostRole.InstrumentOwner);
        return await RunCommands.FinishAsync(
            invocation, client, await client.Jobs.ResumeJobAsync(new V1.ResumeJobRequest { JobId = invocation.Get(Id) }));
    }
}
