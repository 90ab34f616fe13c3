namespace NoFreeSlide.Scenes;

/// <summary>Each throws an <see cref="InputException"/> about a key if a value is out of its range.</summary>
internal static class Requirements
{
    /// <summary>Beyond this range, the products of several quantities overflow or vanish.</summary>
    public const double Largest = 1e30;

    public static void OneOf(string name, IEnumerable<string> valid, string key, string what)
    {
        if (!valid.Contains(name))
        {
            throw new InputException(
                key,
                $"There is no {what} called '{name}'. {Spelling.Suggest(name, valid)}{(what == "term" ? " Name its file with --plugin." : "")}"
            );
        }
    }

    public static void Positive(double? value, string key) =>
        Require(
            value is null or (>= 1 / Largest and <= Largest),
            key,
            $"It is {value}. Use a positive number, from {1 / Largest:G1} to {Largest}."
        );

    public static void NotNegative(double? value, string key) =>
        Require(value is null or (>= 0 and <= Largest), key, $"It is {value}. Use a number from 0 to {Largest}.");

    public static void Vector(Scene scene, Vector3 vector, string key)
    {
        Require(vector.Length <= Largest, key, $"It is {vector}. Use finite numbers below {Largest}.");
        Require(scene.Dimension == 3 || vector.Z == 0, key, "It leaves the plane of a 2D scene. Set z to 0.");
    }

    public static void Require(bool holds, string key, string problem)
    {
        if (!holds)
        {
            throw new InputException(key, problem);
        }
    }
}
