namespace NoFreeSlide;

/// <summary>Reads INRIA's MEDIT format, as text. Each vertex and element ends with a reference number.</summary>
internal static class MeditReader
{
    private static readonly Dictionary<string, (int Dimension, int Corners, int Nodes)> Shapes = new()
    {
        ["edges"] = (1, 2, 2),
        ["edgesp2"] = (1, 2, 3),
        ["triangles"] = (2, 3, 3),
        ["trianglesp2"] = (2, 3, 6),
        ["quadrilaterals"] = (2, 4, 4),
        ["tetrahedra"] = (3, 4, 4),
        ["tetrahedrap2"] = (3, 4, 10),
        ["tetraedra"] = (3, 4, 4),
        ["quadrilateralsq2"] = (2, 4, 9),
        ["pyramids"] = (3, 5, 5),
        ["prisms"] = (3, 6, 6),
        ["pentahedra"] = (3, 6, 6),
        ["hexahedra"] = (3, 8, 8),
        ["hexaedra"] = (3, 8, 8),
        ["hexahedraq2"] = (3, 8, 27),
    };

    public static void Read(Cursor cursor, MeshBuilder builder)
    {
        cursor.Expect("MeshVersionFormatted");
        cursor.Integer("the format's version");
        var (dimension, isSkipping) = (3L, false);

        while (!cursor.AtEnd)
        {
            var word = cursor.Keyword("a section");
            if (word == "end")
            {
                return;
            }

            var isNumber = !char.IsLetter(word[0]);
            if (isNumber && !isSkipping)
            {
                throw cursor.Unexpected("a section, since the last one's count is used up", word);
            }

            isSkipping = isNumber || !ReadSection(cursor, builder, word, ref dimension);
        }

        builder.PassOver("it has no closing 'End', and may have been cut short");
        builder.Notices.Add("The file has no closing 'End'. If it was cut short between sections, cells are missing.");
    }

    /// <summary>False for a section that is of no use here.</summary>
    private static bool ReadSection(Cursor cursor, MeshBuilder builder, string name, ref long dimension)
    {
        switch (name)
        {
            case "dimension":
                dimension = cursor.Integer("the dimension");
                return true;
            case "vertices":
                ReadVertices(cursor, builder, dimension);
                return true;
            case var _ when Shapes.TryGetValue(name, out var shape):
                ReadElements(cursor, builder, shape);
                return true;
            case var _ when !name.EndsWith("ordering") && Shapes.Keys.Append("poly").Any(name.StartsWith):
                return cursor.Integer("a count") == 0
                    ? true
                    : throw builder.Unsupported(1, $"one of the {Cursor.Excerpt(name)}");
            default:
                builder.PassOver($"its section '{Cursor.Excerpt(name)}' is not read");
                return false;
        }
    }

    private static void ReadVertices(Cursor cursor, MeshBuilder builder, long dimension)
    {
        for (int vertex = 1, count = cursor.Count("the number of vertices"); vertex <= count; vertex++)
        {
            builder.AddVertex(vertex, cursor.Point(dimension: dimension));
            cursor.Integer("a reference");
        }
    }

    private static void ReadElements(Cursor cursor, MeshBuilder builder, (int Dimension, int Corners, int Nodes) shape)
    {
        for (int element = 1, count = cursor.Count("the number of elements"); element <= count; element++)
        {
            builder.AddElement(
                element,
                shape.Dimension,
                shape.Corners,
                cursor.Integers(shape.Nodes, "a vertex number")
            );
            cursor.Integer("a reference");
        }
    }
}
