using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Commands;

internal static class CompileCommand
{
    private static readonly Option<string?> Out =
        new("--out") { Description = "Write the samples, and what the instruments would be sent, into this folder.", HelpName = "DIR" };

    private static readonly Option<string?> Dataset =
        new(RunCommands.Dataset.Name) { Description = RunCommands.Dataset.Description, HelpName = RunCommands.Dataset.HelpName };

    private static readonly Option<bool> Listen = new("--listen") { Description = "Compile it for qcds listen, in place of --dataset." };

    public static Command Create() => new QcdsCommand(
        "compile",
        "Check and compile a run without playing it.",
        "qcds compile examples/spiral-depth12.circuit.json --dataset examples/spiral-test.csv --out compiled",
        RunAsync)
    { RunCommands.Circuit, Dataset, Listen, RunCommands.Shots, Out };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        V1.Experiment experiment = (invocation.Get(Dataset), invocation.Get(Listen)) switch
        {
            ({ } path, false) => RunCommands.ReadClassification(invocation, path),
            (null, true) => ListenCommand.Read(invocation, invocation.Get(RunCommands.Shots) ?? 32),
            _ => throw new BadInputException(Dataset.Name, "it is required, or else --listen. Give one of the two."),
        };
        V1.CompileRequest request = new() { Experiment = experiment, Seed = invocation.Get(GlobalOptions.Seed) ?? 0 };
        LabClient client = await invocation.ConnectAsync(HostRole.Reader);
        V1.CompileResponse shape = await client.Runs.CompileAsync(request, cancellationToken: invocation.Stop);
        string? folder = invocation.Get(Out);
        List<string> files = folder is null
            ? []
            : await client.Runs.CompileFiles(request, cancellationToken: invocation.Stop)
                .SaveUnderAsync(OutputFolder.Replacing(folder, FolderRecord.FilesOfProgram(folder)));
        invocation.Output.Warn(shape.Warnings);
        invocation.Output.Result(
            new JsonObject
            {
                ["protocol_nanoseconds"] = shape.ProtocolNanoseconds,
                ["points"] = shape.Points,
                ["shots"] = shape.TotalShots,
                ["batches"] = shape.Batches,
                ["instrument_seconds"] = shape.InstrumentSeconds,
                ["calibration_version"] = shape.Calibration.Version,
                ["warnings"] = Output.Texts(shape.Warnings),
                ["files"] = Output.Texts(files),
            },
            Output.Table(
                ["Protocol", $"{shape.ProtocolNanoseconds:0.###} ns from the first pulse to the readout trigger"],
                ["Shots", $"{shape.TotalShots:N0}  ({shape.Points:N0} points × {shape.ShotsPerPoint:N0}, in {shape.Batches:N0} batches)"],
                ["Time", $"{Output.Duration(shape.InstrumentSeconds)} on an instrument"],
                ["Calibration", shape.Calibration.Origin],
                folder is null ? null : ["Files", $"{files.Count} in {folder}"]));
        return ExitStatus.Success;
    }
}
