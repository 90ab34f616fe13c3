namespace NoFreeSlide;

/// <summary>A point that can be put anywhere near a rigid surface, to read what a contact model does to it.</summary>
public sealed class Probe
{
    private readonly Simulation simulation;
    private readonly double[] startState;

    /// <summary>Sets up the surface as an obstacle, and the point as a particle of 1 kg.</summary>
    /// <param name="surface">Triangles or tetrahedra; segments make the scene two-dimensional.</param>
    /// <param name="contact">The model and its settings.</param>
    /// <param name="start">A place off the surface, on the side to be probed.</param>
    public Probe(Mesh surface, ContactSettings contact, Vector3 start)
    {
        Body[] bodies =
        [
            new("surface", BodyKind.Obstacle, surface),
            new("probe", BodyKind.Particles, new Mesh([start], [])),
        ];
        simulation = new Simulation(
            new Scene
            {
                Dimension = Math.Min(3, surface.Corners),
                Contact = contact,
                Bodies = bodies,
            },
            1
        );
        startState = simulation.Potential.Contact.SaveState();
    }

    /// <summary>The contact settings with every default filled in.</summary>
    public ContactSettings Contact => simulation.Scene.Contact;

    /// <summary>Puts the point somewhere.</summary>
    public ProbeReading At(Vector3 point)
    {
        var (potential, positions) = (simulation.Potential, simulation.State.Positions);
        positions[^1] = point;
        potential.Contact.Restore(positions, startState);
        simulation.State.ContactForces.Measure(positions);
        return new ProbeReading
        {
            Energy = potential.Assembler.Sum(potential.Contact.Terms, positions, Request.Value),
            Force = simulation.State.ContactForces.ByVertex[^1],
            Gap = potential.Contact.Count.SmallestGap,
            GuardShare = simulation.State.ContactForces.GuardShare,
        };
    }
}

/// <summary>What a contact model does to a point.</summary>
public sealed class ProbeReading
{
    internal ProbeReading() { }

    /// <summary>The contact energy, in joules.</summary>
    public double Energy { get; internal init; }

    /// <summary>The contact force on the point, in newtons.</summary>
    public Vector3 Force { get; internal init; }

    /// <summary>The gap as the model measures it, in metres; infinite out of contact.</summary>
    public double Gap { get; internal init; }

    /// <summary>The share of the force that the smooth model's guard carries.</summary>
    public double GuardShare { get; internal init; }
}
