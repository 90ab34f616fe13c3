namespace NoFreeSlide.Foundation;

/// <summary>Arithmetic on vectors with a row a vertex.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<Vector3> first, ReadOnlySpan<Vector3> second)
    {
        var sum = 0.0;
        for (var row = 0; row < first.Length; row++)
        {
            sum += first[row].Dot(second[row]);
        }

        return sum;
    }

    /// <summary>The length of the longest row.</summary>
    public static double Longest(ReadOnlySpan<Vector3> vector)
    {
        var longest = 0.0;
        foreach (var row in vector)
        {
            longest = Math.Max(longest, row.SquaredLength);
        }

        return Math.Sqrt(longest);
    }

    public static void AddScaled(Span<Vector3> sum, double scale, ReadOnlySpan<Vector3> vector)
    {
        for (var row = 0; row < sum.Length; row++)
        {
            sum[row] += scale * vector[row];
        }
    }

    public static void Scale(double scale, ReadOnlySpan<Vector3> vector, Span<Vector3> result)
    {
        for (var row = 0; row < result.Length; row++)
        {
            result[row] = scale * vector[row];
        }
    }

    public static Vector3[] Scaled(double scale, Vector3[] vector) => Array.ConvertAll(vector, row => scale * row);
}
