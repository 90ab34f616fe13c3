using NoFreeSlide.Foundation;

namespace NoFreeSlide.Scenes;

/// <summary>The ranges that a scene's values must lie in, whether it comes from a file or from code.</summary>
internal static class SceneRules
{
    /// <summary>Every pair of bodies is looked at in every iteration.</summary>
    private const int MostBodies = 1000;

    private const int MostSteps = 10_000_000;

    /// <summary>Beyond this range, the products of several quantities overflow or vanish.</summary>
    private const double Largest = 1e30;

    public static void Check(Scene scene, SceneNames known)
    {
        Require(scene.Dimension is 2 or 3, "dimension", $"It is {scene.Dimension}. Use 2 or 3.");
        if (scene.Time is { } time)
        {
            Positive(time.Step, "time.step");
            NotNegative(time.End, "time.end");
            Require(time.End / time.Step <= MostSteps, "time.end", $"That is over {MostSteps} steps. Use fewer.");
        }

        Vector(scene, scene.Gravity, "gravity");
        Positive(scene.Solver.Tolerance, "solver.tolerance");
        Positive(scene.Solver.MaxIterations, "solver.maxIterations");
        OneOf(scene.Solver.Linear, known.LinearSolvers, "solver.linear", "linear solver");
        Positive(scene.OutputEvery, "output.every");
        Require(scene.Bodies.Count > 0, "bodies", "There are none. Add at least one body.");
        Require(
            scene.Bodies.Count <= MostBodies,
            "bodies",
            $"There are over {MostBodies}. Put many points in one body."
        );
        var names = new HashSet<string>();
        foreach (var (index, body) in scene.Bodies.Index())
        {
            Require(body.Name.Trim() != "", $"bodies.{index}.name", "It is empty. Give the body a name.");
            Require(names.Add(body.Name), $"bodies.{index}.name", $"Two bodies are called '{body.Name}'. Rename one.");
            Check(scene, body, $"bodies.{body.Name}");
        }

        Check(scene.Contact, names, known);
        foreach (var (index, term) in scene.Terms.Index())
        {
            OneOf(term.Name, known.Terms, $"terms.{index}.name", "term");
        }

        Require(
            scene.Time is not null || !scene.Contact.HasFriction,
            "contact.friction",
            "Friction depends on the path, so a static solve and its sensitivities have none. Set it to 0, or add a time."
        );
        foreach (var (index, spring) in scene.Springs.Index())
        {
            Positive(spring.Stiffness, $"springs.{index}.stiffness");
            NotNegative(spring.Length, $"springs.{index}.length");
            foreach (
                var (end, key) in new[] { (spring.From, $"springs.{index}.from"), (spring.To, $"springs.{index}.to") }
            )
            {
                OneOf(end.Body, names, $"{key}.body", "body");
                var count = scene.Bodies.First(body => body.Name == end.Body).Mesh.Points.Length;
                Require(
                    end.Vertex >= 0 && end.Vertex < count,
                    $"{key}.vertex",
                    $"It is {end.Vertex}. Use 0 to {count - 1}."
                );
            }
        }
    }

