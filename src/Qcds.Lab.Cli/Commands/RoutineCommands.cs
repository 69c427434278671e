using System.Globalization;
using nietras.SeparatedValues;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Runs.Export;

namespace Qcds.Lab.Cli.Commands;

/// <summary>The part of qcds calibrations that deals with routines: their parameters and shots, and values from a user's own.</summary>
internal static class RoutineCommands
{
    private static readonly Argument<string> JobId = new("id") { Description = "A calibration job's id, as the history shows it." };
    private static readonly Argument<string> Routine = new("routine") { Description = "One of that job's routines." };
    private static readonly Option<bool> Apply = new("--apply") { Description = "Store what is accepted as a new version." };
    private static readonly Option<string> Out = new("--out") { Description = "The table to write.", HelpName = "CSV", Required = true };

    private static readonly Argument<string?> OnlyRoutine =
        new("routine") { Description = "Default: all that the job ran in full.", Arity = ArgumentArity.ZeroOrOne };

    private static readonly Argument<string[]> Values =
        new("values") { Description = "Keys of [device], each as KEY=VALUE.", Arity = ArgumentArity.OneOrMore };

    private static readonly Option<string[]> Errors =
        new("--error") { Description = "One standard deviation of a value. Repeatable.", HelpName = "KEY=ERROR" };

    public static Command[] All() =>
    [
        new QcdsCommand("set", "Store values of your own as a new version.", "qcds calibrations set pi_amplitude=0.52", SetAsync)
        {
            Values, Errors,
        },
        new QcdsCommand("routines", "List the routines, and the parameters of their scans.", "qcds calibrations routines", ListAsync),
        new QcdsCommand("refit", "Fit a job's stored shots again.", "qcds calibrations refit 20260131-0001 t1", RefitAsync)
        {
            JobId, OnlyRoutine, Apply, GlobalOptions.JobName, GlobalOptions.Priority,
        },
        new QcdsCommand(
            "shots", "Save the I and Q of a routine's shots.", "qcds calibrations shots 20260131-0001 t1 --out t1.csv", SaveShotsAsync)
        {
            JobId, Routine, Out,
        },
    ];

    /// <param name="assignments">Each of the form KEY=NUMBER.</param>
    public static Dictionary<string, double> Numbers(IEnumerable<string>? assignments, string field)
    {
        Dictionary<string, double> numbers = [];
        foreach (string text in assignments ?? [])
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, var value]
                || !double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            {
                throw new BadInputException(field, $"{Require.Quote(text)} is not of the form KEY=NUMBER.");
            }

            if (!numbers.TryAdd(key, number))
            {
                throw new BadInputException(field, $"{Require.Quote(key)} is given twice.");
            }
        }

        return numbers;
    }

    private static async Task<int> SetAsync(Invocation invocation)
    {
        V1.SetCalibrationRequest request =
            new() { Values = { Numbers(invocation.Get(Values), Values.Name) }, Errors = { Numbers(invocation.Get(Errors), Errors.Name) } };
        LabClient client = await invocation.ConnectAsync(HostRole.StoreOwner);
        V1.SetCalibrationResponse set = await client.Calibrations().SetCalibrationAsync(request);
        invocation.Output.Warn(set.Warnings);
        invocation.Output.Result(
            new JsonObject { ["version"] = set.Version, ["applied"] = set.Applied, ["warnings"] = Output.Texts(set.Warnings) },
            [CalibrationReports.Stored(set.Version, set.Applied)]);
        return ExitStatus.Success;
    }

    private static async Task<int> ListAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectAsync(HostRole.Reader);
        V1.ListRoutinesResponse list = await client.Calibrations().ListRoutinesAsync(new(), cancellationToken: invocation.Stop);
        static JsonNode ToJson(V1.RoutineInfo routine) => new JsonObject
        {
            ["name"] = routine.Name,
            ["needs"] = Output.Texts(routine.Needs),
            ["measures"] = Output.Texts(routine.Measures),
            ["parameters"] = new JsonObject(routine.Parameters.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)each.Value))),
        };
        static IEnumerable<string> Lines(V1.RoutineInfo routine) =>
        [
            $"{routine.Name}: sets {string.Join(", ", routine.Measures.DefaultIfEmpty("nothing"))}",
            .. routine.Parameters.Select(each =>
                $"    {$"{each.Name} = {each.Value}",-24}  {each.Description} {each.Minimum} to {each.Maximum}."),
        ];
        invocation.Output.Result(
            new JsonObject { ["routines"] = new JsonArray([.. list.Routines.Select(ToJson)]) }, list.Routines.SelectMany(Lines));
        return ExitStatus.Success;
    }

    private static async Task<int> RefitAsync(Invocation invocation)
    {
        (string jobId, string routine) = (invocation.Get(JobId), invocation.Get(OnlyRoutine) ?? "");
        LabClient client = await invocation.ConnectToStoreAsync(invocation.Get(Apply) ? HostRole.StoreOwner : HostRole.Reader);
        if (!invocation.Get(Apply))
        {
            V1.RefitRequest preview = new() { JobId = jobId, Routine = routine };
            return CalibrationCommands.Show(
                invocation, await client.Calibrations().RefitAsync(preview, cancellationToken: invocation.Stop));
        }

        V1.ApplyRefitRequest request = new() { JobId = jobId, Routine = routine, Options = invocation.JobOptions($"refit of {jobId}") };
        V1.Job job = await client.Calibrations().ApplyRefitAsync(request);
        return CalibrationCommands.Show(invocation, await CalibrationCommands.ReportAsync(invocation, client, job));
    }

    private static async Task<int> SaveShotsAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectToStoreAsync(HostRole.Reader);
        V1.RoutineShots shots = await client.Calibrations().GetRoutineShotsAsync(
            new() { JobId = invocation.Get(JobId), Routine = invocation.Get(Routine) }, cancellationToken: invocation.Stop);
        string path = invocation.Get(Out);
        using (SafeFile file = new(path))
        {
            WriteShots(file.Stream, shots);
            file.Commit();
        }

        int count = shots.Acquisitions.Sum(played => played.I.Count);
        invocation.Output.Result(new JsonObject { ["shots"] = count, ["out"] = path }, [$"Wrote {count} shots to {path}."]);
        return ExitStatus.Success;
    }

    /// <summary>One row a shot. A stage leaves empty the columns that it did not sweep.</summary>
    private static void WriteShots(Stream stream, V1.RoutineShots shots)
    {
        string[] swept = [.. shots.Acquisitions.SelectMany(played => played.Columns).Select(column => column.Name).Distinct()];
        using SepWriter writer = CsvExport.Writer(stream, ["program", "stage", .. swept, "i_volts", "q_volts"]);
        foreach ((int program, V1.Acquisition played) in shots.Acquisitions.Index())
        {
            V1.PointColumn?[] columns = [.. swept.Select(name => played.Columns.FirstOrDefault(column => column.Name == name))];
            for (int shot = 0; shot < played.I.Count; shot++)
            {
                using SepWriter.Row row = writer.NewRow();
                row["program"].Format(program);
                row["stage"].Set(played.Name);
                for (int column = 0; column < swept.Length; column++)
                {
                    row[swept[column]].Set($"{columns[column]?.Values[shot / played.ShotsPerPoint]}");
                }

                row["i_volts"].Format(played.I[shot]);
                row["q_volts"].Format(played.Q[shot]);
            }
        }
    }
}
