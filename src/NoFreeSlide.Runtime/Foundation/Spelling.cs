namespace NoFreeSlide.Foundation;

/// <summary>Suggestions for a misspelt name.</summary>
internal static class Spelling
{
    /// <summary>A sentence that offers the nearest valid name, and lists the rest.</summary>
    public static string Suggest(string given, IEnumerable<string> valid)
    {
        string[] names = [.. valid];
        var nearest = names.MinBy(name => EditDistance(given.ToLowerInvariant(), name.ToLowerInvariant()));
        return nearest is null ? "There are none." : $"Did you mean '{nearest}'? Valid: {string.Join(", ", names)}.";
    }

    private static int EditDistance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (var letter in first)
        {
            var diagonal = row[0]++;
            for (var column = 1; column < row.Length; column++)
            {
                var replace = diagonal + (letter == second[column - 1] ? 0 : 1);
                diagonal = row[column];
                row[column] = Math.Min(replace, Math.Min(row[column], row[column - 1]) + 1);
            }
        }

        return row[^1];
    }
}
