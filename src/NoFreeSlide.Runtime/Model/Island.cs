using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;

namespace NoFreeSlide.Model;

/// <summary>
/// Bodies that are solved together while all others are held: a whole scene, or a part of it. Its arithmetic is on
/// vectors with a row for every node of the scene, and touches only its own rows.
/// </summary>
internal sealed class Island
{
    private readonly bool isWhole;

    /// <param name="world">The scene.</param>
    /// <param name="bodies">In the scene's order.</param>
    /// <param name="freeVertices">Their free nodes, in the order of a matrix's rows.</param>
    /// <param name="pieces">Their rigid pieces.</param>
    public Island(World world, PlacedBody[] bodies, int[] freeVertices, RigidPiece[] pieces)
    {
        (Bodies, FreeVertices, Pieces, isWhole) = (bodies, freeVertices, pieces, bodies.Length == world.Bodies.Length);
        Nodes = [.. bodies.SelectMany(body => body.Nodes).Order()];
        Vertices = Array.FindAll(Nodes, node => node < world.VertexCount);
        Multipliers = Array.FindAll(Nodes, node => world.Extra.KindOf(node) == NodeKind.Multiplier);
        Movers = Array.FindAll(freeVertices, node => world.Extra.KindOf(node) != NodeKind.Multiplier);
    }

    public PlacedBody[] Bodies { get; }

    /// <summary>All of theirs, held or free.</summary>
    public int[] Nodes { get; }

    /// <summary>Those among them that belong to meshes.</summary>
    public int[] Vertices { get; }

    /// <inheritdoc cref="World.FreeVertices"/>
    public int[] FreeVertices { get; }

    /// <inheritdoc cref="World.Multipliers"/>
    public int[] Multipliers { get; }

    /// <inheritdoc cref="World.Movers"/>
    public int[] Movers { get; }

    public RigidPiece[] Pieces { get; }

    public void Clear(Vector3[] vector)
    {
        if (isWhole)
        {
            Array.Clear(vector);
            return;
        }

        foreach (var node in Nodes)
        {
            vector[node] = default;
        }
    }

    public void Copy(Vector3[] from, Vector3[] into)
    {
        if (isWhole)
        {
            from.CopyTo(into, 0);
            return;
        }

        foreach (var node in Nodes)
        {
            into[node] = from[node];
        }
    }

    public void AddScaled(Vector3[] sum, double scale, Vector3[] vector)
    {
        foreach (var node in Nodes)
        {
            sum[node] += scale * vector[node];
        }
    }

    public void Scale(double scale, Vector3[] vector, Vector3[] result)
    {
        foreach (var node in Nodes)
        {
            result[node] = scale * vector[node];
        }
    }

    public double Dot(Vector3[] first, Vector3[] second)
    {
        var sum = 0.0;
        foreach (var node in Nodes)
        {
            sum += first[node].Dot(second[node]);
        }

        return sum;
    }

    /// <inheritdoc cref="Vectors.Longest"/>
    public double Longest(Vector3[] vector)
    {
        var longest = 0.0;
        foreach (var node in Nodes)
        {
            longest = Math.Max(longest, vector[node].SquaredLength);
        }

        return Math.Sqrt(longest);
    }

    /// <summary>Lets the pieces note their directions at the positions for which a matrix is made.</summary>
    public void Pose(Vector3[] positions)
    {
        foreach (var piece in Pieces)
        {
            piece.Pose = piece.Frame.Pose(positions.AsSpan(piece.Frame.First + 1));
        }
    }

    /// <inheritdoc cref="RigidPiece.Spread"/>
    public void Spread(Vector3[] vector)
    {
        foreach (var piece in Pieces)
        {
            piece.Spread(piece.Nodes, vector);
        }
    }

    /// <inheritdoc cref="RigidPiece.Gather"/>
    public void Gather(Vector3[] forces)
    {
        foreach (var piece in Pieces)
        {
            piece.Gather(piece.Nodes, forces);
        }
    }

    /// <summary>The same, and then drops what rigidity bears, so that each piece is left with its net force and moment.</summary>
    public void KeepNet(Vector3[] positions, Vector3[] forces)
    {
        foreach (var piece in Pieces)
        {
            piece.Gather(piece.Nodes, forces);
            var (frame, first) = (piece.Frame, piece.Frame.First + 1);
            var turning = frame.Turning(frame.Pose(positions.AsSpan(first)), frame.Columns(forces.AsSpan(first)));
            piece.SetDirections(piece.Nodes, turning, forces);
        }
    }
}
