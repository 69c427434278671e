using System.Numerics;
using Qcds.Lab.Core.Input;
using static Qcds.Lab.Core.Datasets.DatasetColumns;

namespace Qcds.Lab.Core.Datasets;

/// <summary>Points and labels from a table with a header: CSV text, or a spreadsheet.</summary>
internal static class DatasetTable
{
    public static DatasetRows Read(string csv, string source, WantedColumns wanted) =>
        Read(Open(csv, source, wanted), source, wanted);

    /// <summary>Reads the one sheet that has the columns.</summary>
    public static DatasetRows ReadSpreadsheet(byte[] content, string source, WantedColumns wanted)
    {
        List<(string Name, string Csv)> sheets = Spreadsheet.Sheets(content, source);
        if (sheets is [var only])
        {
            return Read(only.Csv, source, wanted);
        }

        sheets = [.. sheets.Select(sheet => (Require.Quote(sheet.Name), sheet.Csv))];
        return sheets.FindAll(sheet => HeaderOf(sheet.Csv, wanted) is not null) switch
        {
            [var sheet] => Read(sheet.Csv, $"{source} sheet {sheet.Name}", wanted),
            [] => throw new BadInputException(
                source,
                $"none of the sheets {string.Join(", ", sheets.Select(sheet => sheet.Name))} has a header that names " +
                $"{RealPart}, {ImaginaryPart}{(wanted.Labels ? $", {Class}" : "")}."),
            var several => throw new BadInputException(
                source, $"the sheets {string.Join(" and ", several.Select(sheet => sheet.Name))} each hold points. Save one on its own."),
        };
    }

    /// <summary>Our own names come first, so that nothing else in a file that has them can be taken for its header.</summary>
    private static (Func<string, string> RoleOf, string[] Required)? HeaderOf(string csv, WantedColumns wanted)
    {
        string[] label = wanted.Labels ? [Class] : [];
        string[] parts = [RealPart, ImaginaryPart, .. label];
        (Func<string, string> RoleOf, string[] Required)[] forms =
            [(name => name, parts), (RoleOf, parts), (RoleOf, [Whole, .. label])];
        int found = Array.FindIndex(forms, form => CsvHeader.Exists(csv, form.Required, form.RoleOf));
        return found >= 0 ? forms[found] : null;
    }

    /// <summary>Without a header, the table's own refusal says which of the columns are missing.</summary>
    private static CsvTable Open(string csv, string source, WantedColumns wanted) => HeaderOf(csv, wanted) is var (roleOf, required)
        ? new CsvTable(csv, source, roleOf, required)
        : new CsvTable(csv, source, RoleOf, wanted.Labels ? [RealPart, ImaginaryPart, Class] : [RealPart, ImaginaryPart]);

    private static DatasetRows Read(CsvTable table, string source, WantedColumns wanted)
    {
        DatasetColumns columns = Among(table.Columns, wanted, source);
        LabelReader reader = new();
        List<ClassLabel> labels = [];
        List<(double Value, int Line)> weights = [];
        bool sawImaginaryPart = columns.P is not null;
        Complex ReadComplex(string text)
        {
            sawImaginaryPart |= text.AsSpan().ContainsAny("ijIJ");
            return ComplexText.Parse(text)
                ?? throw table.Fault(columns.X, $"{Require.Quote(text)} is not a finite complex number, such as (1+2j).");
        }

        List<Complex> alphas = table.ReadRows(Limits.MaxPoints, () =>
        {
            Complex alpha = columns.P is null ? ReadComplex(table.Text(columns.X)) : new(table.Number(columns.X), table.Number(columns.P));
            if (columns.Label is { } label)
            {
                labels.Add(reader.Read(table.Text(label), problem => table.Fault(label, problem)));
            }

            if (columns.Weight is { } weight)
            {
                weights.Add((table.Number(weight), table.Line));
            }

            return alpha;
        });
        double[]? values = columns.Weight is null ? null : [.. weights.Select(weight => weight.Value)];
        if (values is not null)
        {
            PointWeights.Check(values, labels, point => $"{source} line {weights[point].Line}, column {columns.Weight}");
        }

        return sawImaginaryPart ? new DatasetRows(alphas, labels, values) : throw DatasetRows.OnlyReal($"{source} column {columns.X}");
    }
}
