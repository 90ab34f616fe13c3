using NoFreeSlide.Foundation;

namespace NoFreeSlide;

/// <summary>Reads STL, as text or binary. It lists each triangle's corners anew, so equal ones are welded.</summary>
internal sealed class StlReader(Cursor cursor, MeshBuilder builder)
{
    private const int HeaderBytes = 80;
    private const int FacetBytes = 50;

    /// <summary>Corners this close, as a share of the whole, differ by the rounding of single precision.</summary>
    private const double WeldDistance = 3e-7;

    private readonly List<Vector3> corners = [];

    public void Read()
    {
        // Some programs start a binary file with "solid" too. Text never holds a zero byte.
        if (cursor.Bytes.Contains((byte)0))
        {
            ReadBinary();
        }
        else
        {
            ReadText();
        }

        var vertices = Weld();
        for (var facet = 0; facet < vertices.Length / 3; facet++)
        {
            builder.AddPolygon(facet + 1, vertices[(3 * facet)..(3 * facet + 3)]);
        }
    }

    private void ReadBinary()
    {
        cursor.IsBinary = true;
        cursor.Take(HeaderBytes, "the header");
        var facets = cursor.Count("the number of triangles", NumberType.Int32);
        for (var facet = 0; facet < facets; facet++)
        {
            cursor.SkipNumbers(3, NumberType.Float32);
            corners.AddRange([
                cursor.Point(NumberType.Float32),
                cursor.Point(NumberType.Float32),
                cursor.Point(NumberType.Float32),
            ]);
            cursor.Take(2, "a triangle's attributes");
        }

        if (cursor.Bytes.Length >= HeaderBytes + 4 + FacetBytes * (facets + 1L))
        {
            cursor.ExpectEnd();
        }
    }

    private void ReadText()
    {
        while (!cursor.AtEnd)
        {
            cursor.Expect("solid");
            cursor.SkipLine();
            for (string word; (word = cursor.Keyword("'facet' or 'endsolid'")) != "endsolid";)
            {
                ReadFacet(word);
            }

            cursor.SkipLine();
        }
    }

    private void ReadFacet(string first)
    {
        if (first != "facet")
        {
            throw cursor.Unexpected("'facet' or 'endsolid'", first);
        }

        cursor.Expect("normal");
        cursor.SkipNumbers(3, NumberType.Float32);
        cursor.Expect("outer");
        cursor.Expect("loop");
        for (var corner = 0; corner < 3; corner++)
        {
            cursor.Expect("vertex");
            corners.Add(cursor.Point());
        }

        cursor.Expect("endloop");
        cursor.Expect("endfacet");
    }

    /// <summary>
    /// Each corner's vertex: the one in its cell of a fine grid or in a cell next to it, or else a new one.
    /// </summary>
    private long[] Weld()
    {
        var bounds = Box.Around([.. corners.DefaultIfEmpty()]);
        var width = Math.Max(WeldDistance * bounds.Diagonal, double.Epsilon);
        var known = new Dictionary<(long, long, long), long>();
        long VertexOf(Vector3 corner)
        {
            var at = (corner - bounds.Min) / width;
            for (var near = 0; near < 27; near++)
            {
                if (
                    known.TryGetValue(
                        (
                            (long)at.X + (near + 1) % 3 - 1,
                            (long)at.Y + (near / 3 + 1) % 3 - 1,
                            (long)at.Z + (near / 9 + 1) % 3 - 1
                        ),
                        out var vertex
                    )
                )
                {
                    return vertex;
                }
            }

            builder.AddVertex(known.Count, corner);
            return known[((long)at.X, (long)at.Y, (long)at.Z)] = known.Count;
        }

        return [.. corners.Select(VertexOf)];
    }
}
