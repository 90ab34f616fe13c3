using Microsoft.FSharp.Core;
using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Scenes;

namespace NoFreeSlide.Model;

/// <summary>A scene's rigid bodies and joints: their nodes, and the terms that constrain them.</summary>
internal sealed class Mechanism
{
    /// <summary>A region that is narrower than this share of its length counts as a line, about which it could spin.</summary>
    private const double Line = 1e-6;

    private readonly int dimension;
    private readonly ExtraNodes nodes;

    // Each node of a joint's region, with the frame that it is held to and its multiplier.
    private readonly List<(int Node, RigidFrame Frame, int Multiplier)> gripped = [];

    // By piece, how far it reaches from its centre, and its body.
    private readonly List<(double Reach, PlacedBody Body)> extents = [];

    /// <summary>Adds their nodes to some others.</summary>
    public Mechanism(
        Scene scene,
        IReadOnlyDictionary<string, PlacedBody> bodies,
        ExtraNodes nodes,
        TimeFunctions functions
    )
    {
        (dimension, this.nodes) = (scene.Dimension, nodes);
        foreach (var body in scene.Bodies.Where(body => body.Kind == BodyKind.Rigid).Select(body => bodies[body.Name]))
        {
            body.Piece = AddPiece(
                body,
                body.Centre,
                body.Shape.Directions(dimension),
                body.Mesh.Points,
                isRegion: false
            );
        }

        // Joints that name the same region hold one piece.
        var regions = new Dictionary<JointEnd, RigidFrame>();
        JointSide Side(JointEnd end, string key) =>
            new(
                bodies[end.Body],
                end.Region is null ? bodies[end.Body].Piece!.Frame
                    : regions.TryGetValue(end, out var known) ? known
                    : regions[end] = Grip(bodies[end.Body], end.Region, key)
            );
        Joints =
        [
            .. from joint in scene.Joints
            let sides = joint.Bodies.Select((end, place) => Side(end, $"joints.{joint.Name}.bodies.{place}"))
            select new PlacedJoint(joint, [.. sides], nodes, functions),
        ];
    }

    /// <summary>The rigid bodies, and then the joints' regions, which have no followers.</summary>
    public List<RigidPiece> Pieces { get; } = [];

    public PlacedJoint[] Joints { get; }

    /// <summary>The nodes of deformable bodies that joints hold.</summary>
    public IEnumerable<int> Gripped => gripped.Select(own => own.Node);

    /// <summary>Their constraints, once the bodies have been parted.</summary>
    public IEnumerable<EnergyTerm> Terms(World world)
    {
        var grips = new LinearConstraints("joints");
        foreach (var (node, frame, multiplier) in gripped)
        {
            var (own, rest) = (FSharpOption<RigidFrame>.Some(frame), world.Rest[node]);
            var held =
                nodes.KindOf(node) == NodeKind.Point ? LinearVector.Moving(own, rest) : LinearVector.Turning(own, rest);
            grips.Add(LinearVector.OfNode(node).Minus(held).Parts, multiplier);
        }

        var rigidity = new Rigidity(
            [.. Pieces.Select(piece => piece.Frame)],
            [
                .. extents.Select(own =>
                    own.Body.Piece is null
                        ? RigidScales.MostTurn
                        : RigidScales.mostTurn(own.Reach, own.Body.Surface.MeanEdge)
                ),
            ]
        );
        EnergyTerm[] all =
        [
            rigidity,
            .. Joints.Select(joint => joint.Term),
            .. Joints.SelectMany(joint => joint.Limits(world.Clock)),
            grips,
        ];
        return all.Where(term => term.Count > 0);
    }

    /// <summary>
    /// Says that the constraint of some multiplier cannot be met, and names the drives and limits in its linkage.
    /// </summary>
    public string Conflict(int multiplier)
    {
        HashSet<PlacedBody> linked = [nodes[multiplier].Body];
        for (var count = 0; count < linked.Count;)
        {
            count = linked.Count;
            linked.UnionWith([
                .. Joints.Where(joint => linked.Overlaps(joint.Bodies)).SelectMany(joint => joint.Bodies),
            ]);
        }

        string[] causes =
        [
            .. from joint in Joints
            where linked.Overlaps(joint.Bodies)
            from cause in new[]
            {
                joint.Description.Position is null ? null : "drive",
                joint.Description.Limits is null ? null : "limits",
            }
            where cause is not null
            select $"the {cause} of '{joint.Description.Name}'",
        ];
        return causes.Length > 1
            ? $"{string.Join(", ", causes[..^1])} and {causes[^1]} contradict each other. Give one a load in place of its position, or make them agree"
            : $"no position satisfies {nodes[multiplier].Name}{(causes is [var only] ? $" with {only}" : "")}. Check what else holds its bodies";
    }

    private RigidPiece AddPiece(PlacedBody body, Vector3 centre, Matrix3 directions, Vector3[] points, bool isRegion)
    {
        var (name, mass) = ($"the frame of '{body.Name}'", isRegion ? 0 : body.Mass);
        var first = nodes.Add(new ExtraNode(NodeKind.Point, body, centre, name) { Mass = mass });
        for (var axis = 0; axis < dimension; axis++)
        {
            nodes.Add(new ExtraNode(NodeKind.Direction, body, directions.Column(axis), name) { Mass = mass });
        }

        nodes.Add(new ExtraNode(NodeKind.Multiplier, body, default, name));
        nodes.Add(new ExtraNode(NodeKind.Multiplier, body, default, name));
        var frame = new RigidFrame(dimension, first, centre, directions);
        Vector3[] weights = isRegion ? [] : [.. points.Select(point => frame.WeightsOf(point - centre))];
        Pieces.Add(new RigidPiece(frame, body.FirstVertex, weights));
        extents.Add((points.Max(point => (point - centre).Length), body));
        return Pieces[^1];
    }

    /// <summary>A region's vertices, and a rod's directors between them, keep their masses, and are held to a frame that has none.</summary>
    private RigidFrame Grip(PlacedBody body, Region region, string key)
    {
        int[] vertices = [.. body.Regions.VerticesIn(region, key).Select(body.VertexOf).Distinct()];
        var points = Array.ConvertAll(vertices, vertex => body.Mesh.Points[vertex - body.FirstVertex]);
        var along = points.Select(point => point - points[0]).MaxBy(arm => arm.SquaredLength);
        var across = points.Max(point => (point - points[0]).Cross(along).Length);
        var directors = body.Rod?.DirectorsHeldBy(vertices, Support.AllAxes);
        var lack =
            along.SquaredLength == 0 ? "only one vertex"
            : directors is [] ? "no whole segment"
            : directors is null && dimension == 3 && across <= Line * along.SquaredLength ? "only vertices on one line"
            : null;
        if (lack is not null)
        {
            throw new InputException(key, $"The region holds {lack}, so it could spin in the joint. Widen it.");
        }

        var centre = points.Aggregate((sum, point) => sum + point) / points.Length;
        var frame = AddPiece(
            body,
            centre,
            Matrix3.Diagonal(Box.Around(points).Diagonal / 2),
            points,
            isRegion: true
        ).Frame;
        var name = $"the region {key}";
        gripped.AddRange(
            from node in vertices.Concat(directors ?? [])
            select (node, frame, nodes.Add(new ExtraNode(NodeKind.Multiplier, body, default, name)))
        );
        return frame;
    }
}
