using NoFreeSlide.Collision;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>The paper's contact: the vertices of one body against the IMLS or robust IMLS field of another.</summary>
internal sealed class FieldModel : PenaltyModel
{
    private readonly SampledSurfaces surfaces;
    private readonly FieldContact term;

    public FieldModel(ContactScene scene, Field field)
        : base(scene, surface => new BoundingVolumeHierarchy(surface.Vertices, 1, scene.World.Rest))
    {
        Settings = Settings with { Radius = Settings.Radius ?? ContactScales.SupportRadius };
        surfaces = new SampledSurfaces(World, field, Settings.Radius.Value);
        term = new FieldContact(field, Barrier, surfaces.Fans, surfaces.Radii, Distance);
        Terms = [term];
        Start();
    }

    protected override void Refit(PlacedBody target, BoundingVolumeHierarchy tree, Vector3[] positions, Vector3[] step)
    {
        surfaces.Invalidate();
        tree.Refit(positions, step, 0, surfaces.Radii);
    }

    protected override (int Centre, Vector3 Normal, double Radius) Disc(
        PlacedBody target,
        int item,
        Vector3[] positions
    )
    {
        var sample = target.Surface.Vertices[item];
        return (sample, surfaces.Normal(sample, positions), SampleDisc.RadiusInEdges * surfaces.LongestEdges[sample]);
    }

    protected override double Test(
        int query,
        double side,
        PlacedBody target,
        ReadOnlySpan<int> candidates,
        Vector3[] positions
    )
    {
        var nearest = surfaces.Gather(positions[query], candidates, target.Surface.Vertices, positions);
        if (nearest < 0)
        {
            return 0;
        }

        if (side == 0)
        {
            side = ContactScales.side(
                Distance,
                surfaces.NormalAt(nearest, Accepted).Dot(Accepted[query] - Accepted[nearest])
            );
        }

        var gap = side * surfaces.Height;
        if (gap < Distance)
        {
            term.Add(query, surfaces.Found, side);
            CountContact(gap);

            // Where the field fades, its depth means little.
            if (surfaces.Coverage >= FieldEnergy.FullCoverage)
            {
                Watch(gap, surfaces.Radii[nearest], query, target, nearest);
            }
        }

        return side;
    }
}
