namespace NoFreeSlide;

/// <summary>
/// Reads legacy VTK up to version 5.1: an unstructured grid or polygons, as text or big-endian binary.
/// </summary>
internal sealed class VtkReader(Cursor cursor, MeshBuilder builder)
{
    private bool hasOffsets;
    private bool hasCells;

    public void Read()
    {
        ReadHeader();
        (long[] Nodes, long[] Ends)? untyped = null;

        // Attributes come after the geometry, and are not needed.
        while (
            !cursor.AtEnd && cursor.Keyword("a section") is var section && section is not ("point_data" or "cell_data")
        )
        {
            switch (section)
            {
                case "points":
                    ReadPoints();
                    break;
                case "cells":
                    untyped = ReadCells();
                    break;
                case "cell_types" when untyped is var (nodes, ends):
                    var count = cursor.Count("the number of cells");
                    cursor.Line();
                    VtkCells.Add(builder, nodes, ends, cursor.Integers(count, "a cell type", NumberType.Int32));
                    untyped = null;
                    break;
                case "vertices" or "lines" or "polygons" or "triangle_strips":
                    var cells = ReadCells();
                    var type = section switch
                    {
                        "vertices" => 1,
                        "lines" => VtkCells.PolyLine,
                        "polygons" => VtkCells.Polygon,
                        _ => VtkCells.Strip,
                    };
                    VtkCells.Add(builder, cells.Nodes, cells.Ends, [.. cells.Ends.Select(_ => (long)type)]);
                    break;
                case "field":
                    SkipField();
                    break;
                case "metadata":
                    SkipMetadata();
                    break;
                default:
                    throw cursor.Unexpected("a section such as POINTS or CELLS", section);
            }
        }

        if (!cursor.AtEnd && cursor.Bytes.AsSpan().IndexOf("\nCELL_DATA"u8) >= 0 && !hasCells)
        {
            builder.PassOver("it has data for some");
        }

        if (untyped is not null)
        {
            throw cursor.Error("CELL_TYPES is missing. The file may have been cut short: export it again.");
        }
    }

    private void ReadHeader()
    {
        foreach (var word in new[] { "#", "vtk", "DataFile", "Version" })
        {
            cursor.Expect(word);
        }

        hasOffsets = cursor.Number("the format's version") >= 5;
        cursor.Line();
        cursor.Line();
        var format = cursor.Keyword("ASCII or BINARY");
        cursor.Expect("DATASET");
        if (cursor.Keyword("the kind of data set") is not ("unstructured_grid" or "polydata") and var kind)
        {
            throw cursor.Unexpected("UNSTRUCTURED_GRID or POLYDATA", kind);
        }

        cursor.IsBinary = cursor.IsBigEndian = format == "binary";
    }

    /// <summary>The type that ends a line, after which the data start.</summary>
    private NumberType TypeOfData()
    {
        var type = cursor.TypeName();
        cursor.Line();
        return type;
    }

    private void ReadPoints()
    {
        var (count, type) = (cursor.Count("the number of points"), TypeOfData());
        for (var point = 0; point < count; point++)
        {
            builder.AddVertex(point, cursor.Point(type));
        }
    }

    private (long[] Nodes, long[] Ends) ReadCells()
    {
        var (count, size) = (cursor.Count("the number of cells"), cursor.Count("the size of the cells"));
        cursor.Line();
        hasCells = true;
        if (hasOffsets)
        {
            cursor.Expect("OFFSETS");
            var offsets = cursor.Integers(count, "an offset", TypeOfData());
            SkipAnyMetadata();
            cursor.Expect("CONNECTIVITY");
            return (cursor.Integers(size, "a point number", TypeOfData()), [.. offsets.Skip(1)]);
        }

        var (nodes, ends) = (new List<long>(), new List<long>());
        while (ends.Count < count)
        {
            nodes.AddRange(
                cursor.Integers(cursor.Count("a cell's size", NumberType.Int32), "a point number", NumberType.Int32)
            );
            ends.Add(nodes.Count);
        }

        return ([.. nodes], [.. ends]);
    }

    private void SkipField()
    {
        cursor.Word("a field's name");
        for (var arrays = cursor.Count("the number of arrays"); arrays > 0; arrays--)
        {
            if (cursor.Word("an array's name") != "NULL_ARRAY")
            {
                SkipArray((long)cursor.Count("a number of components") * cursor.Count("a number of tuples"));
                SkipAnyMetadata();
            }
        }
    }

    private void SkipArray(long count)
    {
        var isVariant = cursor.Takes("variant");
        if (isVariant || cursor.Takes("string") || cursor.Takes("utf8_string"))
        {
            for (cursor.Line(); count > 0 && !cursor.IsUsedUp; count--)
            {
                _ = cursor.IsBinary && !isVariant ? cursor.Take(TextLength(), "a text").Length : cursor.Line().Length;
            }
        }
        else if (cursor.Takes("bit"))
        {
            cursor.Line();
            cursor.SkipNumbers(cursor.IsBinary ? (count + 7) / 8 : count, new NumberType(1));
        }
        else
        {
            cursor.SkipNumbers(count, TypeOfData());
        }
    }

    /// <summary>The top two bits of a binary text's length say whether that takes 8, 4, 2 or 1 bytes.</summary>
    private int TextLength()
    {
        var first = cursor.Take(1, "a text's length")[0];
        var length = first & 63L;
        foreach (var next in cursor.Take((8 >> (first >> 6)) - 1, "a text's length"))
        {
            length = length << 8 | next;
        }

        return (int)Math.Min(length, int.MaxValue);
    }

    private void SkipAnyMetadata()
    {
        if (cursor.Takes("metadata"))
        {
            SkipMetadata();
        }
    }

    /// <summary>Metadata end at an empty line.</summary>
    private void SkipMetadata()
    {
        cursor.Line();
        while (cursor.Line() != "") { }
    }
}
