using System.Globalization;
using System.IO.Compression;
using System.Numerics;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Datasets;

/// <summary>Points and labels from NumPy's .npy and .npz files.</summary>
internal static class DatasetArrays
{
    private const int MostColumns = 3;

    public static DatasetRows ReadNpy(byte[] content, string source, WantedColumns wanted)
    {
        NpyArray array = new(content, source);
        NpyColumn[] columns = ColumnsOf(array);
        if (array.HasRecords && columns.Length > 0)
        {
            DatasetColumns names = DatasetColumns.Among([.. columns.Select(column => column.Name)], wanted, source);
            NpyColumn? Named(string? name) => Array.Find(columns, column => column.Name == name);
            return Read(Named(names.X)!, Named(names.P), Named(names.Label), Named(names.Weight), source);
        }

        int parts = columns is [{ IsComplex: true }, ..] ? 1 : 2;
        return columns.Length == parts + 1 || (columns.Length == parts && !wanted.Labels)
            ? Read(columns[0], parts == 2 ? columns[1] : null, wanted.Labels ? columns[parts] : null, weight: null, source)
            : throw new BadInputException(
                source,
                $"found an array of shape {array.ShapeText}. It needs a row for each point, " +
                (wanted.Labels
                    ? "of x, p and the label, or of a complex alpha and the label. Weights need named fields, or an .npz file."
                    : "of x and p, or one complex alpha."));
    }

    /// <summary>Only the arrays that are needed are opened, so the others may hold anything.</summary>
    public static DatasetRows ReadNpz(ZipArchive archive, string source, WantedColumns wanted)
    {
        if (archive.Entries is [var only])
        {
            return ReadNpy(Compressed.Unpack(only, source), source, wanted);
        }

        List<string> keys = [.. archive.Entries.Select(entry => Path.ChangeExtension(entry.FullName, null))];
        DatasetColumns names = DatasetColumns.Among(keys, wanted, source);
        NpyColumn[] Open(string? key, int mostColumns)
        {
            if (key is null)
            {
                return [];
            }

            string field = $"{source} array {Require.Printable(key)}";
            NpyArray array = new(Compressed.Unpack(archive.Entries[keys.IndexOf(key)], field), field);
            NpyColumn[] columns = array.HasRecords ? [] : ColumnsOf(array);
            return columns.Length == 1 || (columns is [{ IsComplex: false }, _] && mostColumns == 2)
                ? columns
                : throw new BadInputException(field, $"found the shape {array.ShapeText}. It needs one value for each point.");
        }

        NpyColumn[] parts = [.. Open(names.X, names.P is null ? 2 : 1), .. Open(names.P, 1)];
        return Read(
            parts[0], parts.ElementAtOrDefault(1), Open(names.Label, 1).SingleOrDefault(), Open(names.Weight, 1).SingleOrDefault(), source);
    }

    /// <summary>The rows are the points, unless they are too long for that, as in numpy.array([x, p, label]).</summary>
    private static NpyColumn[] ColumnsOf(NpyArray array) => array.Columns(MostColumns, transposed: array.Shape is [_, > MostColumns]);

    private static DatasetRows Read(NpyColumn x, NpyColumn? p, NpyColumn? label, NpyColumn? weight, string source)
    {
        Require.InRange(x.Count, 1, Limits.MaxPoints, $"{source}, the number of points");
        if (Array.Find([p, label, weight], column => column is not null && column.Count != x.Count) is { } other)
        {
            throw new BadInputException(source, $"the arrays differ in length: {x.Count} and {other.Count}.");
        }

        if (p is null && !x.IsComplex)
        {
            throw DatasetRows.OnlyReal($"{source} alpha");
        }

        // Stacking numbers with letters makes an array of text, and with complex numbers an array of those.
        double Real(NpyColumn column, int row, string name)
        {
            object cell = column.Cell(row);
            return (cell is string text ? ComplexText.Parse(text) : (Complex)cell) is { Imaginary: 0 } number
                ? number.Real
                : throw new BadInputException($"{source} row {row + 1}, {name}", $"{Require.Quote(Text(cell))} is not a real number.");
        }

        LabelReader reader = new();
        IEnumerable<int> rows = Enumerable.Range(0, x.Count);
        return new DatasetRows(
            [.. rows.Select(row => p is null ? (Complex)x.Cell(row) : new Complex(Real(x, row, "alpha_x"), Real(p, row, "alpha_p")))],
            label is null
                ? []
                : [.. rows.Select(row => reader.Read(Text(label.Cell(row)), problem => new($"{source} row {row + 1}, label", problem)))],
            weight is null ? null : [.. rows.Select(row => Real(weight, row, "weight"))]);
    }

    private static string Text(object cell) => cell switch
    {
        Complex { Imaginary: 0 } number => number.Real.ToString(CultureInfo.InvariantCulture),
        Complex number =>
            string.Create(CultureInfo.InvariantCulture, $"({number.Real}{(number.Imaginary < 0 ? "" : "+")}{number.Imaginary}j)"),
        _ => ((string)cell).Trim(),
    };
}
