using System.Runtime.InteropServices;

namespace Qcds.Lab.Zurich.LabOne;

/// <summary>ZIVectorElementType_enum, as far as our nodes use it.</summary>
internal enum ZiElementType : byte
{
    Bytes = 0,
    Words = 1,
    Floats = 4,
    Doubles = 5,
    Text = 6,
}

/// <summary>The start of a ZIEvent on a 64-bit platform.</summary>
[StructLayout(LayoutKind.Explicit)]
internal readonly struct ZiEvent
{
    public const int PathOffset = 8;
    public const uint NoValue = 0;
    public const uint VectorValue = 67;

    [FieldOffset(0)]
    public readonly uint ValueType;

    [FieldOffset(264)]
    public readonly nint Value;

    /// <summary>A double or an integer, with or without a timestamp, or a complex number.</summary>
    public bool IsScalar => ValueType is 1 or 2 or 32 or 33 or 34;
}

/// <summary>The header of a ZIVectorData: one block of a vector.</summary>
[StructLayout(LayoutKind.Explicit)]
internal readonly struct ZiVectorBlock
{
    public const int ElementsOffset = 296;

    [FieldOffset(8)]
    public readonly uint SequenceNumber;

    [FieldOffset(16)]
    public readonly ulong TotalElements;

    [FieldOffset(24)]
    public readonly ulong BlockOffset;

    [FieldOffset(32)]
    public readonly uint BlockElements;

    [FieldOffset(36)]
    public readonly byte Flags;

    [FieldOffset(37)]
    public readonly ZiElementType ElementType;

    /// <summary>Its low 16 bits count the 32-bit words of a further header, which comes before the elements.</summary>
    [FieldOffset(40)]
    public readonly uint ExtraHeaderInfo;

    public bool IsLast => (Flags & 1) != 0;

    public bool TransferFailed => (Flags & 2) != 0;
}

/// <summary>ZICompileResult.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct ZiCompileResult
{
    public readonly nint Elf;
    public readonly uint ElfBytes;
    public readonly nint ExtraJson;
}
