using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using NoFreeSlide.Meshes;
using NoFreeSlide.Model;

namespace NoFreeSlide;

/// <summary>Packs what is visible of the bodies, frame by frame, for the report's player.</summary>
internal sealed class Playback
{
    private const int Channels = 6;

    /// <summary>About what the twelve bounds of one body take as JSON.</summary>
    private const int BoundsBytes = 240;

    private readonly World world;
    private readonly (PlacedBody Body, int[] Vertices, Mesh Shown)[] parts;

    public Playback(World world)
    {
        this.world = world;
        parts = Array.ConvertAll(world.Bodies, body =>
        {
            var shown = world.Dimension == 3 ? body.Surface.Mesh : body.Mesh;
            return (
                body,
                Array.ConvertAll(Topology.UsedVertices(shown), vertex => vertex + body.FirstVertex),
                Topology.WithoutUnusedVertices(shown)
            );
        });
    }

    /// <summary>The size of the bodies' cells as text.</summary>
    public long FixedBytes => parts.Sum(part => 4L * part.Shown.Indices.Length) * 4 / 3;

    /// <summary>The size of one frame as text.</summary>
    public long FrameBytes =>
        parts.Sum(part => 2L * Channels * part.Vertices.Length * 4 / 3 + BoundsBytes) + BoundsBytes;

    public JsonArray Bodies()
    {
        var first = 0;
        return
        [
            .. parts.Select(part => new JsonObject
            {
                ["name"] = part.Body.Name,
                ["isObstacle"] = part.Body.Kind == BodyKind.Obstacle,
                ["first"] = (first += part.Vertices.Length) - part.Vertices.Length,
                ["count"] = part.Vertices.Length,
                ["corners"] = part.Shown.Corners,
                ["cells"] = Convert.ToBase64String(MemoryMarshal.AsBytes(part.Shown.Indices.AsSpan())),
            }),
        ];
    }

    public JsonObject Pack(string folder, FrameEntry entry)
    {
        var text = File.ReadAllText(Path.Combine(folder, entry.File));
        var (positions, forces) = (
            FrameFile.Read<Vector3>(text, "points"),
            FrameFile.Read<Vector3>(text, "contactForce")
        );
        var stresses = AtVertices(FrameFile.Read<double>(text, "vonMises"));
        var pressures = FrameFile.Has(text, "contactPressure")
            ? FrameFile.Read<double>(text, "contactPressure")
            : new double[stresses.Length];
        var (values, bounds) = (new List<ushort>(), new JsonArray());
        foreach (var (_, vertices, _) in parts)
        {
            var own = new JsonArray();
            for (var channel = 0; channel < Channels; channel++)
            {
                var numbers = Array.ConvertAll(vertices, vertex => channel < 3 ? positions[vertex][channel]
                    : channel == 3 ? forces[vertex].Length
                    : channel == 4 ? stresses[vertex]
                    : pressures[vertex]);
                var (low, high) = (numbers.Min(), numbers.Max());
                values.AddRange(
                    numbers.Select(number =>
                        (ushort)(high > low ? Math.Round(ushort.MaxValue * (number - low) / (high - low)) : 0)
                    )
                );
                own.Add(new JsonArray(Rounded(low), Rounded(high)));
            }

            bounds.Add(own);
        }

        return new JsonObject
        {
            ["step"] = entry.Step,
            ["time"] = entry.Time,
            ["bounds"] = bounds,
            ["values"] = Convert.ToBase64String(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values))),
        };
    }

    /// <summary>A number with few digits, or null if it is not finite.</summary>
    public static JsonNode? Rounded(double number) =>
        float.IsFinite((float)number) ? JsonValue.Create((float)number) : null;

    /// <summary>The mean of the values of the cells around each vertex.</summary>
    private double[] AtVertices(double[] byCell)
    {
        var (sums, counts, cell) = (new double[world.Rest.Length], new int[world.Rest.Length], 0);
        foreach (var body in world.Bodies)
        {
            foreach (var (place, vertex) in body.Cells.Nodes.Index())
            {
                sums[body.FirstVertex + vertex] += byCell[cell + place / body.Cells.NodesPerCell];
                counts[body.FirstVertex + vertex]++;
            }

            cell += body.Cells.Count;
        }

        return [.. sums.Zip(counts, (sum, count) => sum / Math.Max(1, count))];
    }
}
