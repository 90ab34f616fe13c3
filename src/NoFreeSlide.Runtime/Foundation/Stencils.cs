namespace NoFreeSlide.Foundation;

internal static class Stencils
{
    /// <summary>Refuses a user's term that names a vertex which is not there.</summary>
    public static void Check(EnergyTerm term, int vertexCount)
    {
        for (var index = 0; index < term.Count; index++)
        {
            if (term.Stencil(index).ContainsAnyExceptInRange(0, vertexCount - 1))
            {
                throw new InputException(
                    $"Stencil {index} of '{term.Name}' names a vertex outside 0 to {vertexCount - 1}. "
                        + "Take the indices from VerticesOf."
                );
            }
        }
    }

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
