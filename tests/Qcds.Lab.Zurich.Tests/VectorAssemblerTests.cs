using System.Runtime.InteropServices;
using CsCheck;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Zurich.LabOne;

namespace Qcds.Lab.Zurich.Tests;

public sealed class VectorAssemblerTests
{
    [Fact]
    public void Blocks_of_two_nodes_may_alternate() => Gen.Select(Gen.Double.Array[1, 60], Gen.Int[1, 20]).Hold(
        drawn =>
        {
            (double[] values, int blockSize) = drawn;
            VectorAssembler assembler = new();
            double[] reversed = [.. Enumerable.Reverse(values)];
            List<NodeVector?> results = [];
            for (int offset = 0; offset < values.Length; offset += blockSize)
            {
                results.Add(Add(assembler, "i", 1, values, offset, blockSize));
                results.Add(Add(assembler, "q", 2, reversed, offset, blockSize));
            }

            Assert.All(results[..^2], Assert.Null);
            Assert.Equal(values, results[^2]!.Numbers);
            Assert.Equal(reversed, results[^1]!.Numbers);
        });

    [Fact]
    public void A_vector_in_one_block_needs_no_end_marker() =>
        Assert.Equal([1, 2], Add(new VectorAssembler(), "i", 1, [1, 2], 0, 2, block => block[36] = 0)!.Numbers);

    [Fact]
    public void Halves_of_two_transfers_are_not_joined()
    {
        VectorAssembler assembler = new();
        Add(assembler, "i", sequence: 1, [1, 2], 0, 1);

        Assert.Throws<TransientFaultException>(() => Add(assembler, "i", sequence: 2, [3, 4], 1, 1));
    }

    [Theory]
    [InlineData(16, 0)]
    [InlineData(23, 1)]
    [InlineData(31, 255)]
    [InlineData(37, 8)]
    [InlineData(40, 4)]
    public void A_header_that_makes_no_sense_is_refused_before_anything_is_copied(int offset, byte value) => Expect.Mentions(
        Assert.Throws<InstrumentException>(() => Add(new VectorAssembler(), "i", 1, [1, 2], 0, 2, block => block[offset] = value)).Message,
        "ziAPI.h");

    private static NodeVector? Add(
        VectorAssembler assembler, string path, uint sequence, double[] all, int offset, int size, Action<byte[]>? damage = null)
    {
        double[] part = [.. all.Skip(offset).Take(size)];
        byte[] block =
        [
            .. new byte[8], .. BitConverter.GetBytes(sequence), .. new byte[4], .. BitConverter.GetBytes((long)all.Length),
            .. BitConverter.GetBytes((long)offset), .. BitConverter.GetBytes(part.Length), (byte)(offset + size >= all.Length ? 1 : 0), 5,
            .. new byte[258], .. MemoryMarshal.AsBytes(part.AsSpan()),
        ];
        damage?.Invoke(block);
        using PinnedGCHandle<byte[]> pinned = new(block);
        return assembler.Add(path, Marshal.UnsafeAddrOfPinnedArrayElement(block, 0));
    }
}
