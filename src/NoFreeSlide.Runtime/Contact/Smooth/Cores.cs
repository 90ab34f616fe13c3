using NoFreeSlide.Collision;
using NoFreeSlide.Model;

namespace NoFreeSlide.Contact;

/// <summary>
/// What the guard keeps apart: the cores of solids, the middle surfaces of shells, particles, and obstacles.
/// </summary>
internal sealed class Cores
{
    private readonly RefinedObstacle?[] refined;

    /// <param name="world">The bodies.</param>
    /// <param name="surfaces">Their smooth surfaces.</param>
    /// <param name="mayRefine">Whether an obstacle's mesh may be refined.</param>
    public Cores(World world, SmoothSurface[] surfaces, Predicate<PlacedBody> mayRefine)
    {
        var map = new VertexMap();
        Array.ForEach(surfaces, surface => surface.Skin.AddCore(surface.Body, map));
        SmoothSurface[] moving = [.. surfaces.Where(surface => surface.Body.Kind != BodyKind.Obstacle)];
        var tolerance =
            LawScales.MeshError
            * moving
                .Select(surface => surface.Room)
                .Where(room => room > 0)
                .DefaultIfEmpty(double.PositiveInfinity)
                .Min();

        RefinedObstacle? Refine(SmoothSurface own) =>
            own.Body.Kind == BodyKind.Obstacle
            && Math.Max(own.Proud[0], own.Curves.Sags.DefaultIfEmpty(0).Max()) > tolerance
            && !world.Scene.Contact.KeepsSeparate(own.Body.Name)
            && mayRefine(own.Body)
                ? new(own, map, tolerance, moving.Select(own.SideToward).Distinct().ToArray() is [var only] ? only : 0)
                : null;
        refined = Array.ConvertAll(surfaces, Refine);
        Mesh = new CollisionMesh(
            world,
            map,
            [.. world.Bodies.Zip(refined, (body, own) => own?.Primitives ?? Primitives.Of(body))]
        );
    }

    public CollisionMesh Mesh { get; }

    /// <summary>A body's refined mesh, if it has one.</summary>
    public RefinedObstacle? Refined(int body) => refined[body];
}
