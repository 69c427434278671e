using System.Text.Json;
using System.Text.Json.Nodes;
using PureHDF;
using PureHDF.Selections;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Runs.Export;

/// <summary>A run as one HDF5 file: provenance in the root's attributes, and the groups points, shots, batches and sweep.</summary>
public static class Hdf5Export
{
    /// <summary>Shots are gathered into blocks of columns of about this size, which bounds the memory whatever the run's size.</summary>
    private const int ShotsPerBlock = 1 << 20;

    public static OutputFile File(StoredRun run, IEnumerable<StoredBatch> batches) => new("run.h5", stream => Write(stream, run, batches));

    private static void Write(Stream stream, StoredRun run, IEnumerable<StoredBatch> batches)
    {
        (int points, int columns) = (run.Tally.PointCount, run.Tally.Shots.Max());
        H5Dataset<T[]> ByShot<T>(string units, string meaning) =>
            new(fileDims: [(ulong)points, (ulong)columns]) { Attributes = Describe(units, "point, shot", meaning) };
        H5Dataset<float[]> inPhase = ByShot<float>("V", "I; NaN for a shot not taken");
        H5Dataset<float[]> quadrature = ByShot<float>("V", "Q; NaN for a shot not taken");
        H5Dataset<sbyte[]> outcome = ByShot<sbyte>("1", "0 or 1 by the discriminator of the batch's calibration; -1 for a shot not taken");
        H5Dataset<int[]> batchIndex = ByShot<int>("1", "index into /batches; -1 for a shot not taken");
        H5Dataset<double[]>? time = run.Summary.Listening is null ? null : ByShot<double>("s", "Unix time at the start of the shot");

        // A listening has too many shots to number them all at once.
        H5Dataset<int[]> numbers = new(fileDims: [(ulong)columns]) { Attributes = Describe("1", "shot", "counted from 0") };
        H5File file = new()
        {
            ["points"] = Points(run),
            Attributes = Provenance.Of(run).ToDictionary(field => field.Key, field => Attribute(field.Value!)),
        };
        if (columns > 0)
        {
            (string, H5Dataset)[] data = [("i", inPhase), ("q", quadrature), ("outcome", outcome), ("batch", batchIndex)];
            file["shots"] =
                DimensionScales.Group([Numbering("point", points), ("shot", numbers)], time is null ? data : [.. data, ("time", time)]);
            file["batches"] = Batches(run);
        }

        if (run.Sweep is { } sweep)
        {
            file["sweep"] = Sweep(run, sweep.Axes);
        }

        using DimensionScales.Writer scaled = new(stream);
        using H5NativeWriter writer = file.BeginWrite(scaled);
        foreach (ColumnBlock block in Blocks(run, columns, batches))
        {
            HyperslabSelection place = new(rank: 2, starts: [0, (ulong)block.FirstShot], blocks: [(ulong)points, (ulong)block.Width]);
            writer.Write(inPhase, block.I, fileSelection: place);
            writer.Write(quadrature, block.Q, fileSelection: place);
            writer.Write(outcome, block.Outcome, fileSelection: place);
            writer.Write(batchIndex, block.Batch, fileSelection: place);
            writer.Write(
                numbers,
                [.. Enumerable.Range(block.FirstShot, block.Width)],
                fileSelection: new HyperslabSelection((ulong)block.FirstShot, (ulong)block.Width));
            if (time is not null)
            {
                writer.Write(time, [.. block.Times], fileSelection: place);
            }
        }
    }

    /// <summary>Batches come round by round, so each block is complete before the next begins.</summary>
    private static IEnumerable<ColumnBlock> Blocks(StoredRun run, int columns, IEnumerable<StoredBatch> batches)
    {
        (int points, int round) = (run.Tally.PointCount, run.Request.Plan.ShotsPerRound);
        int width = Math.Max(ShotsPerBlock / points / round, 1) * round;
        ColumnBlock? block = null;
        foreach (StoredBatch batch in batches)
        {
            int firstShot = batch.Shots.Request.FirstShot;
            if (block is not null && firstShot >= block.FirstShot + block.Width)
            {
                yield return block;
                block = null;
            }

            (block ??= new ColumnBlock(points, firstShot, Math.Min(width, columns - firstShot))).Add(batch);
        }

        if (block is not null)
        {
            yield return block;
        }
    }

    private static H5Group Points(StoredRun run)
    {
        IEnumerable<int> points = Enumerable.Range(0, run.Tally.PointCount);
        List<(string, H5Dataset)> columns = [.. Counts(run, "point", shape: null)];
        void Add<T>(string name, IEnumerable<T> values, string units, string meaning) =>
            columns.Add((name, Column(values, units, "point", meaning)));
        if (run.Points?.Alphas is { } alphas)
        {
            Add("alpha_x", alphas.Select(alpha => alpha.Real), "sqrt(photon)", "real part of the displacement");
            Add("alpha_p", alphas.Select(alpha => alpha.Imaginary), "sqrt(photon)", "imaginary part of the displacement");
        }

        if (run.Labels is { } labels)
        {
            Add("label", labels.Select(label => (sbyte)label), "1", "0 for class A, 1 for class B");
        }

        if (run.Dataset?.Weights is { } weights)
        {
            Add("weight", weights, "1", "what the point counts for within its class");
        }

        foreach ((int index, SweepAxis axis) in (run.Sweep?.Axes ?? []).Index())
        {
            Add(axis.Name, points.Select(point => run.Sweep!.ValueOn(index, point)), UnitOf(axis), "swept value");
        }

        return DimensionScales.Group([Numbering("point", run.Tally.PointCount)], columns);
    }

