namespace NoFreeSlide.Surfaces;

/// <summary>A sharp edge, a rim, an edge of three or more faces, or a wire. In 2D it is a vertex.</summary>
/// <param name="Vertices">Its ends, with its first face on the left.</param>
/// <param name="Faces">The faces that meet there.</param>
/// <param name="ConvexSide">+1 if it is convex from the front, −1 if from the back, and 0 if from both.</param>
/// <param name="IsBuried">Whether another sheet passes smoothly over it.</param>
internal sealed record Crease(int[] Vertices, int[] Faces, int ConvexSide, bool IsBuried = false)
{
    public bool IsRim => Faces.Length == 1;

    /// <summary>Whether it stands out toward a side, which is 0 for both. Nothing can touch a hollow one.</summary>
    public bool StandsOut(int side) => !IsBuried && side * ConvexSide >= 0;

    public int Other(int vertex) => Vertices[0] + Vertices[1] - vertex;
}
