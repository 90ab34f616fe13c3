using Microsoft.FSharp.Core;
using NoFreeSlide.Scenes;

namespace NoFreeSlide.Model;

/// <summary>A joint with its nodes, and the terms that hold it.</summary>
internal sealed class PlacedJoint
{
    private readonly JointSide[] sides;

    // The node of its limits' multiplier, or −1.
    private readonly int stop = -1;

    public PlacedJoint(Joint joint, JointSide[] sides, ExtraNodes nodes, TimeFunctions functions)
    {
        (Description, this.sides, Host) = (joint, sides, sides.Select(side => side.Body).MinBy(body => body.Scale)!);
        var (at, axis) = (joint.At ?? First.RestCentre, (joint.Axis ?? Vector3.Axis(2)).Normalised);
        Unit = joint.Kind == JointKind.Hinge ? Host.Scale : 1;
        Vector3 Launch(PlacedBody body) => joint.Kind == JointKind.Hinge ? body.Spin : body.LaunchAt(at);
        var apart = Launch(sides[0].Body) - (sides is [_, var other] ? Launch(other.Body) : default);
        int Multiplier() => nodes.Add(new ExtraNode(NodeKind.Multiplier, Host, default, Title));
        var coordinate = new ExtraNode(NodeKind.Scalar, Host, default, Title)
        {
            Rate = Unit * apart.Dot(axis) * Vector3.Axis(0),
            Drive = joint.Position is { } text
                ? (
                    new Motion(default, default, default, [functions.Of(text, readsPlace: false, $"{Key}.position")])
                    {
                        Gain = Unit,
                    },
                    $"{Key}.position"
                )
                : null,
        };
        Place = new JointPlace(
            joint.Kind,
            at,
            axis,
            Host.Scale,
            Multiplier(),
            joint.Kind == JointKind.Ball ? -1 : Multiplier(),
            joint.HasCoordinate ? nodes.Add(coordinate) : -1
        );
        stop = joint.Limits is null ? -1 : Multiplier();
        Load = joint.Load is { } given ? functions.Of(given, readsPlace: false, $"{Key}.load") : null;
        Term = new JointTerm(
            Place,
            First,
            sides is [_, var second] ? FSharpOption<RigidFrame>.Some(second.Frame) : null
        );
    }

    public Joint Description { get; }

    public string Key => $"joints.{Description.Name}";

    /// <summary>The smaller of its bodies, whose tolerance it has.</summary>
    public PlacedBody Host { get; }

    public JointPlace Place { get; }

    /// <summary>The length by which its coordinate's node moves for each radian or metre.</summary>
    public double Unit { get; }

    public JointTerm Term { get; }

    /// <summary>The one that is given, if any.</summary>
    public TimeFunction? Load { get; }

    public RigidFrame First => sides[0].Frame;

    /// <summary>The bodies that it joins.</summary>
    public IEnumerable<PlacedBody> Bodies => sides.Select(side => side.Body);

    /// <summary>The nodes of its multipliers.</summary>
    public IEnumerable<int> Multipliers => new[] { Place.Force, Place.Moment, stop }.Where(node => node >= 0);

    private string Title => $"the joint '{Description.Name}'";

    /// <summary>Its limits, as places of its coordinate's node.</summary>
    private double[] Bounds =>
        Description.Limits is var (least, greatest)
            ? Array.ConvertAll([least, greatest], bound =>
                Unit * (Description.Kind == JointKind.Hinge ? double.DegreesToRadians(bound) : bound)
            )
            : [];

    /// <summary>Any ρ gives the same solution. That of its host's inertia lets a step pass a limit by little.</summary>
    public IEnumerable<EnergyTerm> Limits(Clock clock) =>
        Bounds is [var least, var greatest]
            ? [new JointLimits(Place.Coordinate, stop, least, greatest, Host.Mass / Math.Pow(clock.Stages[0].Step, 2))]
            : [];

    /// <summary>Whether a step that it began in motion has ended with it at a limit, as exactly as joints hold.</summary>
    public bool IsStopped(Vector3[] startVelocities, Vector3[] end, double step)
    {
        var exactly = RigidScales.Violation * Host.Scale;
        return Bounds.Any(bound => Math.Abs(end[Place.Coordinate].X - bound) <= exactly)
            && Math.Abs(startVelocities[Place.Coordinate].X) * step > exactly;
    }
}

/// <summary>A body, and the frame by which a joint holds it.</summary>
internal sealed record JointSide(PlacedBody Body, RigidFrame Frame);
