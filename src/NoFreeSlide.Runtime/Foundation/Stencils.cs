namespace NoFreeSlide.Foundation;

internal static class Stencils
{
    /// <summary>Copies the rows of some vertices into a buffer, and returns the part that is filled.</summary>
    public static ReadOnlySpan<Vector3> Gather(scoped ReadOnlySpan<int> vertices, Vector3[] all, Span<Vector3> buffer)
    {
        for (var index = 0; index < vertices.Length; index++)
        {
            buffer[index] = all[vertices[index]];
        }

        return buffer[..vertices.Length];
    }
}
