using System.Buffers.Binary;
using PureHDF;

namespace Qcds.Lab.Runs.Export;

/// <summary>HDF5's dimension scales, by which xarray and netCDF know the dimensions of a dataset.</summary>
internal static class DimensionScales
{
    public static H5Dataset AsScale(this H5Dataset dataset)
    {
        dataset.Attributes["CLASS"] = BinaryPrimitives.ReadUInt128LittleEndian("DIMENSION_SCALE\0"u8);
        return dataset;
    }

    /// <summary>A group of scales, and of datasets that have all of them as their dimensions, in this order.</summary>
    public static H5Group Group(IReadOnlyList<(string Name, H5Dataset Scale)> scales, IEnumerable<(string Name, H5Dataset Data)> datasets)
    {
        // The scales go first, since PureHDF needs an object's address by the time that it writes a reference to it.
        H5Group group = [];
        foreach ((string name, H5Dataset scale) in scales)
        {
            group[name] = scale.AsScale();
        }

        foreach ((string name, H5Dataset data) in datasets)
        {
            data.Attributes["DIMENSION_LIST"] = scales.Select(each => new[] { new H5ObjectReference(each.Scale) }).ToArray();
            group[name] = data;
        }

        return group;
    }

    /// <summary>
    /// The stream to write such a file to. A scale's attribute CLASS must be a string of the fixed length 16, and PureHDF makes either
    /// all strings fixed or none. So CLASS is given to it as a 128-bit integer, whose datatype message differs from the string's only
    /// in the class of its first byte (HDF5 file format, IV.A.2.d). That byte is changed as it is written, and so before PureHDF reads
    /// the header back for its checksum.
    /// </summary>
    public sealed class Writer(Stream file) : Stream
    {
        private const byte Version3FixedPoint = 0x30;
        private const byte Version3String = 0x33;

        /// <summary>How many of the writes "CLASS" and its terminator have just gone by.</summary>
        private int _seen;

        public override bool CanRead => file.CanRead;

        public override bool CanSeek => file.CanSeek;

        public override bool CanWrite => file.CanWrite;

        public override long Length => file.Length;

        public override long Position { get => file.Position; set => file.Position = value; }

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            file.Write(_seen == 2 && buffer is [Version3FixedPoint] ? [Version3String] : buffer);
            _seen = buffer.SequenceEqual("CLASS"u8) ? 1 : _seen == 1 && buffer is [0] ? 2 : 0;
        }

        public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

        public override int Read(byte[] buffer, int offset, int count) => file.Read(buffer, offset, count);

        public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

        public override void SetLength(long value) => file.SetLength(value);

        public override void Flush() => file.Flush();
    }
}
