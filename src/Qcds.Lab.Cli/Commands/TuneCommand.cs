using System.Text;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Cli.Commands;

internal static class TuneCommand
{
    private static readonly Option<int?> MaxShots = GlobalOptions.Count("--max-shots", "All shots together. Default: 200000.");

    public static Option<string> ShotsOut { get; } = new("--out") { Description = "The file to write.", HelpName = "CSV", Required = true };

    public static Command Create() => new QcdsCommand(
        "tune",
        "Improve a circuit or a shaped protocol from the device's own shots. What it writes is never worse than what it was given.",
        "qcds tune spiral.shaped.json --dataset train.csv --out spiral.tuned.json",
        RunAsync)
    { RunCommands.Circuit, RunCommands.Dataset, TrainCommand.Out, MaxShots, GlobalOptions.JobName, GlobalOptions.Priority };

    /// <summary>Writes the circuit of a stored tuning to --out.</summary>
    public static async Task<int> FetchAsync(Invocation invocation, LabClient client, string jobId)
    {
        V1.Tuning tuning = await Service(client).GetTuningAsync(new() { JobId = jobId }, cancellationToken: invocation.Stop);
        if (tuning.Result is null)
        {
            throw new BadInputException($"tuning {jobId}", $"it is {tuning.Job.State.Word()}, and has a circuit only once it completes.");
        }

        using SafeFile file = new(invocation.Get(TrainCommand.Out));
        Save(invocation, tuning, file);
        return ExitStatus.Success;
    }

    public static async Task<int> ExportShotsAsync(Invocation invocation, string jobId)
    {
        (LabClient client, string path) = (await invocation.ConnectToStoreAsync(HostRole.Reader), invocation.Get(ShotsOut));
        await Service(client).ExportTuningShots(new() { JobId = jobId }, cancellationToken: invocation.Stop).SaveAsAsync(path);
        invocation.Output.Result(new JsonObject { ["job_id"] = jobId, ["file"] = path }, [$"Wrote {path}."]);
        return ExitStatus.Success;
    }

    private static V1.TuningService.TuningServiceClient Service(LabClient client) => new(client.Calls);

    private static async Task<int> RunAsync(Invocation invocation)
    {
        V1.SubmitTuningRequest request = new()
        {
            Circuit = RunCommands.ReadCircuit(invocation.Get(RunCommands.Circuit)),
            Dataset = DatasetFile.Read(invocation.Get(RunCommands.Dataset)).ToMessage(),
            Options = invocation.JobOptions(Path.GetFileName(invocation.Get(RunCommands.Circuit))),
        };
        if (invocation.Get(MaxShots) is { } maxShots)
        {
            request.MaxShots = maxShots;
        }

        // Opened first, so that a path that cannot be written costs no shots.
        using SafeFile file = new(invocation.Get(TrainCommand.Out));
        LabClient client = await invocation.ConnectAsync(HostRole.InstrumentOwner);
        invocation.Stop.ThrowIfCancellationRequested();
        V1.Job job = await invocation.FollowAsync(client, (await Service(client).SubmitTuningAsync(request)).Job);
        if (job.State != V1.JobState.Completed)
        {
            string cause = job.State == V1.JobState.Failed ? $" {job.Message}" : "";
            invocation.Output.Failure(
                $"Tuning {job.JobId} ended as {job.State.Word()}.{cause} Its shots are stored, and no circuit was written.\n" +
                $"To go on: qcds jobs resume {job.JobId}{invocation.SameLabOptions}");
            return ExitStatus.Of(job);
        }

        V1.GetTuningRequest finished = new() { JobId = job.JobId };
        Save(invocation, await Service(client).GetTuningAsync(finished, cancellationToken: invocation.Terminal.Terminate), file);
        return ExitStatus.Success;
    }

    private static void Save(Invocation invocation, V1.Tuning tuning, SafeFile file)
    {
        (V1.Job job, V1.TuningResult result, string path) = (tuning.Job, tuning.Result, invocation.Get(TrainCommand.Out));
        file.Stream.Write(Encoding.UTF8.GetBytes(result.Circuit.Json));
        file.Commit();
        JsonObject fields = Reports.ToJson(job);
        fields["file"] = path;
        fields["improved"] = result.Improved;
        fields["accuracy_before"] = result.AccuracyBefore;
        fields["accuracy_before_error"] = result.AccuracyBeforeError;
        fields["accuracy"] = result.Accuracy;
        fields["accuracy_error"] = result.AccuracyError;
        fields["shots"] = result.Shots;
        fields["instrument_seconds"] = result.InstrumentSeconds;
        fields["calibration_version"] = result.CalibrationVersion;
        fields["knobs"] = new JsonObject(result.Knobs.Select(knob => KeyValuePair.Create(knob.Key, (JsonNode?)knob.Value)));
        invocation.Output.Result(
            fields,
            Output.Table(
                ["Circuit", result.Improved ? path : $"{path}, as it was given: tuning found nothing that is clearly better"],
                ["Accuracy", $"{result.Accuracy:F4} ± {result.AccuracyError:F4}, from shots that it was not tuned on"],
                result.Improved ? ["Before", $"{result.AccuracyBefore:F4} ± {result.AccuracyBeforeError:F4}"] : null,
                ["Shots", $"{result.Shots:N0}, which take {Output.Duration(result.InstrumentSeconds)} on an instrument"],
                ["Driver", Reports.DriverWords(job.Driver, job.Simulated)],
                ["Figure", $"qcds plot job {job.JobId} --only tuning --out tuning.png{invocation.SameLabOptions}"],
                ["Seed", $"{job.Seed}"]));
    }
}
