using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace NoFreeSlide;

/// <summary>Reads VTK's XML unstructured grid, of any number of pieces.</summary>
internal static class VtuReader
{
    /// <summary>Reads the list of files that a parallel program writes, one for each piece.</summary>
    public static void ReadPieces(Cursor cursor, MeshBuilder builder)
    {
        var root = Parse(cursor.Path, Encoding.UTF8.GetString(cursor.Bytes));
        foreach (
            var source in root.Elements("PUnstructuredGrid")
                .Elements("Piece")
                .Attributes("Source")
                .DistinctBy(source => source.Value)
        )
        {
            var path = Path.Combine(Path.GetDirectoryName(cursor.Path) ?? "", source.Value.Replace('\\', '/'));
            Read(new Cursor(path, InputFile.Read(path)), builder);
        }
    }

    public static void Read(Cursor cursor, MeshBuilder builder)
    {
        // Raw appended data are not XML, so they are cut out before parsing.
        var bytes = cursor.Bytes;
        var tag = bytes.AsSpan().IndexOf("<AppendedData"u8);
        var mark = tag < 0 ? bytes.Length : tag + Math.Max(0, bytes.AsSpan(tag).IndexOf((byte)'_'));
        var root = Parse(
            cursor.Path,
            Encoding.UTF8.GetString(bytes, 0, mark) + (tag < 0 ? "" : "</AppendedData></VTKFile>")
        );
        var arrays = new VtuArrays(cursor.Path, root, bytes.AsMemory(Math.Min(bytes.Length, mark + 1)));
        var pieces = root.Elements("UnstructuredGrid").Elements("Piece");
        foreach (var piece in pieces.Where(piece => piece.Attribute("NumberOfPoints")?.Value.Trim() != "0"))
        {
            builder.BeginPiece();
            var hasCells =
                piece.Attribute("NumberOfCells")?.Value.Trim() != "0" || piece.Elements("Cells").Elements().Any();
            double[] Numbers(string section, string? name) =>
                arrays.Read(
                    piece
                        .Elements(section)
                        .Elements("DataArray")
                        .FirstOrDefault(array => name is null || (string?)array.Attribute("Name") == name)
                        ?? throw arrays.Error(piece, $"The piece has no {name ?? section}.")
                );
            long[] Integers(string name) =>
                Array.ConvertAll(hasCells ? Numbers("Cells", name) : [], number => (long)number);

            var (first, coordinates, types) = (builder.VertexCount, Numbers("Points", null), Integers("types"));
            if (
                $"{coordinates.Length / 3.0}" != piece.Attribute("NumberOfPoints")?.Value.Trim()
                || $"{types.Length}" != piece.Attribute("NumberOfCells")?.Value.Trim()
            )
            {
                throw arrays.Error(
                    piece,
                    $"The piece holds {coordinates.Length / 3} points and {types.Length} cells, which is not what it says."
                );
            }

            foreach (var point in coordinates.Chunk(3))
            {
                builder.AddVertex(builder.VertexCount, new Vector3(point[0], point[1], point[2]));
            }

            VtkCells.Add(
                builder,
                Array.ConvertAll(Integers("connectivity"), node => first + node),
                Integers("offsets"),
                types
            );
        }
    }

    private static XElement Parse(string path, string text)
    {
        try
        {
            using var reader = XmlReader.Create(
                new StringReader(text.TrimStart()),
                new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit }
            );
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (Exception error) when (error is XmlException or ArgumentException)
        {
            throw new InputException(
                $"{path}:{(error as XmlException)?.LineNumber}: This is not XML. {error.Message} Export the mesh again."
            );
        }
    }
}
