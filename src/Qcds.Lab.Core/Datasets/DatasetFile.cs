using System.Globalization;
using System.IO.Compression;
using System.Numerics;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Datasets;

/// <summary>Points and datasets as files. A file's form is told by its first bytes, and not by its name.</summary>
public static class DatasetFile
{
    public static Dataset Read(string path) => Decode(TextFile.ReadTableBytes(path), path);

    /// <summary>Reads the points alone; labels may be there or not.</summary>
    public static PointSet ReadPoints(string path) => DecodePoints(TextFile.ReadTableBytes(path), path);

    /// <summary>Reads the points and their weights, which are null if the file has none. Labels may be there or not.</summary>
    public static (PointSet Points, IReadOnlyList<double>? Weights) ReadWeightedPoints(string path)
    {
        DatasetRows rows = Rows(TextFile.ReadTableBytes(path), path, WantedColumns.WeightedPoints);
        PointSet points = new(path, rows.Alphas);
        if (rows.Weights is { } weights)
        {
            PointWeights.Check(weights, labels: [], point => $"{points.RowName(point)}, weight");
        }

        return (points, rows.Weights);
    }

    public static Dataset Decode(byte[] content, string source) => ToDataset(Rows(content, source, WantedColumns.All), source);

    public static PointSet DecodePoints(byte[] content, string source) => new(source, Rows(content, source, WantedColumns.Points).Alphas);

    public static Dataset Parse(string csv, string source) => ToDataset(DatasetTable.Read(csv, source, WantedColumns.All), source);

    /// <summary>Every digit is written, so that reading it back gives the same dataset.</summary>
    public static string ToCsv(Dataset dataset)
    {
        string Row(Complex alpha, int point) =>
            string.Create(CultureInfo.InvariantCulture, $"{alpha.Real},{alpha.Imaginary},{dataset.Labels[point]}")
            + (dataset.Weights is { } weights ? string.Create(CultureInfo.InvariantCulture, $",{weights[point]}\n") : "\n");
        return $"alpha_x,alpha_p,label{(dataset.Weights is null ? "" : ",weight")}\n" + string.Concat(dataset.Points.Alphas.Select(Row));
    }

    private static Dataset ToDataset(DatasetRows rows, string source) =>
        new(new PointSet(source, rows.Alphas), rows.Labels, rows.Weights);

    private static DatasetRows Rows(byte[] content, string source, WantedColumns wanted)
    {
        content = Compressed.IsGzip(content) ? Compressed.Gunzip(content, source) : content;
        if (NpyArray.IsNpy(content))
        {
            return DatasetArrays.ReadNpy(content, source, wanted);
        }

        if (content is [0x80, >= 2 and <= 5, ..])
        {
            throw new BadInputException(source, "this is a Python pickle, which is never loaded. Save it as CSV, .npy or .npz.");
        }

        if (!Compressed.IsZip(content))
        {
            return DatasetTable.Read(TextFile.DecodeTable(content, source), source, wanted);
        }

        using ZipArchive archive = Compressed.OpenZip(content, source);
        if (archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.Ordinal)))
        {
            return DatasetTable.ReadSpreadsheet(content, source, wanted);
        }

        return archive.Entries.All(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal))
            ? DatasetArrays.ReadNpz(archive, source, wanted)
            : throw new BadInputException(
                source,
                $"this zip archive holds {Require.Quote(archive.Entries[0].FullName)}, and is neither .npz nor .xlsx. Save it as CSV.");
    }
}
