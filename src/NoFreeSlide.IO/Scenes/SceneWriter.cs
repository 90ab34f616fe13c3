using System.Text.Json;
using System.Text.Json.Nodes;

namespace NoFreeSlide;

/// <summary>Writes a scene as the JSON that <see cref="SceneReader"/> reads.</summary>
internal sealed class SceneWriter(Scene scene, Func<Mesh, JsonNode>? describeMesh = null)
{
    public JsonObject Write() =>
        new()
        {
            ["version"] = SceneReader.Version,
            ["dimension"] = scene.Dimension,
            ["time"] = scene.Time is { } time ? new JsonObject { ["step"] = time.Step, ["end"] = time.End } : null,
            ["gravity"] = Vector(scene.Gravity),
            ["contact"] = Contact(scene.Contact),
            ["solver"] = new JsonObject
            {
                ["tolerance"] = scene.Solver.Tolerance,
                ["maxIterations"] = scene.Solver.MaxIterations,
                ["linear"] = scene.Solver.Linear,
            },
            ["output"] = new JsonObject { ["every"] = scene.OutputEvery },
            ["bodies"] = List(scene.Bodies, Body),
            ["springs"] = List(scene.Springs, spring => new JsonObject
            {
                ["from"] = End(spring.From),
                ["to"] = End(spring.To),
                ["stiffness"] = spring.Stiffness,
                ["length"] = spring.Length,
            }),
            ["terms"] = scene.Terms.Count > 0 ? List(scene.Terms, Term) : null,
        };

    private static JsonObject Term(SceneTerm term)
    {
        var keys = JsonNode.Parse(term.Keys)!.AsObject();
        keys.Insert(0, "name", term.Name);
        return keys;
    }

    private static JsonObject End(SpringEnd end) => new() { ["body"] = end.Body, ["vertex"] = end.Vertex };

    private static JsonArray List<TItem>(IEnumerable<TItem> items, Func<TItem, JsonNode?> write) =>
        [.. items.Select(write)];

    private static JsonObject Contact(ContactSettings contact) =>
        new()
        {
            ["model"] = contact.Model,
            ["distance"] = contact.Distance,
            ["stiffness"] = contact.Stiffness,
            ["radius"] = contact.Radius,
            ["friction"] = contact.Friction,
            ["creep"] = contact.GivenCreep,
            ["barrier"] = contact.BarrierEnergy is { } energy
                ? new JsonObject { ["energy"] = energy }
                : contact.Barrier,
            ["twoWay"] = contact.TwoWay,
            ["pairs"] = List(contact.Pairs, pair => new JsonObject
            {
                ["bodies"] = new JsonArray(pair.First, pair.Second),
                ["tested"] = pair.Tested,
                ["friction"] = pair.Friction,
                ["distance"] = pair.Distance,
                ["stiffness"] = pair.Stiffness,
            }),
        };

    private JsonArray Vector(Vector3 vector) => OutputFile.Json(vector, scene.Dimension);

    private JsonObject Body(Body body) =>
        new()
        {
            ["name"] = body.Name,
            ["kind"] = SceneReader.NameOf(body.Kind),
            ["mesh"] = describeMesh?.Invoke(body.Mesh) ?? Mesh(body.Mesh),
            ["scale"] = Vector(body.Scale),
            ["rotate"] = scene.Dimension == 3 ? Vector(body.Rotate) : body.Rotate.Z,
            ["translate"] = Vector(body.Translate),
            ["material"] = new JsonObject
            {
                ["model"] = body.Material.Energy is null ? body.Material.Model.Name : null,
                ["energy"] = body.Material.Energy,
                ["parameters"] =
                    body.Material.Parameters.Count > 0
                        ? JsonSerializer.SerializeToNode(body.Material.Parameters)
                        : null,
                ["young"] = body.Material.Young,
                ["poisson"] = body.Material.Poisson,
                ["density"] = body.Material.Density,
                ["thickness"] = body.Kind == BodyKind.Shell ? body.Material.Thickness : null,
            },
            ["mass"] = body.Kind == BodyKind.Particles ? body.Mass : null,
            ["velocity"] = Vector(body.Velocity),
            ["acceleration"] = Vector(body.Acceleration),
            ["fixed"] = List(body.Fixed, region => new JsonObject
            {
                ["group"] = region.Group,
                ["min"] = region.Group is null ? Vector(region.Min) : null,
                ["max"] = region.Group is null ? Vector(region.Max) : null,
                ["velocity"] = Vector(region.Velocity),
            }),
        };

    private JsonNode? Mesh(Mesh mesh) =>
        mesh.File is { } file ? file
        : mesh.Shape is { } shape ? JsonNode.Parse(shape)
        : new JsonObject
        {
            ["vertices"] = List(mesh.Points, Vector),
            ["cells"] = List(mesh.Indices.Chunk(mesh.Corners), cell => List(cell, index => index)),
        };
}
