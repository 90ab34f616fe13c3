using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using K4os.Compression.LZ4;

namespace NoFreeSlide;

/// <summary>
/// Decodes the data arrays of a VTK XML file: text, or base64 or raw bytes, inline or appended, plain, zlib or LZ4.
/// </summary>
internal sealed class VtuArrays(string path, XElement root, ReadOnlyMemory<byte> appended)
{
    /// <summary>The most bytes that one array may unpack to: four corners of 64 bits for the most cells.</summary>
    private const long MostBytes = 32L * MeshBuilder.MostItems;

    private const string Lz4 = "vtkLZ4DataCompressor";

    /// <summary>
    /// One byte of LZ4 stands for at most so many, so a block that claims more is not given the memory.
    /// </summary>
    private const int MostLz4Ratio = 255;

    private readonly bool isBigEndian = (string?)root.Attribute("byte_order") == "BigEndian";
    private readonly NumberType header = NumberType.Named((string?)root.Attribute("header_type") ?? "")
        ?? NumberType.Int32;
    private readonly string compressor = (string?)root.Attribute("compressor") ?? "";

    public InputException Error(XElement place, string problem) =>
        new($"{path}:{((IXmlLineInfo)place).LineNumber}: {problem} Export the mesh again.");

    public double[] Read(XElement array)
    {
        try
        {
            var text = string.Concat(array.Nodes().OfType<XText>().Select(node => node.Value));
            var numbers = (string?)array.Attribute("format") switch
            {
                "binary" => Unpack(array, FromBase64(text)),
                "appended" => Unpack(array, Appended(array)),
                _ => Array.ConvertAll(text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), word =>
                    double.Parse(word, NumberStyles.Float, CultureInfo.InvariantCulture)
                ),
            };
            return numbers.All(double.IsFinite)
                ? numbers
                : throw Error(array, "The array holds a number that is not finite.");
        }
        catch (Exception error)
            when (error is FormatException or InvalidDataException or IOException or OverflowException)
        {
            throw Error(array, $"The array is damaged or cut short: {Cursor.Excerpt(error.Message)}.");
        }
    }

    /// <summary>A header and its data may be encoded one after the other, each with its own padding.</summary>
    private static byte[] FromBase64(string text)
    {
        var parts = text.Split('=').Select(part => string.Concat(part.Split()));
        return [.. parts.SelectMany(part => Convert.FromBase64String(part.PadRight((part.Length + 3) / 4 * 4, '=')))];
    }

    private static MemoryStream FromLz4(byte[] block, double most)
    {
        var plain = new byte[(int)Math.Clamp(most, 0, (double)MostLz4Ratio * block.Length)];
        return LZ4Codec.Decode(block, plain) is >= 0 and var length
            ? new MemoryStream(plain, 0, length)
            : throw new InvalidDataException("it is not LZ4");
    }

    private ReadOnlyMemory<byte> Appended(XElement array)
    {
        var offset = (int?)array.Attribute("offset") ?? 0;
        var rest = offset >= 0 && offset <= appended.Length ? appended[offset..] : throw new EndOfStreamException();
        return (string?)root.Element("AppendedData")?.Attribute("encoding") == "raw"
            ? rest
            : FromBase64(Encoding.ASCII.GetString(rest.Span).Split('<')[0]);
    }

    private double[] Unpack(XElement array, ReadOnlyMemory<byte> data)
    {
        var type = NumberType.Named((string?)array.Attribute("type") ?? "")
            ?? throw Error(array, "The array's type is not a number type.");
        ReadOnlyMemory<byte> Take(double count)
        {
            var taken = count >= 0 && count <= data.Length ? data[..(int)count] : throw new EndOfStreamException();
            data = data[taken.Length..];
            return taken;
        }

        double Size() => header.Decode(Take(header.Size).Span, isBigEndian);
        var bytes = compressor == "" ? Take(Size()) : Inflate(array, Size, Take);
        return
        [
            .. Enumerable
                .Range(0, bytes.Length / type.Size)
                .Select(index => type.Decode(bytes.Span[(index * type.Size)..], isBigEndian)),
        ];
    }

    /// <summary>
    /// The header gives the number of blocks, their size, the last one's size, and each one's packed size.
    /// </summary>
    private byte[] Inflate(XElement array, Func<double> size, Func<double, ReadOnlyMemory<byte>> take)
    {
        if (compressor is not ("vtkZLibDataCompressor" or Lz4))
        {
            throw Error(array, $"{Cursor.Excerpt(compressor)} is not read; choose zlib, LZ4 or no compression.");
        }

        var (blocks, full, last, packed) = (size(), size(), size(), new List<double>());
        while (packed.Count < blocks)
        {
            packed.Add(size());
        }

        var total = blocks == 0 ? 0 : (blocks - 1) * full + (last == 0 ? full : last);
        using var unpacked =
            total <= MostBytes
                ? new MemoryStream()
                : throw Error(array, $"The array unpacks to over {MostBytes >> 20} MB.");
        var buffer = new byte[1 << 16];
        foreach (var length in packed)
        {
            var block = take(length).ToArray();
            using Stream stream =
                compressor == Lz4
                    ? FromLz4(block, Math.Min(total, Math.Max(full, last)))
                    : new ZLibStream(new MemoryStream(block), CompressionMode.Decompress);
            for (int read; unpacked.Length <= total && (read = stream.Read(buffer)) > 0;)
            {
                unpacked.Write(buffer, 0, read);
            }
        }

        return unpacked.Length == total ? unpacked.ToArray() : throw new InvalidDataException("its size is wrong");
    }
}
