using System.Buffers.Binary;

namespace NoFreeSlide;

/// <summary>How a number is stored in a binary file.</summary>
internal readonly record struct NumberType(int Size, bool IsReal = false, bool IsSigned = true)
{
    public static NumberType Int32 => new(4);

    public static NumberType Float32 => new(4, IsReal: true);

    public static NumberType Float64 => new(8, IsReal: true);

    /// <summary>The type that PLY, legacy VTK or VTK's XML gives this name, or null.</summary>
    public static NumberType? Named(string name) =>
        name.ToLowerInvariant().Replace("vtktype", "").Replace("unsigned_", "u") switch
        {
            "char" or "signed_char" or "int8" => new(1),
            "uchar" or "uint8" => new(1, IsSigned: false),
            "short" or "int16" => new(2),
            "ushort" or "uint16" => new(2, IsSigned: false),
            "int" or "int32" or "vtkidtype" => Int32,
            "uint" or "uint32" => new(4, IsSigned: false),
            "long" or "int64" or "ulong" or "uint64" => new(8),
            "float" or "float32" => Float32,
            "double" or "float64" => Float64,
            _ => null,
        };

    public double Decode(ReadOnlySpan<byte> bytes, bool bigEndian)
    {
        Span<byte> little = stackalloc byte[8];
        bytes[..Size].CopyTo(little);
        little[..(bigEndian ? Size : 0)].Reverse();
        var (bits, unused) = (BinaryPrimitives.ReadInt64LittleEndian(little), 64 - 8 * Size);
        return !IsReal
            ? IsSigned
                ? bits << unused >> unused
                : bits
            : Size == 4
                ? BitConverter.Int32BitsToSingle((int)bits)
                : BitConverter.Int64BitsToDouble(bits);
    }
}