    private static H5Group Sweep(StoredRun run, IReadOnlyList<SweepAxis> axes) => DimensionScales.Group(
        [.. axes.Select(axis => (axis.Name, Column(axis.Values, UnitOf(axis), axis.Name, "swept value")))],
        Counts(run, string.Join(", ", axes.Select(axis => axis.Name)), [.. axes.Select(axis => (ulong)axis.Values.Count)]));

    private static (string, H5Dataset)[] Counts(StoredRun run, string axes, ulong[]? shape)
    {
        H5Dataset Shaped<T>(IEnumerable<T> values, string meaning) =>
            new(values.ToArray(), fileDims: shape) { Attributes = Describe("1", axes, meaning) };
        IEnumerable<double> fractions = Enumerable.Range(0, run.Tally.PointCount).Select(run.Tally.FractionOnes);
        return
        [
            ("shots", Shaped(run.Tally.Shots, "shots taken")),
            ("ones", Shaped(run.Tally.Ones, "shots that read as 1")),
            ("fraction_ones", Shaped(fractions, "ones / shots; NaN without shots")),
        ];
    }

    private static H5Group Batches(StoredRun run)
    {
        (string, H5Dataset) ByBatch<T>(string name, Func<BatchRecord, T> value, string units, string meaning) =>
            (name, Column(run.Batches.Select(value), units, "batch", meaning));
        return DimensionScales.Group(
            [Numbering("batch", run.Batches.Count)],
            [
                ByBatch("acquired_at", batch => batch.AcquiredAt.ToUnixTimeMilliseconds() / 1000.0, "s", "Unix time at its end"),
                ByBatch("calibration_version", batch => batch.Calibration.Version, "1", "0 is the config's [device] section"),
                ByBatch("shots_done", batch => batch.ShotsDone, "1", "shots up to and including the batch"),
                ByBatch("accuracy", batch => batch.Accuracy ?? double.NaN, "1", "running accuracy; NaN without classes"),
                ByBatch("accuracy_error", batch => batch.AccuracyError ?? double.NaN, "1", "one standard deviation"),
            ]);
    }

    private static string UnitOf(SweepAxis axis) => axis.Unit is "" ? "1" : axis.Unit;

    private static (string, H5Dataset) Numbering(string name, int count) =>
        (name, Column(Enumerable.Range(0, count), "1", name, "counted from 0"));

    private static H5Dataset Column<T>(IEnumerable<T> values, string units, string axis, string meaning) =>
        new(values.ToArray()) { Attributes = Describe(units, axis, meaning) };

    private static Dictionary<string, object> Describe(string units, string axes, string meaning) =>
        new() { ["units"] = units, ["axes"] = axes, ["description"] = meaning };

    /// <summary>Numbers and text as themselves, a flag as 0 or 1, and anything nested as JSON text.</summary>
    private static object Attribute(JsonNode value) => value.GetValueKind() switch
    {
        JsonValueKind.String => value.GetValue<string>(),
        JsonValueKind.Number when value.AsValue().TryGetValue(out long whole) => whole,
        JsonValueKind.Number when value.AsValue().TryGetValue(out ulong seed) => seed,
        JsonValueKind.Number => value.GetValue<double>(),
        JsonValueKind.True or JsonValueKind.False => (byte)(value.GetValue<bool>() ? 1 : 0),
        _ => value.ToJsonString(StoredJson.Options),
    };

    /// <summary>Some consecutive shots of every point, row by row.</summary>
    private sealed class ColumnBlock(int points, int firstShot, int width)
    {
        public int FirstShot => firstShot;

        public int Width => width;

        public float[] I { get; } = [.. Enumerable.Repeat(float.NaN, points * width)];

        public float[] Q { get; } = [.. Enumerable.Repeat(float.NaN, points * width)];

        public sbyte[] Outcome { get; } = [.. Enumerable.Repeat((sbyte)-1, points * width)];

        public int[] Batch { get; } = [.. Enumerable.Repeat(-1, points * width)];

        /// <summary>Only of a listening, whose one point has no gaps.</summary>
        public List<double> Times { get; } = [];

        public void Add(StoredBatch stored)
        {
            Times.AddRange(stored.Record.Heard is { } heard ? Enumerable.Range(0, heard.Shots).Select(heard.TimeOf) : []);
            Discriminator discriminator = Discriminator.Of(stored.Record.Calibration.Values);
            BatchRequest request = stored.Shots.Request;
            for (int position = 0; position < request.Points.Count; position++)
            {
                int at = (request.Points[position] * width) + request.FirstShot - firstShot;
                foreach (IqShot shot in stored.Shots.ShotsAt(position))
                {
                    (I[at], Q[at], Outcome[at], Batch[at]) =
                        (shot.I, shot.Q, (sbyte)(discriminator.IsOne(shot) ? 1 : 0), stored.Record.Index);
                    at++;
                }
            }
        }
    }
}
