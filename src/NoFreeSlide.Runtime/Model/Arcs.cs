namespace NoFreeSlide.Model;

/// <summary>Puts the moves of stiff parts that can turn freely on their arcs; see <see cref="RigidTurn"/>.</summary>
internal sealed class Arcs(World world)
{
    // By body, the connected parts without Dirichlet vertices, each with its modulus times its volume.
    private readonly (int[] Vertices, double Stiffness)[][] parts = Array.ConvertAll(world.Bodies, body =>
        (
            from part in body.IsElastic && body.Rod is null ? body.Parts : []
            where part.All(world.IsFree)
            select (part, body.Young * part.Sum(vertex => world.Masses[vertex]) / body.Description.Material.Density)
        ).ToArray()
    );

    /// <summary>Puts the rigid pieces of a move on their arcs, and says whether that has changed it much.</summary>
    public bool KeepRigid(Vector3[] positions, Vector3[] move)
    {
        var hasTurned = false;
        foreach (var piece in world.Awake.Pieces)
        {
            var (frame, first) = (piece.Frame, piece.Frame.First + 1);
            var (pose, change) = (frame.Pose(positions.AsSpan(first)), frame.Columns(move.AsSpan(first)));
            hasTurned |= frame.Spin(pose, change).Length > RigidScales.StraightTurn;
            piece.SetDirections(piece.Nodes, frame.OnArc(pose, change), move);
            piece.Spread(piece.Nodes, move);
        }

        return hasTurned;
    }

    /// <summary>Rewrites a move in a solve with the inertia 1/h², or 0, and says whether it has changed.</summary>
    public bool Bend(Vector3[] positions, Vector3[] move, double inertia)
    {
        var hasTurned = false;
        foreach (var body in world.Awake.Bodies)
        {
            foreach (var (vertices, stiffness) in parts[world.IndexOf(body)])
            {
                hasTurned |=
                    !IsHeld(vertices)
                    && RigidTurn.straighten(vertices, world.Masses, stiffness / inertia, positions, move);
            }
        }

        return hasTurned;
    }

    private bool IsHeld(int[] vertices)
    {
        foreach (var vertex in world.Dirichlet.Masked.Length > 0 ? vertices : [])
        {
            if (world.Dirichlet.HeldAxes(vertex) != 0)
            {
                return true;
            }
        }

        return false;
    }
}
