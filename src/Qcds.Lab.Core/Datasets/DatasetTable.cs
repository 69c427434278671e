using System.Numerics;
using Qcds.Lab.Core.Input;
using static Qcds.Lab.Core.Datasets.DatasetColumns;

namespace Qcds.Lab.Core.Datasets;

/// <summary>Points and labels from a table with a header: CSV text, or a spreadsheet.</summary>
internal static class DatasetTable
{
    public static DatasetRows Read(string csv, string source, bool withLabels) => Read(Open(csv, source, withLabels), source, withLabels);

    /// <summary>Reads the one sheet that has the columns.</summary>
    public static DatasetRows ReadSpreadsheet(byte[] content, string source, bool withLabels)
    {
        List<(string Name, string Csv)> sheets = Spreadsheet.Sheets(content, source);
        if (sheets is [var only])
        {
            return Read(only.Csv, source, withLabels);
        }

        sheets = [.. sheets.Select(sheet => (Require.Quote(sheet.Name), sheet.Csv))];
        return sheets.FindAll(sheet => HeaderOf(sheet.Csv, withLabels) is not null) switch
        {
            [var sheet] => Read(sheet.Csv, $"{source} sheet {sheet.Name}", withLabels),
            [] => throw new BadInputException(
                source,
                $"none of the sheets {string.Join(", ", sheets.Select(sheet => sheet.Name))} has a header that names " +
                $"{RealPart}, {ImaginaryPart}{(withLabels ? $", {Class}" : "")}."),
            var several => throw new BadInputException(
                source, $"the sheets {string.Join(" and ", several.Select(sheet => sheet.Name))} each hold points. Save one on its own."),
        };
    }

    /// <summary>Our own names come first, so that nothing else in a file that has them can be taken for its header.</summary>
    private static (Func<string, string> RoleOf, string[] Required)? HeaderOf(string csv, bool withLabels)
    {
        string[] label = withLabels ? [Class] : [];
        string[] parts = [RealPart, ImaginaryPart, .. label];
        (Func<string, string> RoleOf, string[] Required)[] forms =
            [(name => name, parts), (RoleOf, parts), (RoleOf, [Whole, .. label])];
        int found = Array.FindIndex(forms, form => CsvHeader.Exists(csv, form.Required, form.RoleOf));
        return found >= 0 ? forms[found] : null;
    }

    /// <summary>Without a header, the table's own refusal says which of the columns are missing.</summary>
    private static CsvTable Open(string csv, string source, bool withLabels) => HeaderOf(csv, withLabels) is var (roleOf, required)
        ? new CsvTable(csv, source, roleOf, required)
        : new CsvTable(csv, source, RoleOf, withLabels ? [RealPart, ImaginaryPart, Class] : [RealPart, ImaginaryPart]);

    private static DatasetRows Read(CsvTable table, string source, bool withLabels)
    {
        DatasetColumns columns = Among(table.Columns, withLabels, source);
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
            PointWeights.Check(values, labels, source, point => $"{source} line {weights[point].Line}, column {columns.Weight}");
        }

        return sawImaginaryPart ? new DatasetRows(alphas, labels, values) : throw DatasetRows.OnlyReal($"{source} column {columns.X}");
    }
}
