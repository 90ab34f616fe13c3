using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Solves (H + λM) Δx = −g. The shift λ rises until the matrix is positive definite and falls again as steps
/// succeed. It scales the mass matrix, so it acts as a shorter time step would, whatever the mesh.
/// </summary>
internal sealed class RegularisedSystem(World world, ILinearSolver solver, PhaseClock clock)
{
    /// <summary>By then the shift has grown 10³⁶ times, past any finite matrix.</summary>
    private const int MostAttempts = 60;

    /// <summary>Each attempt costs a factorisation. Four times the shift is half the time step.</summary>
    private const double Growth = 4;

    /// <summary>A step that was cut to this share would have been about whole with the next shift.</summary>
    public const double ShortStep = 1 / Growth;

    /// <summary>
    /// A static Hessian is singular wherever a body may slide or spin, so it always gets this share of its mean
    /// diagonal. That is above rounding and below the softest mode of a thin shell.
    /// </summary>
    private const double StaticFloor = 1e-13;

    private readonly Vector3[] unknowns = new Vector3[world.FreeVertices.Length];
    private BlockMatrix? analysed;
    private double inertia;
    private double floor;
    private double shift;
    private int shortSteps;

    // The stiffness over the mass along the last step.
    private double softness;

    /// <summary>How many times longer the last step would be in its softest mode without the shift.</summary>
    public double Damping => Math.Max(1, (inertia + shift) / (inertia + floor));

    /// <summary>How many times the mass was added to the last matrix, beyond what any static one gets.</summary>
    public double Shift => shift - floor;

    /// <summary>The longest step of a solve without inertia.</summary>
    public double Reach { get; set; } = world.Size;

    /// <summary>Whether the next matrix will be much like the last, so that the last factor may serve.</summary>
    public bool MayReuse { get; set; }

    /// <summary>Whether the last step was cut to that.</summary>
    public bool WasCut { get; private set; }

    /// <summary>By free vertex, the mean diagonal entry of the last Hessian.</summary>
    public double[] Stiffnesses { get; } = new double[world.FreeVertices.Length];

    /// <summary>The smallest shift worth trying once a matrix has failed: one that is well clear of rounding.</summary>
    private double FirstShift => inertia > 0 ? inertia / Growth : 1e4 * floor;

    /// <summary>Starts a solve whose inertia term is this many times the mass matrix: 1/h², or 0.</summary>
    public void Reset(double inertiaFactor) => (inertia, shift, shortSteps) = (inertiaFactor, 0, 0);

    /// <summary>
    /// Adapts the shift to the fraction of the last step that was taken. Steps that are cut short again and again are
    /// following a curved valley, such as one edge sliding round another. Cutting them scales down the part that would
    /// open the gap as well, and the gap collapses. A shift shortens only the soft, sliding part.
    /// </summary>
    public void Adapt(double fraction)
    {
        shortSteps = fraction < ShortStep ? shortSteps + 1 : 0;

        // Aim for a step twice as long as the part that was taken, but not below a sixteenth of the last.
        shift += shortSteps >= 2 ? softness * (Math.Min(Growth * Growth, 0.5 / fraction) - 1) : 0;
        shift /= fraction == 1 ? Growth : 1;
        shift = shift < FirstShift / Growth ? 0 : shift;
    }

