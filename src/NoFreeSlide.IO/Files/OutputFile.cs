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

    /// <param name="path">The file to write.</param>
    /// <param name="text">Its content.</param>
    /// <param name="durable">Whether it must survive a power cut too, which is slower.</param>
    public static void Replace(string path, string text, bool durable = false)
    {
        var partial = path + ".partial";
        try
        {
            using (
                var stream = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0)
            )
            {
                stream.Write(System.Text.Encoding.UTF8.GetBytes(text));
                stream.Flush(durable);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (IOException) when (File.Exists(partial))
        {
            File.Delete(partial);
            throw;
        }
    }

    public static string Format(JsonNode json) => json.ToJsonString(Readable) + "\n";

    public static string Compact(JsonNode json) =>
        json.ToJsonString(new JsonSerializerOptions(Readable) { WriteIndented = false });

    /// <summary>A number for JSON, which has no infinity: that becomes null.</summary>
    public static JsonNode? Json(double number) => double.IsFinite(number) ? JsonValue.Create(number) : null;

    public static JsonArray Json(Vector3 vector, int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(axis => Json(vector[axis]))];
}
