using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;

namespace Qcds.Lab.Core.Input;

/// <summary>One column of an array. Each cell is a <see cref="Complex"/>, or a string in an array of text.</summary>
internal sealed record NpyColumn(string Name, int Count, bool IsComplex, Func<int, object> Cell);

/// <summary>
/// An array of numbers, text or flat records in NumPy's .npy format (numpy.lib.format, versions 1 to 3). The header is matched as text
/// and never evaluated, and an array of Python objects, which is a pickle, is refused.
/// </summary>
internal sealed partial class NpyArray
{
    private const int LongestHeader = 1 << 16;

    private readonly ReadOnlyMemory<byte> _data;
    private readonly Field[] _fields;
    private readonly long _itemBytes;
    private readonly bool _isColumnMajor;

    public NpyArray(byte[] content, string source)
    {
        int headerStart = content.ElementAtOrDefault(Magic.Length) == 1 ? 10 : 12;
        long headerLength = !IsNpy(content) || content.Length < 12 ? long.MaxValue
            : headerStart == 10 ? BinaryPrimitives.ReadUInt16LittleEndian(content.AsSpan(8))
            : BinaryPrimitives.ReadUInt32LittleEndian(content.AsSpan(8));
        string header = headerLength <= Math.Min(LongestHeader, content.Length - headerStart)
            ? Encoding.UTF8.GetString(content, headerStart, (int)headerLength)
            : "";
        if (HeaderPattern().Match(header) is not { Success: true } match)
        {
            throw new BadInputException(source, "this is not a NumPy array of numbers, text or flat records, or it is damaged.");
        }

        _fields = [.. match.Groups["type"].Captures.Select(
            (type, index) => Field.Of(match.Groups["name"].Captures.ElementAtOrDefault(index)?.Value ?? "", type.Value, source))];
        _itemBytes = _fields.Sum(field => (long)field.Bytes);
        _isColumnMajor = match.Groups["fortran"].Value == "True";
        _data = content.AsMemory(headerStart + (int)headerLength);
        Shape = [.. match.Groups["size"].Captures.Select(size => int.Parse(size.Value, CultureInfo.InvariantCulture))];
        double bytes = Shape.Aggregate((double)_itemBytes, (product, size) => product * size);
        if (bytes != _data.Length)
        {
            throw new BadInputException(
                source, $"an array of shape {ShapeText} takes {bytes} bytes, but the file holds {_data.Length}. Save one whole array.");
        }
    }

    public IReadOnlyList<int> Shape { get; }

    public string ShapeText => $"({string.Join(", ", Shape)}{(Shape.Count == 1 ? "," : "")})";

    public bool HasRecords => _fields[0].Name is not "";

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static bool IsNpy(ReadOnlySpan<byte> content) => content.StartsWith(Magic);

    /// <summary>The fields of a list of records, or the columns of a vector or matrix.</summary>
    /// <returns>None for any other shape, and for more than <paramref name="most"/> columns of a matrix.</returns>
    public NpyColumn[] Columns(int most, bool transposed = false)
    {
        if (Shape is [int count])
        {
            return [.. _fields.Select((field, index) => Column(field, count, _fields[..index].Sum(before => before.Bytes), 1))];
        }

        if (HasRecords || Shape is not [int rows, int columns] || (transposed ? rows : columns) > most)
        {
            return [];
        }

        (rows, columns) = transposed ? (columns, rows) : (rows, columns);
        bool isContiguous = _isColumnMajor != transposed;
        return [.. Enumerable.Range(0, columns).Select(
            column => Column(_fields[0], rows, column * _itemBytes * (isContiguous ? rows : 1), isContiguous ? 1 : columns))];
    }

    private NpyColumn Column(Field field, int count, long firstByte, long stride) => new(
        field.Name,
        count,
        field.Kind == 'c',
        row => field.Read(_data.Span.Slice((int)(firstByte + (row * stride * _itemBytes)), field.Bytes)));

    [GeneratedRegex(
        """
        ^\{\s*'descr':\s*(?:'(?<type>[^']+)'|\[(?:\('(?<name>[^']+)',\s*'(?<type>[^']+)'\),?\s*)+\]),
        \s*'fortran_order':\s*(?<fortran>True|False),\s*'shape':\s*\((?:(?<size>[0-9]{1,9})L?(?:,\s*|(?=\))))*\),?\s*\}\s*$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex HeaderPattern();

    [GeneratedRegex("^[<>|=](?:b1|[iu][1248]|f[248]|c8|c16|[US][1-9][0-9]{0,3})$")]
    private static partial Regex TypePattern();

    private sealed record Field(string Name, char Kind, int Bytes, bool IsBigEndian)
    {
        public static Field Of(string name, string type, string source) => TypePattern().IsMatch(type)
            ? new(name, type[1], int.Parse(type[2..], CultureInfo.InvariantCulture) * (type[1] == 'U' ? 4 : 1), type[0] == '>')
            : throw new BadInputException(
                source,
                type is [_, 'O', ..]
                    ? "the array holds pickled Python objects, which are never loaded. Convert it first, with astype(float) or astype(str)."
                    : $"the array has the type {Require.Quote(type)}. Save integers, floats or complex numbers of up to 64 bits a part.");

        public object Read(ReadOnlySpan<byte> bytes) => Kind switch
        {
            'U' => new UTF32Encoding(IsBigEndian, byteOrderMark: false).GetString(bytes).TrimEnd('\0'),
            'S' => Encoding.Latin1.GetString(bytes).TrimEnd('\0'),
            'c' => new Complex(Real(bytes[..(Bytes / 2)]), Real(bytes[(Bytes / 2)..])),
            _ => new Complex(Real(bytes), 0),
        };

        private double Real(ReadOnlySpan<byte> bytes) => (Kind, bytes.Length) switch
        {
            ('f' or 'c', 8) => IsBigEndian ? BinaryPrimitives.ReadDoubleBigEndian(bytes) : BinaryPrimitives.ReadDoubleLittleEndian(bytes),
            ('f' or 'c', 4) => IsBigEndian ? BinaryPrimitives.ReadSingleBigEndian(bytes) : BinaryPrimitives.ReadSingleLittleEndian(bytes),
            ('f', _) => (double)(IsBigEndian ? BinaryPrimitives.ReadHalfBigEndian(bytes) : BinaryPrimitives.ReadHalfLittleEndian(bytes)),
            _ => (double)new BigInteger(bytes, isUnsigned: Kind != 'i', IsBigEndian),
        };
    }
}
