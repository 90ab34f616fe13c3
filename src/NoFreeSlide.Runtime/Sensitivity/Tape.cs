using NoFreeSlide.Integration;
using NoFreeSlide.Simulations;

namespace NoFreeSlide.Sensitivity;

/// <summary>A solve, with the step that it is part of and the state at its end.</summary>
internal sealed record TapedStep(int Step, bool EndsStep, SolvedStep Solved, Vector3[] Positions, Vector3[] Velocities);

/// <summary>
/// Records a run, and gives its solves back from the last to the first. It holds one stretch of them, and a checkpoint
/// for each stretch before, from which that is run again to the same bits.
/// </summary>
internal sealed class Tape(Simulation simulation, long mostBytes)
{
    private readonly List<Snapshot> checkpoints = [];
    private readonly List<SolvedStep[]> steps = [];
    private int heldStretch;

    /// <summary>Runs the simulation to its end.</summary>
    public IEnumerable<StepResult> Record(CancellationToken cancellation)
    {
        var (bytes, solves) = (0L, simulation.State.Record = []);
        foreach (var result in simulation.Run(cancellation))
        {
            steps.AddRange(
                solves.Count > 0
                    ?
                    [
                        [.. solves],
                    ]
                    : []
            );
            bytes += solves.Sum(solved => solved.Bytes);
            solves.Clear();
            if (checkpoints.Count == 0 || result.Step == simulation.StepCount || bytes > mostBytes)
            {
                checkpoints.Add(simulation.Save());
                if (result.Step < simulation.StepCount)
                {
                    (heldStretch, bytes) = (checkpoints.Count - 1, 0);
                    steps.Clear();
                }
            }

            yield return result;
        }

        simulation.State.Record = null;
    }

    /// <summary>The solves, last first. Afterwards the simulation is at its end again.</summary>
    public IEnumerable<TapedStep> Backwards(CancellationToken cancellation)
    {
        try
        {
            for (var stretch = checkpoints.Count - 2; stretch >= 0; stretch--)
            {
                Hold(stretch, cancellation);
                var (positions, velocities) = (checkpoints[stretch + 1].Positions, checkpoints[stretch + 1].Velocities);
                for (var step = steps.Count - 1; step >= 0; step--)
                {
                    foreach (var solved in steps[step].AsEnumerable().Reverse())
                    {
                        cancellation.ThrowIfCancellationRequested();
                        yield return new(
                            checkpoints[stretch].Step + step + 1,
                            solved == steps[step][^1],
                            solved,
                            positions,
                            velocities
                        );
                        (positions, velocities) = (solved.Start, solved.Velocities);
                    }
                }
            }
        }
        finally
        {
            simulation.State.Record = null;
            simulation.Restore(checkpoints[^1]);
        }
    }

    private void Hold(int stretch, CancellationToken cancellation)
    {
        if (heldStretch == stretch)
        {
            return;
        }

        (heldStretch, var solves) = (-1, simulation.State.Record = []);
        steps.Clear();

        // The stretch that was dropped is most of the heap, and would stay beside the next.
        GC.Collect();
        simulation.Restore(checkpoints[stretch]);
        foreach (
            var _ in simulation
                .Run(cancellation)
                .Skip(1)
                .Take(checkpoints[stretch + 1].Step - checkpoints[stretch].Step)
        )
        {
            steps.Add([.. solves]);
            solves.Clear();
        }

        heldStretch = stretch;
    }
}
