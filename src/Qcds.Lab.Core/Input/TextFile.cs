using System.Text;

namespace Qcds.Lab.Core.Input;

/// <summary>The one place where users' files become text.</summary>
public static class TextFile
{
    private static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);
    private static readonly Encoding Utf16 = new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true);
    private static readonly Encoding Utf16BigEndian = new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true);
    private static readonly Encoding Utf32 = new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true);

    /// <summary>Reads a circuit or a config. Its strings matter, so an unknown code page is refused.</summary>
    public static string ReadDocument(string path) => Decode(ReadBytes(path, Limits.MaxDocumentBytes), path, fallback: null);

    /// <summary>Reads a table. Every cell we use is ASCII, so a legacy code page cannot change a value and is let through.</summary>
    public static string ReadTable(string path) => DecodeTable(ReadTableBytes(path), path);

    /// <summary>For a table that need not be text.</summary>
    public static byte[] ReadTableBytes(string path) => ReadBytes(path, Limits.MaxTableBytes);

    public static string DecodeTable(ReadOnlySpan<byte> bytes, string source) => Decode(bytes, source, Encoding.Latin1);

    /// <summary>Reads in pieces, because a pipe or a compressed stream has no length to check first.</summary>
    /// <returns>Null if there is more.</returns>
    public static byte[]? ReadAtMost(Stream stream, int maxBytes)
    {
        MemoryStream content = new();
        byte[] piece = new byte[1 << 16];
        for (int count; (count = stream.Read(piece)) > 0;)
        {
            if (content.Length + count > maxBytes)
            {
                return null;
            }

            content.Write(piece, 0, count);
        }

        return content.ToArray();
    }

    private static byte[] ReadBytes(string path, int maxBytes)
    {
        try
        {
            OverwriteGuard.NoteInput(path);

            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return (file.CanSeek && file.Length > maxBytes ? null : ReadAtMost(file, maxBytes))
                ?? throw new BadInputException(path, $"the file is larger than the limit of {maxBytes >> 20} MiB.");
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new BadInputException(path, "no such file.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(path, Directory.Exists(path) ? "this is a folder, not a file." : error.Message);
        }
    }

    private static string Decode(ReadOnlySpan<byte> bytes, string path, Encoding? fallback)
    {
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Utf32,
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Utf16,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Utf16BigEndian,
            _ => Utf8,
        };
        string text;
        try
        {
            text = encoding.GetString(bytes);
        }
        catch (DecoderFallbackException error)
        {
            int line = bytes[..Math.Clamp(error.Index, 0, bytes.Length)].Count((byte)'\n') + 1;
            text = fallback is not null && encoding == Utf8
                ? fallback.GetString(bytes)
                : throw new BadInputException($"{path} line {line}", $"this is not {encoding.WebName} text. Save the file as UTF-8.");
        }

        // Old Windows tools end a file with Ctrl-Z.
        text = text.TrimStart('\uFEFF').TrimEnd('\x1A');
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new BadInputException(path, "this is a binary file. Save it as UTF-8 text.")
            : text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }
}
