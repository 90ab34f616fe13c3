using System.Runtime.InteropServices;
using NoFreeSlide.Model;

namespace NoFreeSlide.Integration;

/// <summary>
/// Picks the rule for each step, and keeps what it remembers. A quasi-static step is backward Euler's.
/// </summary>
internal sealed class Integrator
{
    /// <summary>
    /// Backward Euler leaves a stiff body that turns with the velocities of its chords. Newmark's rule would ring from
    /// there, gain energy, and be sent back to backward Euler for ever. So it takes over only after this many steps of
    /// BDF2: one to start, two until the velocities are tangents, and one until the forces follow from those.
    /// </summary>
    private const int CalmingSteps = 4;

    // The memory has two vectors for each node, so what is left over is a history's header.
    private const int NumbersPerNode = 6;

    private readonly World world;

    public Integrator(World world)
    {
        this.world = world;
        StartStage();
    }

    /// <summary>
    /// The length of the last step; while BDF2 stands in for Newmark's rule, for how many more steps; and the memory of
    /// the positions and then of the velocities. It may be empty. It is replaced, never changed.
    /// </summary>
    public double[] History { get; set; } = [];

    private int Calming => History.Length % NumbersPerNode == 2 ? (int)History[1] : 0;

    /// <summary>The memory of the velocities in a history.</summary>
    public static Vector3[] OfVelocities(double[] history) => MemoryIn(history)[(history.Length / NumbersPerNode)..];

    /// <summary>
    /// What acts on an unknown without mass is known only once there has been a solve, so a stage that has any begins
    /// with a rule that needs no forces at its start.
    /// </summary>
    public void StartStage() =>
        History = world.Extra.All.Any(node => node is { Mass: 0, Kind: not NodeKind.Multiplier }) ? Forgotten : [];

    /// <summary>Forgets the earlier steps, as after one of backward Euler.</summary>
    public void Forget() => History = Forgotten;

    private double[] Forgotten => world.Stage.Integrator == "newmark" ? [0, CalmingSteps] : [];

    public StepRule RuleFor(double step) =>
        world.Stage.Integrator switch
        {
            "newmark" when Calming == 0 => Newmark.rule(step, History.Length % NumbersPerNode == 1),
            "bdf2" or "newmark" => Bdf2.rule(step, History is [var last, ..] ? last : 0),
            _ => BackwardEuler.rule(step),
        };

    /// <summary>
    /// Has BDF2 take over from Newmark's rule after a step that has ended in contact, and for as long as that lasts. Under
    /// Newmark's rule a force that travels over a body would lag by half a step, and brake whatever rolls or slides.
    /// </summary>
    /// <returns>The step's rule with BDF2's memory, and the history that it leaves.</returns>
    public (StepRule Rule, double[] History) AfterContact(
        (StepRule Rule, double[] History) solved,
        double step,
        (Vector3[] Positions, Vector3[] Velocities) start
    ) =>
        world.Stage.Integrator == "newmark" && solved.Rule.Memory.SquaredLength > 0
            ? (
                StepRule.KeepingValues(solved.Rule),
                [step, CalmingSteps, .. MemoryMarshal.Cast<Vector3, double>([.. start.Positions, .. start.Velocities])]
            )
            : solved;

    /// <summary>
    /// The anchors of the positions and of the velocities, and the history once the step is solved. It changes no
    /// state, because the step may be taken again.
    /// </summary>
    /// <param name="rule">The step's rule.</param>
    /// <param name="step">Its length.</param>
    /// <param name="start">The state at its start.</param>
    /// <param name="accelerations">Gives those at the start, of all forces but contact.</param>
    public (Vector3[] Positions, Vector3[] Velocities, double[] History) Anchor(
        StepRule rule,
        double step,
        (Vector3[] Positions, Vector3[] Velocities) start,
        Func<Vector3[]> accelerations
    )
    {
        Vector3[] values = [.. start.Positions, .. start.Velocities];
        Vector3[] rates = rule.ReadsRates ? [.. start.Velocities, .. accelerations()] : new Vector3[values.Length];
        var memory = MemoryIn(History) is { Length: > 0 } kept ? kept : new Vector3[values.Length];
        for (var row = 0; row < values.Length; row++)
        {
            (values[row], memory[row]) = (
                rule.AnchorOf(values[row], memory[row], rates[row]),
                rule.MemoryOf(values[row], memory[row], rates[row])
            );
        }

        double[] header = Calming > 0 ? [step, Calming - 1] : [step];
        return (
            values[..start.Positions.Length],
            values[start.Positions.Length..],
            rule.Memory.SquaredLength > 0 ? [.. header, .. MemoryMarshal.Cast<Vector3, double>(memory)] : Forgotten
        );
    }

    private static Vector3[] MemoryIn(double[] history) =>
        [.. MemoryMarshal.Cast<double, Vector3>(history.AsSpan(history.Length % NumbersPerNode))];
}
