using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Qcds.Lab.Physics.Fock;

/// <summary>Zeroed memory that starts on a cache line. In an ordinary array every 64-byte vector would straddle two.</summary>
public sealed class AlignedBuffer<T>
    where T : unmanaged
{
    private const int CacheLineBytes = 64;

    private readonly byte[] _bytes;
    private readonly int _offset;

    public AlignedBuffer(int count)
    {
        _bytes = GC.AllocateArray<byte>(checked((count * Unsafe.SizeOf<T>()) + CacheLineBytes), pinned: true);
        _offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_bytes, 0) & (CacheLineBytes - 1));
    }

    public Span<T> Span => MemoryMarshal.Cast<byte, T>(_bytes.AsSpan(_offset, _bytes.Length - CacheLineBytes));
}
