using System.Globalization;
using System.Numerics;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Datasets;

/// <summary>The CSV form of points and datasets.</summary>
public static class DatasetFile
{
    public static Dataset Read(string path) => Parse(TextFile.ReadTable(path), path);

    /// <summary>Reads the points alone; labels may be there or not.</summary>
    public static PointSet ReadPoints(string path) => ParsePoints(TextFile.ReadTable(path), path);

    public static PointSet ParsePoints(string csv, string source)
    {
        CsvTable table = new(csv, source, "alpha_x", "alpha_p");
        return new PointSet(source, table.ReadRows(Limits.MaxPoints, () => ReadAlpha(table)));
    }

    public static Dataset Parse(string csv, string source)
    {
        CsvTable table = new(csv, source, "alpha_x", "alpha_p", "label");
        var rows = table.ReadRows(Limits.MaxPoints, () => (Alpha: ReadAlpha(table), Label: ReadLabel(table)));
        return new Dataset(new PointSet(source, [.. rows.Select(row => row.Alpha)]), [.. rows.Select(row => row.Label)]);
    }

    /// <summary>Every digit is written, so that reading it back gives the same dataset.</summary>
    public static string ToCsv(Dataset dataset) =>
        "alpha_x,alpha_p,label\n" + string.Concat(dataset.Points.Alphas.Select(
            (alpha, point) => string.Create(CultureInfo.InvariantCulture, $"{alpha.Real},{alpha.Imaginary},{dataset.Labels[point]}\n")));

    private static Complex ReadAlpha(CsvTable table) => new(table.Number("alpha_x"), table.Number("alpha_p"));

    private static ClassLabel ReadLabel(CsvTable table) => table.Text("label") switch
    {
        "A" or "a" => ClassLabel.A,
        "B" or "b" => ClassLabel.B,
        [>= '0' and <= '9', ..] when table.Number("label") is (0 or 1) and var number => (ClassLabel)(int)number,
        var other => throw table.Fault("label", $"{Require.Quote(other)} is not a class. Use A or B, or 0 or 1."),
    };
}
