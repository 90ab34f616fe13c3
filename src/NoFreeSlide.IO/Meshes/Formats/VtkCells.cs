namespace NoFreeSlide;

/// <summary>VTK's cell types, which its legacy and XML formats share.</summary>
internal static class VtkCells
{
    public const int PolyLine = 4;
    public const int Strip = 6;
    public const int Polygon = 7;

    /// <summary>Adds cells whose nodes lie end to end, given where each one ends.</summary>
    public static void Add(MeshBuilder builder, long[] nodes, long[] ends, long[] types)
    {
        if (
            ends.Length != types.Length
            || ends.Prepend(0).Zip(ends).Any(range => range.Second < range.First)
            || ends.LastOrDefault() != nodes.Length
        )
        {
            throw builder.Error("The cells' offsets, types and nodes do not fit each other. Export the mesh again.");
        }

        for (var cell = 0; cell < ends.Length; cell++)
        {
            Add(builder, cell, types[cell], nodes[(int)(cell == 0 ? 0 : ends[cell - 1])..(int)ends[cell]]);
        }
    }

    private static void Add(MeshBuilder builder, int cell, long type, long[] nodes)
    {
        switch (type)
        {
            case 1 or 2:
                break;
            case PolyLine:
                builder.AddPolyline(cell, nodes);
                break;
            case Strip:
                for (var first = 0; first + 2 < nodes.Length; first++)
                {
                    builder.AddPolygon(
                        cell,
                        [nodes[first + first % 2], nodes[first + 1 - first % 2], nodes[first + 2]]
                    );
                }

                break;
            case Polygon:
                builder.AddPolygon(cell, nodes);
                break;
            case 8 when nodes.Length == 4:
                builder.AddPolygon(cell, [nodes[0], nodes[1], nodes[3], nodes[2]]);
                break;
            default:
                var (dimension, corners) = type switch
                {
                    3 or 21 or 68 => (1, 2),
                    5 or 22 or 69 => (2, 3),
                    9 or 23 or 28 or 70 => (2, 4),
                    10 or 24 or 71 => (3, 4),
                    _ => throw builder.Unsupported(
                        cell,
                        type is 11 or 12 or 25 ? "a hexahedron" : $"of VTK's type {type}"
                    ),
                };
                builder.AddElement(cell, dimension, corners, nodes);
                break;
        }
    }
}
