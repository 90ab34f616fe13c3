namespace NoFreeSlide;

/// <summary>One of the nine numbers that bodies.csv has for a body.</summary>
internal sealed record BodyColumn(string Body, int Index)
{
    public static IReadOnlyList<string> Names { get; } = ["x", "y", "z", "vx", "vy", "vz", "fx", "fy", "fz"];

    public string Name => $"{Body}.{Names[Index]}";

    /// <summary>0 for the centre, 1 for its velocity, and 2 for the contact force.</summary>
    public int Quantity => Index / 3;

    public string Unit => UnitOf(Index);

    public static string UnitOf(int index) => new[] { "m", "m/s", "N" }[index / 3];

    /// <summary>Reads BODY.COLUMN.</summary>
    public static BodyColumn Parse(string text, Scene scene)
    {
        var dot = text.LastIndexOf('.');
        var (body, index) = (text[..Math.Max(0, dot)], Names.ToList().IndexOf(text[(dot + 1)..].ToLowerInvariant()));
        var bodies = scene.Bodies.Select(own => own.Name);
        return dot < 0 || index < 0
                ? throw new InputException(
                    $"{text}: Write BODY.COLUMN, with one of the columns {string.Join(", ", Names)}."
                )
            : bodies.Contains(body) ? new BodyColumn(body, index)
            : throw new InputException($"{text}: There is no body called '{body}'. {Spelling.Suggest(body, bodies)}");
    }

    public double In(StepResult step) =>
        step.Body(Body) is var body ? new[] { body.Centre, body.Velocity, body.ContactForce }[Quantity][Index % 3] : 0;

    /// <summary>Adds an objective's derivative by this number at one step.</summary>
    public void AddTo(ObjectiveSlopes objective, int step, double slope)
    {
        Action<int, string, Vector3>[] adders = [objective.ByCentre, objective.ByVelocity, objective.ByContactForce];
        adders[Quantity](step, Body, slope * Vector3.Axis(Index % 3));
    }
}
