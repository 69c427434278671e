using System.IO.Compression;

namespace Qcds.Lab.Core.Input;

/// <summary>Unpacks users' gzip and zip files, and holds what comes out to the limit on a table.</summary>
internal static class Compressed
{
    public static bool IsGzip(ReadOnlySpan<byte> content) => content is [0x1F, 0x8B, ..];

    public static bool IsZip(ReadOnlySpan<byte> content) => content is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    public static byte[] Gunzip(byte[] content, string source)
    {
        const int TrailerBytes = 8;
        byte[] unpacked = Unpack(() => new GZipStream(new MemoryStream(content), CompressionMode.Decompress), source);

        // GZipStream takes the end of a file that was cut short for the end of the data. The trailer gives the last member's length.
        if (content.Length <= TrailerBytes)
        {
            throw Damaged(source);
        }

        (uint checksum, uint length) = (BitConverter.ToUInt32(content.AsSpan(^8)), BitConverter.ToUInt32(content.AsSpan(^4)));
        bool isWhole = length <= unpacked.Length && checksum == Crc32(unpacked.AsSpan(^(int)length));
        return isWhole ? unpacked : throw Damaged(source);
    }

    public static ZipArchive OpenZip(byte[] content, string source)
    {
        try
        {
            // An entry's stream ends at its declared length, so the sum bounds what any reader can get from the archive.
            ZipArchive archive = new(new MemoryStream(content));
            return archive.Entries.Sum(entry => (double)entry.Length) <= Limits.MaxTableBytes ? archive : throw TooLarge(source);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged(source);
        }
    }

    public static byte[] Unpack(ZipArchiveEntry entry, string source) =>
        Unpack(entry.Open, source) is var unpacked && Crc32(unpacked) == entry.Crc32 ? unpacked : throw Damaged(source);

    public static BadInputException TooLarge(string source) =>
        new(source, $"unpacked, the file is larger than the limit of {Limits.MaxTableBytes >> 20} MiB.");

    private static uint Crc32(ReadOnlySpan<byte> bytes) => System.IO.Hashing.Crc32.HashToUInt32(bytes);

    private static BadInputException Damaged(string source) => new(source, "this compressed binary file is damaged or cut short.");

    private static byte[] Unpack(Func<Stream> open, string source)
    {
        try
        {
            using Stream stream = open();
            return TextFile.ReadAtMost(stream, Limits.MaxTableBytes) ?? throw TooLarge(source);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged(source);
        }
    }
}
