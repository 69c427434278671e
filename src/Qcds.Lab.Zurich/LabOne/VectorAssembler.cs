using System.Runtime.InteropServices;
using System.Text;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Zurich.LabOne;

/// <summary>Joins the blocks in which the C API delivers a vector. Blocks of different nodes may alternate.</summary>
internal sealed class VectorAssembler
{
    /// <summary>Well above the UHFQA's 2^20 results. A larger count means that the library's structures are not the ones we know.</summary>
    private const ulong MostElements = 1 << 24;

    private readonly Dictionary<string, Transfer> _transfers = [];

    public void Clear() => _transfers.Clear();

    /// <param name="vectorData">Points at a ZIVectorData.</param>
    /// <returns>The vector, if this block completes it.</returns>
    public NodeVector? Add(string path, nint vectorData)
    {
        ZiVectorBlock block = Marshal.PtrToStructure<ZiVectorBlock>(vectorData);
        if (block.TransferFailed)
        {
            throw new TransientFaultException($"LabOne reports that the transfer of {path} failed.");
        }

        int elementBytes = ElementBytes(path, block);
        if (!_transfers.Remove(path, out Transfer? transfer))
        {
            transfer = new Transfer(block.SequenceNumber, new byte[(int)block.TotalElements * elementBytes], []);
        }

        bool belongs = transfer.SequenceNumber == block.SequenceNumber && transfer.Bytes.Length == (int)block.TotalElements * elementBytes;
        if (!belongs || !transfer.BlockSizes.TryAdd(block.BlockOffset, block.BlockElements))
        {
            throw Incomplete(path);
        }

        Marshal.Copy(
            vectorData + ZiVectorBlock.ElementsOffset,
            transfer.Bytes,
            (int)block.BlockOffset * elementBytes,
            (int)block.BlockElements * elementBytes);

        // ziAPI.h promises the end marker only for a transfer of several blocks.
        if (!block.IsLast && block.BlockElements < block.TotalElements)
        {
            _transfers[path] = transfer;
            return null;
        }

        return transfer.BlockSizes.Values.Sum(size => size) == (long)block.TotalElements
            ? Decode(path, block.ElementType, transfer.Bytes)
            : throw Incomplete(path);
    }

    private static int ElementBytes(string path, ZiVectorBlock block)
    {
        bool fits = block.TotalElements <= MostElements && block.BlockOffset <= MostElements
            && block.BlockOffset + block.BlockElements <= block.TotalElements;
        return (block.ElementType, fits && (ushort)block.ExtraHeaderInfo == 0) switch
        {
            (ZiElementType.Bytes or ZiElementType.Text, true) => 1,
            (ZiElementType.Floats, true) => sizeof(float),
            (ZiElementType.Doubles, true) => sizeof(double),
            _ => throw new InstrumentException(
                $"LabOne sent {path} in a form that the driver does not know: element type {(int)block.ElementType}, extra header " +
                $"0x{block.ExtraHeaderInfo:X}, {block.BlockElements} elements at {block.BlockOffset} of {block.TotalElements}. " +
                "Compare ZIVectorData in the installed ziAPI.h with the driver's ZiStructs.cs."),
        };
    }

    private static NodeVector Decode(string path, ZiElementType type, byte[] bytes) => type switch
    {
        ZiElementType.Floats =>
            new NodeVector(path, Array.ConvertAll(MemoryMarshal.Cast<byte, float>(bytes).ToArray(), value => (double)value)),
        ZiElementType.Doubles => new NodeVector(path, MemoryMarshal.Cast<byte, double>(bytes).ToArray()),
        _ => new NodeVector(path, [], Encoding.UTF8.GetString(bytes).TrimEnd('\0')),
    };

    private static TransientFaultException Incomplete(string path) => new($"LabOne lost a block of {path} on the way.");

    private sealed record Transfer(uint SequenceNumber, byte[] Bytes, Dictionary<ulong, uint> BlockSizes);
}
