using System.Text.Json;
using System.Text.Json.Nodes;

namespace NoFreeSlide;

/// <summary>Reads a body's <c>mesh</c>: a file, a generated shape, or vertices and cells.</summary>
internal sealed class MeshSection(Node node, int dimension)
{
    // The shape's keys as they were used, defaults included.
    private readonly JsonObject filled = [];

    /// <summary>A surface that is to be a solid is filled.</summary>
    public Mesh Read(string folder, BodyKind kind, bool mends, ICollection<string> notices)
    {
        var (mesh, done) = (Read(folder, notices), new List<string>());
        mesh = (kind, dimension, mesh.Corners) is (BodyKind.Solid, 3, 3)
            ? Blame(() => Filling.Fill(mesh, mends, done))
            : mesh;
        done.ForEach(notice => notices.Add($"{node.Key}: {notice}"));
        return mesh;
    }

    private Mesh Read(string folder, ICollection<string> notices)
    {
        if (node.Kind == JsonValueKind.String)
        {
            // A scene saved on Windows may separate folders with backslashes.
            var path = Path.Combine(folder, node.Text().Replace('\\', '/'));
            var (mesh, mended) = Blame(() => MeshFile.Read(path));
            foreach (var notice in mended)
            {
                notices.Add($"{path}: {notice}");
            }

            return mesh;
        }

        if (node.Kind != JsonValueKind.Object || (node["shape"] is null && node["vertices"] is null))
        {
            node.Object("shape", "vertices", "cells", "size", "radius");
            throw node.Error("Give a file name, a 'shape', or 'vertices' and 'cells'.");
        }

        return node["shape"] is { } shape ? Generate(shape) : Inline();
    }

    private Mesh Inline()
    {
        node.Object("vertices", "cells");
        var vertices = Array.ConvertAll(node.Required("vertices").Array(), vertex => vertex.Vector(dimension));
        var cells = Array.ConvertAll(node["cells"]?.Array() ?? [], cell =>
            Array.ConvertAll(cell.Array(), index => index.Integer())
        );
        return Blame(() => new Mesh(vertices, cells));
    }

    private Mesh Generate(Node shape)
    {
        var name = shape.Choice(
            dimension == 3 ? ["plane", "box", "sphere", "torus"] : ["plane", "box", "sphere", "arc"]
        );
        filled["shape"] = name;
        var make = name switch
        {
            "plane" => Plane(),
            "box" => Box(),
            "sphere" => Sphere(),
            "torus" => Torus(),
            _ => Arc(),
        };
        node.Object([.. filled.Select(member => member.Key)]);
        var mesh = Blame(make);
        mesh.Shape = filled.ToJsonString();
        return mesh;
    }

    private Func<Mesh> Plane()
    {
        var size = Numbers("size", [.. Enumerable.Repeat(1.0, dimension - 1)]);
        var cells = Counts("cells", [.. Enumerable.Repeat(10, dimension - 1)]);
        var (jitter, seed) = (Numbers("jitter", 0)[0], Counts("seed", 0)[0]);
        return dimension == 3
            ? () => Shapes.Plane(size[0], size[1], cells[0], cells[1], jitter, seed)
            : () => Shapes.Line(size[0], cells[0], jitter, seed);
    }

    private Func<Mesh> Box()
    {
        var size = Numbers("size", [.. Enumerable.Repeat(1.0, dimension)]);
        var cells = Counts("cells", [.. Enumerable.Repeat(4, dimension)]);
        return dimension == 3
            ? () => Shapes.Box(new Vector3(size[0], size[1], size[2]), cells[0], cells[1], cells[2])
            : () => Shapes.Rectangle(size[0], size[1], cells[0], cells[1]);
    }

    private Func<Mesh> Sphere()
    {
        var (radius, cells) = (Numbers("radius", 0.5)[0], Counts("cells", 8)[0]);
        return () => dimension == 3 ? Shapes.Sphere(radius, cells) : Shapes.Disc(radius, cells);
    }

    private Func<Mesh> Torus()
    {
        var radius = Numbers("radius", 0.5)[0];
        var (tube, cells) = (Numbers("tubeRadius", 0.3 * radius)[0], Counts("cells", 32, 4));
        return () => Shapes.Torus(radius, tube, cells[0], cells[1]);
    }

    private Func<Mesh> Arc()
    {
        var (radius, angles, cells) = (Numbers("radius", 1)[0], Numbers("angles", 0, 90), Counts("cells", 16)[0]);
        return () => Shapes.Arc(radius, angles[0], angles[1], cells);
    }

    private double[] Numbers(string key, params double[] defaults) => Values(key, defaults, entry => entry.Number());

    private int[] Counts(string key, params int[] defaults) => Values(key, defaults, entry => entry.Integer());

    private TValue[] Values<TValue>(string key, TValue[] defaults, Converter<Node, TValue> read)
    {
        var values = node[key] is { } given
            ? Array.ConvertAll(given.Tuple(defaults.Length, oneForAll: true), read)
            : defaults;
        filled[key] =
            values.Length == 1 ? JsonSerializer.SerializeToNode(values[0]) : JsonSerializer.SerializeToNode(values);
        return values;
    }

    /// <summary>Adds this place in the scene to a complaint that does not know it.</summary>
    private TResult Blame<TResult>(Func<TResult> action)
    {
        try
        {
            return action();
        }
        catch (InputException error)
        {
            throw node.Error(error.Message);
        }
    }
}
