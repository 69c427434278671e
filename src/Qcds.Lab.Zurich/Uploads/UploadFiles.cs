using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>What the instruments would be sent for a run, as files. A file that a later batch would repeat is written once.</summary>
public sealed class UploadFiles
{
    public const string Format = "qcds-upload/1";

    /// <summary>Covers 4,096 points, and keeps the folder of a huge dataset small.</summary>
    private const int MostBatches = 32;

    private static readonly JsonSerializerOptions Json =
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, WriteIndented = true, NewLine = "\n" };

    private readonly List<(string Path, byte[] Content)> _files = [];

    /// <param name="plan">Its order of points and its shots are batched again, as the rack would batch them.</param>
    public static IReadOnlyList<(string Path, byte[] Content)> Of(PulseProgram program, BatchPlan plan, ZurichSettings settings)
    {
        UploadFiles files = new();
        object manifest;
        try
        {
            manifest = files.AddRun(new RackProgram(program, settings), plan);
        }
        catch (BadInputException error)
        {
            // The simulator takes programs that the rack cannot.
            manifest = new { Format, Refused = error.Message };
        }

        files.Add("", "manifest.json", JsonSerializer.Serialize(manifest, Json) + "\n");
        return files._files;
    }

    private object AddRun(RackProgram program, BatchPlan given)
    {
        BatchPlan plan = BatchPlan.For(program.Pulses, given.Order, given.ShotsPerPoint, program.Limits, given.Seed);
        ReadoutProgram readout = program.Readout;
        return new
        {
            Format,
            Sources = program.Carriers.Select(carrier => new { carrier.Source.Line, carrier.FrequencyHz, carrier.Source.LevelDbm }),
            program.Lines.Pump,
            OffsetVolts = new
            {
                Qubit = new[] { program.Lines.QubitOffsetVolts.Real, program.Lines.QubitOffsetVolts.Imaginary },
                Oscillator = new[] { program.Lines.OscillatorOffsetVolts.Real, program.Lines.OscillatorOffsetVolts.Imaginary },
            },
            Uhfqa = new
            {
                Seqc = Add("", "uhfqa.seqc", readout.Source()),
                Wave = Add<ushort>("", "uhfqa-wave.u16", readout.Wave()),
                readout.DelaySamples,
                readout.IntegrationSamples,
                Units = readout.Units().Select((unit, index) => new
                {
                    RealWeights = Add<double>("", $"uhfqa-weights{index}-real.f64", unit.Real),
                    ImaginaryWeights = Add<double>("", $"uhfqa-weights{index}-imag.f64", unit.Imaginary),
                    Rotation = new[] { unit.Rotation.Real, unit.Rotation.Imaginary },
                }).ToArray(),
            },
            BatchesInRun = plan.Count,

            // Later rounds go over the same points again.
            Batches = Enumerable.Range(0, Math.Min(plan.Count, MostBatches))
                .TakeWhile(batch => plan[batch].FirstShot == 0)
                .Select(batch => AddBatch(program, plan[batch], $"batch{batch}/"))
                .ToArray(),
        };
    }

    private object AddBatch(RackProgram program, BatchRequest batch, string folder) => new
    {
        batch.Points,
        batch.ShotsPerPoint,
        Cores = program.CoresFor(batch.Points).Select(core => new
        {
            core.Core,
            Seqc = Add(folder, $"hdawg-core{core.Core}.seqc", core.Source),
            CommandTable = Add(folder, $"hdawg-core{core.Core}-table.json", core.CommandTable),
            Waves = Add<ushort>(folder, $"hdawg-core{core.Core}-waves.u16", [.. core.Waves.SelectMany(words => words)]),
            WordsPerWave = core.Waves.Select(words => words.Length).ToArray(),
        }).ToArray(),
    };

    private string Add(string folder, string name, string text) => Add<byte>(folder, name, Encoding.UTF8.GetBytes(text));

    /// <returns>The path of the file that has this content.</returns>
    private string Add<T>(string folder, string name, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        byte[] content = MemoryMarshal.AsBytes(values).ToArray();
        if (_files.FindLast(file => Path.GetFileName(file.Path) == name) is ({ } earlier, { } earlierContent)
            && earlierContent.AsSpan().SequenceEqual(content))
        {
            return earlier;
        }

        _files.Add((folder + name, content));
        return folder + name;
    }
}