    private static void Check(Scene scene, Body body, string key)
    {
        for (var axis = 0; axis < scene.Dimension; axis++)
        {
            Positive(body.Scale[axis], $"{key}.scale");
        }

        var turnsInPlane = scene.Dimension == 3 || (body.Rotate.X == 0 && body.Rotate.Y == 0);
        Require(turnsInPlane && body.Rotate.Length < Largest, $"{key}.rotate", "Use finite angles; in 2D, about z.");
        Vector(scene, body.Translate, $"{key}.translate");
        Vector(scene, body.Velocity, $"{key}.velocity");
        Vector(scene, body.Acceleration, $"{key}.acceleration");
        Positive(body.Mass, $"{key}.mass");
        Positive(body.Material.Young, $"{key}.material.young");
        Positive(body.Material.Density, $"{key}.material.density");
        Positive(body.Material.Thickness, $"{key}.material.thickness");
        Require(
            body.Kind != BodyKind.Shell || scene.Dimension == 3,
            $"{key}.kind",
            "A shell needs three dimensions. In 2D, use a thin solid."
        );
        Require(
            body.Kind != BodyKind.Shell || (body.Material.Model is NeoHookean && body.Material.Energy is null),
            $"{key}.material.{(body.Material.Energy is null ? "model" : "energy")}",
            "Shells are Neo-Hookean. Leave this key out."
        );
        Require(
            body.Material.Poisson is > -1 and < 0.5,
            $"{key}.material.poisson",
            $"It is {body.Material.Poisson}. Use a ratio above -1 and below 0.5; 0.49 is nearly incompressible."
        );
        foreach (var (name, value) in body.Material.Parameters)
        {
            var parameter = $"{key}.material.parameters.{name}";
            Require(
                body.Material.Energy is not null,
                parameter,
                "Only an energy has parameters. Add one, or remove them."
            );
            Require(Math.Abs(value) <= Largest, parameter, $"It is {value}. Use a number below {Largest}.");
            Require(
                !TypedLaws.materialNames.Append("pi").Contains(name),
                parameter,
                "That name has a meaning already. Choose another."
            );
        }

        foreach (var (index, region) in body.Fixed.Index())
        {
            Vector(scene, region.Velocity, $"{key}.fixed.{index}.velocity");
        }
    }

    private static void Check(ContactSettings contact, HashSet<string> bodies, SceneNames known)
    {
        OneOf(contact.Model, known.ContactModels, "contact.model", "contact model");
        OneOf(contact.Barrier, known.Barriers, "contact.barrier", "barrier");
        Positive(contact.Distance, "contact.distance");
        Positive(contact.Stiffness, "contact.stiffness");
        Positive(contact.Creep, "contact.creep");
        NotNegative(contact.Friction, "contact.friction");
        Require(
            contact.Radius is null or (>= 1 and <= 8),
            "contact.radius",
            $"It is {contact.Radius}. The radius counts mesh edges, not metres: use 1 to 8."
        );
        foreach (var (index, pair) in contact.Pairs.Index())
        {
            var key = $"contact.pairs.{index}";
            OneOf(pair.First, bodies, $"{key}.bodies", "body");
            OneOf(pair.Second, bodies, $"{key}.bodies", "body");
            OneOf(pair.Tested ?? pair.First, [pair.First, pair.Second], $"{key}.tested", "body in this pair");
            NotNegative(pair.Friction, $"{key}.friction");
            foreach (var (value, name) in new[] { (pair.Distance, "distance"), (pair.Stiffness, "stiffness") })
            {
                Positive(value, $"{key}.{name}");
                Require(
                    value is null || contact.Model is "smooth" or "none",
                    $"{key}.{name}",
                    $"Under '{contact.Model}' all pairs have one {name}. Set contact.{name}, or use the smooth model."
                );
            }
        }
    }

    private static void OneOf(string name, IEnumerable<string> valid, string key, string what)
    {
        if (!valid.Contains(name))
        {
            throw new InputException(
                key,
                $"There is no {what} called '{name}'. {Spelling.Suggest(name, valid)}{(what == "term" ? " Name its file with --plugin." : "")}"
            );
        }
    }

    private static void Positive(double? value, string key) =>
        Require(
            value is null or (>= 1 / Largest and <= Largest),
            key,
            $"It is {value}. Use a positive number, from {1 / Largest:G1} to {Largest}."
        );

    private static void NotNegative(double? value, string key) =>
        Require(value is null or (>= 0 and <= Largest), key, $"It is {value}. Use a number from 0 to {Largest}.");

    private static void Vector(Scene scene, Vector3 vector, string key)
    {
        Require(vector.Length <= Largest, key, $"It is {vector}. Use finite numbers below {Largest}.");
        Require(scene.Dimension == 3 || vector.Z == 0, key, "It leaves the plane of a 2D scene. Set z to 0.");
    }

    private static void Require(bool holds, string key, string problem)
    {
        if (!holds)
        {
            throw new InputException(key, problem);
        }
    }
}
