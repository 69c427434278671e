using System.Text.Json;
using Google.Protobuf;
using Qcds.Lab.Cli.Commands;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Runs.Storage;

namespace Qcds.Lab.Cli.Reproduction;

internal sealed class StepStoppedException(string step, V1.Job job)
    : Exception($"Step {step} ended as {job.State.Word()} (job {job.JobId}). {job.Message}".TrimEnd());

/// <summary>
/// The output folder of a reproduction. Each finished step is kept there whole, and the tables and figures are made from the steps
/// alone, so a reproduction can stop at any moment and go on later.
/// </summary>
internal sealed class Workbook(Invocation invocation, LabClient client, string folder, Scope scope, ulong seed, V1.LabStatus lab)
{
    private const string Format = "qcds-reproduction/1";
    private const string ManifestName = "reproduction.json";

    private readonly List<string> _files = [];

    public Invocation Invocation => invocation;

    public LabClient Client => client;

    public Scope Scope => scope;

    public ulong Seed => seed;

    public V1.CalibrationInForce Calibration => lab.Calibration;

    public bool IsSimulated => lab.Simulated;

    public string Provenance =>
        $"{(IsSimulated ? "Simulated, not measured" : "QCDS, cat and compass are measured; all else is simulated")}. " +
        $"Mode {scope.Name}, seed {seed}.";

    public IReadOnlyList<string> Files => _files;

    public int StepsDone { get; private set; }

    public int StepsReused { get; private set; }

    /// <summary>Refuses a folder that was begun in another way, since its steps would not belong with the new ones.</summary>
    public static async Task<Workbook> OpenAsync(Invocation invocation, LabClient client, string folder, Scope scope)
    {
        V1.LabStatus lab = await new V1.LabService.LabServiceClient(client.Calls)
            .GetStatusAsync(new V1.GetStatusRequest(), cancellationToken: invocation.Stop);
        string path = Path.Combine(folder is "" ? throw new BadInputException("--out", "the path is empty.") : folder, ManifestName);
        Dictionary<string, string> wanted = new()
        {
            ["mode"] = scope.Name,
            ["driver"] = lab.Driver,
            ["device"] = lab.Device,
            ["seed"] = $"{invocation.Get(GlobalOptions.Seed) ?? SeededRandom.FreshSeed()}",
        };
        if (!File.Exists(path))
        {
            Dictionary<string, string> manifest = wanted.Prepend(new("format", Format)).ToDictionary();
            SafeFile.WriteText(path, $"{JsonSerializer.Serialize(manifest, StoredJson.Indented)}\n");
        }

        ulong seed = JsonFields.Parse(TextFile.ReadDocument(path), path, fields =>
        {
            fields.RequireFormat(Format);
            Dictionary<string, string> begun = wanted.Keys.ToDictionary(key => key, fields.Text);
            bool Clashes(string key) => begun[key] != wanted[key] && (key != "seed" || invocation.Get(GlobalOptions.Seed) is not null);
            if (wanted.Keys.FirstOrDefault(Clashes) is { } clash)
            {
                (string was, string now) = (Require.Quote(begun[clash]), Require.Quote(wanted[clash]));
                throw fields.Fault(clash, $"this folder was begun with {was}, not {now}. Use the same, or another folder.");
            }

            return ulong.TryParse(begun["seed"], out ulong number)
                ? number
                : throw fields.Fault("seed", $"{Require.Quote(begun["seed"])} is not a seed.");
        });
        return new Workbook(invocation, client, folder, scope, seed, lab);
    }

    /// <summary>Every step has the same seed, so that a task's points are the same at every depth.</summary>
    public V1.JobOptions OptionsFor(string step)
    {
        V1.JobOptions options = invocation.JobOptions($"reproduce {step}");
        options.Seed = seed;
        return options;
    }

    public Task<V1.Comparison> CompareAsync(string step, V1.SubmitComparisonRequest request)
    {
        request.Options = OptionsFor(step);
        return StepAsync(
            step,
            () => ComparisonCommands.CompareAsync(invocation, client, request),
            comparison => (comparison.Job, comparison.Calibration));
    }

    /// <summary>The stored answer of a step, or else the one that <paramref name="perform"/> gets.</summary>
    public async Task<T> StepAsync<T>(string step, Func<Task<T>> perform, Func<T, (V1.Job? Job, V1.CalibrationInForce? Calibration)> origin)
        where T : IMessage<T>, new()
    {
        invocation.Stop.ThrowIfCancellationRequested();
        string path = Path.Combine(folder, "steps", $"{step}.json");
        if (File.Exists(path))
        {
            T stored = Read<T>(path);
            if (origin(stored) is not ({ State: V1.JobState.Completed }, { } calibration))
            {
                throw new BadInputException(path, "this is not a finished step. Delete the file, and the step is done again.");
            }

            if (!calibration.Values.Equals(lab.Calibration.Values))
            {
                invocation.Output.Warn(
                    ["Some stored steps were done at another calibration than the one in force. Each step's file has its own."]);
            }

            StepsReused++;
            return stored;
        }

        invocation.Output.Note($"step {step}");
        T answer = await perform();
        if (origin(answer).Job is { State: not V1.JobState.Completed } stopped)
        {
            throw new StepStoppedException(step, stopped);
        }

        SafeFile.WriteText(
            path,
            $"{new JsonFormatter(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithIndentation()).Format(answer)}\n");
        StepsDone++;
        return answer;
    }

    /// <summary>Cells are numbers and our own names, so none needs quoting. A null is an empty cell.</summary>
    public void WriteTable(string name, string header, IEnumerable<object?[]> rows)
    {
        static string Cell(object? value) => value switch
        {
            double number => double.IsPositiveInfinity(number) ? "inf" : $"{number:G6}",
            bool flag => flag ? "true" : "false",
            _ => $"{value}",
        };
        _files.Add(Path.Combine(folder, $"{name}.csv"));
        SafeFile.WriteText(
            _files[^1], string.Concat(rows.Select(row => string.Join(',', row.Select(Cell))).Prepend(header).Select(line => $"{line}\n")));
    }

    public void WriteFigure(string name, Figure figure)
    {
        foreach (string ending in (string[])["png", "svg"])
        {
            _files.Add(Path.Combine(folder, $"{name}.{ending}"));
            using ChartFile file = new(_files[^1]);
            file.Save(figure with { Subtitle = $"{figure.Subtitle} {Provenance}".TrimStart() });
        }
    }

    private static T Read<T>(string path)
        where T : IMessage, new()
    {
        try
        {
            return new JsonParser(JsonParser.Settings.Default.WithIgnoreUnknownFields(true)).Parse<T>(TextFile.ReadDocument(path));
        }
        catch (Exception error) when (error is InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new BadInputException(path, $"this step cannot be read ({error.Message}). Delete the file, and the step is done again.");
        }
    }
}
