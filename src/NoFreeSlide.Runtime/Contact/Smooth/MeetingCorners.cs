namespace NoFreeSlide.Contact;

/// <summary>Finds the creases that a corner or another crease slides over; see <see cref="CornerMeeting"/>.</summary>
internal static class MeetingCorners
{
    /// <summary>
    /// Gives some faces the creases that they have to the points of a feature. Those slopes have no derivative, since a turn
    /// moves the surface through them by under a hundredth of what it moves a face's far end.
    /// </summary>
    public static void Round(in NearFeature feature, SurfacePair pair, Span<NearFace> faces, Vector3[] positions)
    {
        foreach (ref var face in faces)
        {
            var lines = face.Use.Creases;
            for (var index = 0; index < lines.Length; index++)
            {
                var slope = CornerMeeting.slope(LeastTurn(feature, pair, face, lines[index], positions));
                if (slope < lines[index].Slope)
                {
                    face.Use = ElementUse.Flattened(face.Use, index, slope);
                }
            }
        }
    }

    private static double LeastTurn(
        in NearFeature feature,
        SurfacePair pair,
        in NearFace face,
        CreaseLine line,
        Vector3[] positions
    )
    {
        var (topology, body, least) = (pair.Source.Topology, pair.Source.Body, double.PositiveInfinity);
        var isVertex = feature.Feature == Feature.Vertex;
        ReadOnlySpan<int> ends = isVertex ? [feature.Index] : topology.Creases[feature.Index].Vertices;
        var (start, end) = (positions[body.FirstVertex + ends[0]], positions[body.FirstVertex + ends[^1]]);
        if (!CornerMeeting.isNear(pair.Layer.Rounding, line, face.Frame.Coordinates(start), face.Frame.Coordinates(end)))
        {
            return least;
        }

        var (normal, outward) = (face.Side * face.Frame.Normal, CornerMeeting.outward(in face.Frame, line));
        foreach (var index in isVertex ? topology.CreasesAt[feature.Index] : (ReadOnlySpan<int>)[feature.Index])
        {
            var crease = topology.Creases[index];
            var edge = positions[body.FirstVertex + crease.Vertices[^1]] - positions[body.FirstVertex + crease.Vertices[0]];
            var along = topology.Size == 3 ? edge.Normalised : Vector3.Axis(2);
            foreach (var own in crease.Faces)
            {
                var away = Vector3.Zero;
                foreach (var corner in body.Surface.Face(own))
                {
                    away += positions[corner] - start;
                }

                least = Math.Min(least, CornerMeeting.turn(normal, outward, along, away));
            }
        }

        return least;
    }
}
