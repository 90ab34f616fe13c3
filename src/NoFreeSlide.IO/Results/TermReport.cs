using System.Text.Json.Nodes;

namespace NoFreeSlide;

/// <summary>What <c>evaluate</c> says about a scene.</summary>
internal static class TermReport
{
    public static JsonObject Json(Simulation simulation) =>
        new()
        {
            ["terms"] = new JsonObject(
                simulation
                    .Evaluate()
                    .Select(term =>
                        KeyValuePair.Create(
                            term.Key,
                            (JsonNode?)
                                new JsonObject
                                {
                                    ["energy"] = OutputFile.Json(term.Value.Energy),
                                    ["gradient"] = new JsonArray([
                                        .. term.Value.Gradient.Select(row =>
                                            OutputFile.Json(row, simulation.Scene.Dimension)
                                        ),
                                    ]),
                                }
                        )
                    )
            ),
        };

    /// <summary>A header, and a row for each term with its energy and its largest gradient row.</summary>
    public static IEnumerable<string[]> Table(Simulation simulation)
    {
        yield return ["Term", "Energy, J", "Gradient norm, N", "Largest row, N", "At"];
        foreach (var (name, value) in simulation.Evaluate())
        {
            var (vertex, largest) = value.Gradient.Index().MaxBy(row => row.Item.SquaredLength);
            var norm = Math.Sqrt(value.Gradient.Sum(row => row.SquaredLength));
            yield return
            [
                name,
                $"{value.Energy:G9}",
                $"{norm:G6}",
                $"{largest}",
                norm > 0 ? simulation.World.Describe(vertex) : "",
            ];
        }
    }
}
