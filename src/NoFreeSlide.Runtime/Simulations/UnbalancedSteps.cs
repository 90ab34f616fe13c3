using NoFreeSlide.Solvers;

namespace NoFreeSlide.Simulations;

/// <summary>The steps of a run that ended out of balance: how many, and the worst.</summary>
internal readonly record struct UnbalancedSteps(int Count, int WorstStep, double WorstShare)
{
    public double[] State => [Count, WorstStep, WorstShare];

    public IEnumerable<string> Warnings =>
        Count == 0
            ? []
            :
            [
                $"{Count} of the steps ended out of balance; the worst is step {WorstStep}, by {100 * WorstShare:G2}% of the force on a body. "
                    + "See exit and residual in steps.csv. A shorter time.step helps, and so does leaving solver.tolerance out.",
            ];

    /// <summary>A checkpoint of release 0.1.0 has no such state.</summary>
    public static UnbalancedSteps Of(double[] state) => state is [var count, var step, var share] ? new((int)count, (int)step, share) : default;

    public UnbalancedSteps With(int step, SolveOutcome outcome) =>
        outcome.Exit == Exit.Converged ? this
        : outcome.Share > WorstShare ? new(Count + 1, step, outcome.Share)
        : this with { Count = Count + 1 };
}
