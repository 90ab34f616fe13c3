using NoFreeSlide.Contact;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Leads the inner model to its solution by way of easier ones, where Newton's method alone would crawl or cycle.
/// </summary>
internal sealed class InnerContinuation(RowSet rows, ContactFriction? friction, SolverTuning tuning)
{
    private ContactFriction? follows;

    // How many times the laws are softened, and whether they may be again.
    private (int Stages, bool MayFall) softening;

    // The least unbalanced force so far, and the steps since.
    private (double Least, int Since) stall;

    /// <summary>Whether the rows have their whole laws.</summary>
    public bool IsFirm => softening.Stages == 0;

    /// <summary>Starts a solve, with the friction that follows the rows in it. Any other holds its strengths.</summary>
    public void Begin(ContactFriction? following)
    {
        (follows, softening) = (following, (0, following == friction && tuning.Uses(Aid.Softening)));
        Restart();
    }

    /// <summary>Takes the last step's length and the force that it left. True if the model has changed.</summary>
    /// <remarks>
    /// A stiff row that closes cuts a step short, so they close a few at a time. Soft ones close together, and as they
    /// are firmed again they only open, which cuts no step.
    /// </remarks>
    public bool Learn(int iteration, double length, double unbalanced, bool isNearlySolved)
    {
        var isCut = length < tuning.CutInnerStep;
        var maySoften = softening.MayFall && softening.Stages < tuning.MostStages;
        var before = softening.Stages;
        softening =
            isCut && iteration > 1 && maySoften ? (before + 1, true)
            : !isCut && isNearlySolved && !IsFirm ? (before - 1, false)
            : softening;
        if (softening.Stages == before)
        {
            Relax(unbalanced, isCut);
            return false;
        }

        rows.Soften(Math.Pow(tuning.Softening, -softening.Stages));
        Restart();
        return true;
    }

    private void Restart()
    {
        stall = (double.PositiveInfinity, 0);
        friction?.Relaxation = 1;
    }

    /// <summary>
    /// Where friction feeds its own normal force, as in a wedge that jams, Newton's method heads for an unstable
    /// solution and cycles. Strengths that go only part of the way follow the stable one (pseudo-transient
    /// continuation). That part halves with each stall, and grows by half with each gain.
    /// </summary>
    private void Relax(double unbalanced, bool isCut)
    {
        if (follows is null || !tuning.Uses(Aid.FrictionRelaxation))
        {
            return;
        }

        if (unbalanced < tuning.Gain * stall.Least)
        {
            (stall, follows.Relaxation) = ((unbalanced, 0), Math.Min(1, 1.5 * follows.Relaxation));
        }
        else if (!isCut && ++stall.Since == tuning.StalledIterations)
        {
            follows.KeepStrengths();
            (stall.Since, follows.Relaxation) = (0, Math.Max(tuning.LeastRelaxation, follows.Relaxation / 2));
        }
    }
}