    /// <summary>Writes the free vertices' rows of the step. The matrix keeps the shift.</summary>
    /// <returns>False if it is still indefinite after the shift has been raised so many times; the shift is then as
    /// before.</returns>
    public bool Solve(BlockMatrix matrix, Vector3[] gradient, Vector3[] step, int raises = int.MaxValue)
    {
        if (unknowns.Length == 0)
        {
            return true;
        }

        Measure(matrix, gradient);
        var (applied, before) = (0.0, shift);
        WasCut = false;
        for (var attempt = 0; attempt < MostAttempts; attempt++)
        {
            shift = Math.Max(shift, floor);
            AddMass(matrix, shift - applied);
            applied = shift;
            var length =
                attempt == 0 && MayReuse && solver.Reuse(matrix) ? Substitute(matrix, gradient, step) : double.NaN;
            length = double.IsNaN(length) && Factorise(matrix) ? Substitute(matrix, gradient, step) : length;

            // Nothing holds a static body that touches nothing yet; the shift lets it fall by the reach at a time.
            if (length <= Reach || (inertia > 0 && double.IsFinite(length)))
            {
                return true;
            }

            if (double.IsNaN(length) && raises-- == 0)
            {
                shift = WasCut ? shift : before;
                return false;
            }

            WasCut |= double.IsFinite(length);
            shift = double.IsFinite(length) ? 2 * shift * length / Reach : Math.Max(FirstShift, Growth * shift);
        }

        throw new SolverException(
            "no regularisation made the Hessian positive definite; a term's derivatives may not be finite"
        );
    }

    /// <summary>Whether <see cref="Respond"/> is cheap.</summary>
    public bool HasFactor => unknowns.Length > 0 && solver.HasFactor;

    /// <summary>
    /// Overwrites some forces on the unknowns with the move that they make, under the last matrix without its
    /// remainder.
    /// </summary>
    public void Respond(Vector3[] forces)
    {
        using var timing = clock.Time(Phase.Substitution);
        analysed!.LowRank.Solve(solver.Factor, forces);
    }

    private void AddMass(BlockMatrix matrix, double factor)
    {
        for (var row = 0; row < unknowns.Length; row++)
        {
            matrix.Diagonal(row) += Matrix3.Diagonal(factor * world.Masses[world.FreeVertices[row]]);
        }
    }

    private void Measure(BlockMatrix matrix, Vector3[] gradient)
    {
        var (stiffness, mass, force, fastest) = (0.0, 0.0, 0.0, 0.0);
        for (var row = 0; row < unknowns.Length; row++)
        {
            var block = matrix.Diagonal(row);
            Stiffnesses[row] =
                Math.Abs(block.X.X + block.Y.Y + (world.Dimension == 3 ? block.Z.Z : 0)) / world.Dimension;
            stiffness += Stiffnesses[row];
            fastest = Math.Max(fastest, Stiffnesses[row] / world.Masses[world.FreeVertices[row]]);
            mass += world.Masses[world.FreeVertices[row]];
            force += gradient[world.FreeVertices[row]].Length;
        }

        matrix.Condition = fastest / inertia;
        var scale = (stiffness + force / world.Size) / mass;
        floor = inertia > 0 ? 0 : StaticFloor * (scale > 0 ? scale : 1);
    }

    private bool Factorise(BlockMatrix matrix)
    {
        if (analysed != matrix)
        {
            using var analysis = clock.Time(Phase.Analysis);
            solver.Analyse(matrix);
            analysed = matrix;
        }

        using var timing = clock.Time(Phase.Factorisation);
        return solver.Factorise();
    }

    /// <summary>Solves for the step, and returns its longest row; NaN if the matrix proves indefinite.</summary>
    private double Substitute(BlockMatrix matrix, Vector3[] gradient, Vector3[] step)
    {
        using var timing = clock.Time(Phase.Substitution);
        for (var row = 0; row < unknowns.Length; row++)
        {
            unknowns[row] = -world.Dirichlet.FreePart(world.FreeVertices[row], gradient[world.FreeVertices[row]]);
        }

        if (!matrix.LowRank.Solve(solver, unknowns))
        {
            return double.NaN;
        }

        var (longest, work, mass) = (0.0, 0.0, 0.0);
        for (var row = 0; row < unknowns.Length; row++)
        {
            step[world.FreeVertices[row]] =
                unknowns[row] + world.Dirichlet.HeldPart(world.FreeVertices[row], step[world.FreeVertices[row]]);
            longest = Math.Max(longest, unknowns[row].SquaredLength);
            work -= unknowns[row].Dot(gradient[world.FreeVertices[row]]);
            mass += world.Masses[world.FreeVertices[row]] * unknowns[row].SquaredLength;
        }

        softness = mass > 0 ? work / mass : 0;
        return Math.Sqrt(longest);
    }
}
