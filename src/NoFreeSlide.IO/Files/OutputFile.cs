using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace NoFreeSlide;

/// <summary>Writes files so that a reader, or a crash, never meets half of one.</summary>
internal static class OutputFile
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Replace(string path, Action<Stream> write)
    {
        var partial = path + ".partial";
        try
        {
            using (var stream = File.Create(partial))
            {
                write(stream);
            }

            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    public static void Replace(string path, string text) =>
        Replace(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    public static string Format(JsonNode json) => json.ToJsonString(Readable) + "\n";

    public static string Compact(JsonNode json) => json.ToJsonString(new JsonSerializerOptions(Readable) { WriteIndented = false });

    /// <summary>A number for JSON, which has no infinity: that becomes null.</summary>
    public static JsonNode? Json(double number) => double.IsFinite(number) ? JsonValue.Create(number) : null;

    public static JsonArray Json(Vector3 vector, int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(axis => Json(vector[axis]))];
}
