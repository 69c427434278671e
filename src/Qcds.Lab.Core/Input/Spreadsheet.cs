using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;
using nietras.SeparatedValues;

namespace Qcds.Lab.Core.Input;

/// <summary>Turns the sheets of an .xlsx file into CSV text, a line for each row, so that one reader of tables serves both.</summary>
internal static class Spreadsheet
{
    // ExcelDataReader asks for code page 1252 even where it has no use for it.
    static Spreadsheet() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static List<(string Name, string Csv)> Sheets(byte[] content, string source)
    {
        try
        {
            RefuseRowsOfErrors(content, source);
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(content));
            List<(string Name, string Csv)> sheets = [];
            for (long room = Limits.MaxTableBytes; sheets.Count < reader.ResultsCount; reader.NextResult())
            {
                sheets.Add((reader.Name, ToCsv(reader, room, source)));
                room -= sheets[^1].Csv.Length;
            }

            return sheets;
        }
        catch (Exception error) when (error is not (BadInputException or OutOfMemoryException))
        {
            // The library lets through whatever its zip, XML and number parsers throw.
            throw new BadInputException(source, $"this spreadsheet is damaged: {Require.Printable(error.Message)}");
        }
    }

    /// <summary>ExcelDataReader gives a cell such as #N/A as empty, so a row of them would pass for a blank row and be lost.</summary>
    private static void RefuseRowsOfErrors(byte[] content, string source)
    {
        using ZipArchive archive = Compressed.OpenZip(content, source);
        static bool IsSheet(ZipArchiveEntry entry) => entry.FullName == $"xl/worksheets/{entry.Name}" && entry.Length > 0;
        foreach (ZipArchiveEntry sheet in archive.Entries.Where(IsSheet))
        {
            using XmlReader xml = XmlReader.Create(new MemoryStream(Compressed.Unpack(sheet, source)));
            (string? row, bool isError, int errors, int values) = (null, false, 0, 0);
            while (xml.Read())
            {
                switch (xml.NodeType, xml.LocalName)
                {
                    case (XmlNodeType.Element, "row"):
                        (row, errors, values) = (xml.GetAttribute("r"), 0, 0);
                        break;
                    case (XmlNodeType.Element, "c"):
                        isError = xml.GetAttribute("t") == "e";
                        errors += isError ? 1 : 0;
                        break;
                    case (XmlNodeType.Element, "v" or "is") when !isError:
                        values++;
                        break;
                    case (XmlNodeType.EndElement, "row") when errors > 0 && values == 0:
                        throw new BadInputException(
                            Require.Printable($"{source} {Path.GetFileNameWithoutExtension(sheet.Name)} line {row}"),
                            "the row holds only errors, such as #N/A. Mend or delete it.");
                }
            }
        }
    }

    private static string ToCsv(IExcelDataReader reader, long room, string source)
    {
        StringWriter text = new() { NewLine = "\n" };
        using (SepWriter writer = Sep.New(',').Writer(options => options with { WriteHeader = false, Escape = true }).To(text))
        {
            while (reader.Read())
            {
                if (text.GetStringBuilder().Length > room)
                {
                    throw Compressed.TooLarge(source);
                }

                using SepWriter.Row row = writer.NewRow();
                for (int column = 0; column < reader.FieldCount; column++)
                {
                    row[column].Set(Convert.ToString(reader.GetValue(column), CultureInfo.InvariantCulture)?.ReplaceLineEndings(" "));
                }
            }
        }

        return text.ToString();
    }
}
