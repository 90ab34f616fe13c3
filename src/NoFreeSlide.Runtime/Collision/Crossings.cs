namespace NoFreeSlide;

/// <summary>Finds edges that pass through faces.</summary>
internal static class Crossings
{
    /// <summary>For each crossing, a vertex of the edge and the body of the face.</summary>
    public static List<(int Vertex, PlacedBody Other)> Find(World world, BodyTrees[] bodies, Vector3[] positions)
    {
        var found = new List<(int, PlacedBody)>();
        var overlaps = new Overlaps();
        Span<Vector3> buffer = stackalloc Vector3[5];
        foreach (var body in bodies)
        {
            body.Edges.Refit(positions, [], 0);
            body.Faces.Refit(positions, [], 0);
        }

        foreach (
            var (one, other) in BodyTrees
                .Pairs(world, bodies)
                .SelectMany(pair => new[] { pair, (pair.Second, pair.First) }.Distinct())
        )
        {
            overlaps.Find(one.Edges, other.Faces);
            for (var group = 0; group < overlaps.Count; group++)
            {
                var edge = one.Edges.Vertices(overlaps.Item(group));
                Stencils.Gather(edge, positions, buffer);
                foreach (var partner in overlaps.Partners(group))
                {
                    var face = other.Faces.Vertices(partner);
                    Stencils.Gather(face, positions, buffer[2..]);
                    if (!PrimitivePair.ShareVertex(edge, face) && Sweep.crosses(buffer[..(2 + face.Length)]))
                    {
                        found.Add((edge[0], other.Body));
                    }
                }
            }
        }

        return found;
    }
}
