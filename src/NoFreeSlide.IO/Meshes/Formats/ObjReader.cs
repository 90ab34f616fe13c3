namespace NoFreeSlide;

/// <summary>Reads the vertices, faces and polylines of a Wavefront OBJ file. A flat one may leave z out.</summary>
internal static class ObjReader
{
    public static void Read(Cursor cursor, MeshBuilder builder)
    {
        var (faces, lines, isFlat) = (0, 0, false);
        while (!cursor.AtEnd)
        {
            switch (cursor.Keyword("a keyword"))
            {
                case "v":
                    var point = cursor.Point(dimension: 2);
                    isFlat = builder.VertexCount == 0 ? cursor.AtLineEnd : isFlat;
                    builder.AddVertex(
                        builder.VertexCount + 1,
                        cursor.AtLineEnd != isFlat
                            ? throw cursor.Error(
                                $"The first vertex has {(isFlat ? 2 : 3)} coordinates, and this one has not. Give all the same number."
                            )
                            : new Vector3(point.X, point.Y, isFlat ? 0 : cursor.Number("a z coordinate"))
                    );
                    break;
                case "curv" or "curv2" or "surf":
                    builder.PassOver("its free-form curves and surfaces are not read");
                    break;
                case "f" or "fo":
                    builder.AddPolygon(++faces, ReadCorners(cursor, builder));
                    break;
                case "l":
                    builder.AddPolyline(++lines, ReadCorners(cursor, builder));
                    break;
            }

            cursor.SkipLine();
        }
    }

    /// <summary>Each corner is vertex/texture/normal. A negative vertex counts back from the last one read.</summary>
    private static long[] ReadCorners(Cursor cursor, MeshBuilder builder)
    {
        var corners = new List<long>();
        while (!cursor.AtLineEnd)
        {
            var token = cursor.Token("a corner");
            if (token.SequenceEqual("\\"u8))
            {
                token = cursor.Token("the rest of a continued line");
            }

            var slash = token.IndexOf((byte)'/');
            var vertex = cursor.ParseInteger(slash < 0 ? token : token[..slash], "a vertex number");
            corners.Add(vertex < 0 ? builder.VertexCount + 1 + vertex : vertex);
        }

        return [.. corners];
    }
}
