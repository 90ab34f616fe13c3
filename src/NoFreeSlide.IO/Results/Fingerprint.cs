using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace NoFreeSlide;

/// <summary>
/// A scene as it was given, with each mesh as a hash. Its layout, comments and file paths do not count.
/// </summary>
internal static class Fingerprint
{
    public static JsonNode Of(Simulation simulation)
    {
        var scene = new SceneWriter(simulation.World.Scene, Hash).Write();
        scene["terms"] = string.Join(", ", simulation.Potential.Terms.Select(term => term.Name).Distinct());
        return scene;
    }

    /// <summary>
    /// The first key in which a scene differs from an earlier one, or null. A later end is no difference.
    /// </summary>
    public static string? Difference(JsonNode? earlier, JsonNode? now, string key = "") =>
        (earlier, now) switch
        {
            (JsonObject before, JsonObject after) => before
                .Select(member => Difference(member.Value, after[member.Key], $"{key}.{member.Key}".TrimStart('.')))
                .FirstOrDefault(found => found is not null),
            (JsonArray before, JsonArray after) when before.Count == after.Count => before
                .Select(
                    (item, index) => Difference(item, after[index], $"{key}.{(item as JsonObject)?["name"] ?? index}")
                )
                .FirstOrDefault(found => found is not null),
            (JsonValue before, JsonValue after) when key == "time.end" => (double)after >= (double)before ? null : key,

            // Release 0.1.0 wrote its one default where the scene gave none.
            (JsonValue before, null) when key == "contact.creep" && (double)before == ContactSettings.NominalCreep => null,
            _ => earlier?.ToJsonString() == now?.ToJsonString() ? null : key,
        };

    private static JsonNode Hash(Mesh mesh) =>
        Convert.ToHexStringLower(
            SHA256.HashData([
                .. MemoryMarshal.AsBytes(mesh.Points.AsSpan()),
                .. MemoryMarshal.AsBytes<int>([
                    mesh.Corners,
                    .. mesh.Indices,
                    .. mesh.Groups.SelectMany(group => group.Value),
                ]),
            ])
        );
}
