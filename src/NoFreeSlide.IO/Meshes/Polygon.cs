namespace NoFreeSlide;

/// <summary>Splits a polygon into triangles by clipping ears, so that it need not be convex.</summary>
internal static class Polygon
{
    /// <summary>Clipping takes up to the cube of this in time.</summary>
    public const int MostCorners = 1024;

    /// <summary>The triangles' corners, three at a time.</summary>
    public static IEnumerable<int> Triangulate(int[] corners, IReadOnlyList<Vector3> points)
    {
        List<int> left = [.. corners];
        Vector3 At(int place) => points[left[(place + left.Count) % left.Count]];
        var normal = Enumerable
            .Range(1, left.Count)
            .Aggregate(Vector3.Zero, (sum, place) => sum + (At(place) - At(0)).Cross(At(place + 1) - At(0)));
        double Turn(Vector3 from, Vector3 via, Vector3 to) => (via - from).Cross(to - via).Dot(normal);
        bool IsEar(int place)
        {
            var (before, tip, after) = (At(place - 1), At(place), At(place + 1));
            return Turn(before, tip, after) > 1e-9 * normal.Length * (tip - before).Length * (after - tip).Length
                && !Enumerable
                    .Range(place + 2, left.Count - 3)
                    .Select(At)
                    .Any(other =>
                        Turn(before, tip, other) >= 0 && Turn(tip, after, other) >= 0 && Turn(after, before, other) >= 0
                    );
        }

        for (var place = 1; left.Count >= 3; place %= left.Count)
        {
            // A polygon that crosses itself may have no ear; then any corner goes.
            place = Enumerable.Range(place, left.Count).FirstOrDefault(IsEar, place) % left.Count;
            yield return left[(place + left.Count - 1) % left.Count];
            yield return left[place];
            yield return left[(place + 1) % left.Count];
            left.RemoveAt(place);
        }
    }
}
