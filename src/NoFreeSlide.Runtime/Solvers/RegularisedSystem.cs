using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Solves with H + λM. The shift λ rises until the matrix is positive definite and falls again as steps succeed. It
/// scales the mass matrix, so it acts as a shorter time step would, whatever the mesh.
/// </summary>
internal sealed class RegularisedSystem(World world, ILinearSolver definite, PhaseClock clock)
{
    /// <summary>By then the shift has grown 10³⁶ times, past any finite matrix.</summary>
    private const int MostAttempts = 60;

    /// <summary>Each attempt costs a factorisation. Four times the shift is half the time step.</summary>
    private const double Growth = 4;

    /// <summary>
    /// After a whole step the shift falls so many times. One that is too low costs a factorisation or two, and one that
    /// is too high costs an iteration.
    /// </summary>
    private const double Fall = 64;

    /// <summary>
    /// A static Hessian is singular wherever a body may slide or spin, so it always gets this share of its mean
    /// diagonal. That is above rounding and below the softest mode of a thin shell.
    /// </summary>
    private const double StaticFloor = 1e-13;

    private ILinearSolver solver = Constrained(world, definite);
    private Vector3[] unknowns = new Vector3[world.FreeVertices.Length];
    private BlockMatrix? analysed;
    private BlockMatrix? present;
    private double inertia;
    private double floor;
    private double loadRate;

    /// <summary>How many times longer the last step would be in its softest mode without the shift.</summary>
    public double Damping => Math.Max(1, (inertia + Shift + floor) / (inertia + floor));

    /// <summary>How many times the mass was added to the last matrix, beyond what any static one gets.</summary>
    public double Shift { get; set; }

    /// <summary>The shift to try once a step has succeeded.</summary>
    public double LowerShift => Shift / Fall < FirstShift / Growth ? 0 : Shift / Fall;

    /// <summary>The shift with what any static matrix gets.</summary>
    public double WholeShift => Shift + floor + Steadying;

    /// <summary>A further shift, which its user sets.</summary>
    public double Steadying { get; set; }

    /// <summary>Whether the next matrix will be much like the last, so that the last factor may serve.</summary>
    public bool MayReuse { get; set; }

    /// <summary>By free vertex, the mean diagonal entry of the last Hessian.</summary>
    public double[] Stiffnesses { get; } = new double[world.FreeVertices.Length];

    /// <summary>Those of the last matrix but rigidity's, each by its row.</summary>
    public Constraint[] Constraints => (solver as ConstrainedSolver)?.Constraints ?? [];

    /// <summary>A static matrix that needs no more shift than this is indefinite by rounding alone.</summary>
    public double LeastShift => Growth * floor;

    /// <summary>
    /// The smallest shift worth trying once a matrix has failed. Without inertia, forces F on a scene of the size L
    /// make curvatures of about F/L, however stiff it is.
    /// </summary>
    private double FirstShift => inertia > 0 ? inertia / Growth : Math.Clamp(loadRate, LeastShift, 1e4 * floor);

    /// <summary>Gives the linear solver a saved state, from which it analyses the next matrix anew.</summary>
    public void Restore(double[] state)
    {
        solver.Restore(state);
        analysed = null;
    }

    /// <summary>Takes on the bodies that are awake now, with a solver that has seen no others.</summary>
    public void Wake(ILinearSolver fresh) =>
        (solver, unknowns) = (Constrained(world, fresh), new Vector3[world.FreeVertices.Length]);

    /// <summary>Starts a solve whose inertia term is this many times the mass matrix: 1/h², or 0.</summary>
    public void Reset(double inertiaFactor) => (inertia, Shift, Steadying) = (inertiaFactor, 0, 0);

    /// <summary>Solves (H + λM) p = −g − λM d along the free axes. The matrix keeps the shift.</summary>
    /// <param name="matrix">H.</param>
    /// <param name="gradient">g.</param>
    /// <param name="taken">d: the part of a step that is taken already, or nothing.</param>
    /// <param name="direction">Receives p.</param>
    /// <param name="mayShift">Whether the shift may be raised.</param>
    /// <returns>False if the matrix is indefinite, and may not be shifted.</returns>
    public bool Solve(
        BlockMatrix matrix,
        Vector3[] gradient,
        Vector3[] taken,
        Vector3[] direction,
        bool mayShift = true
    )
    {
        world.Awake.Clear(direction);
        if (unknowns.Length == 0)
        {
            return true;
        }

        Measure(present = matrix, gradient);
        var applied = 0.0;
        for (var attempt = 0; attempt < MostAttempts; attempt++)
        {
            AddMass(matrix, WholeShift - applied);
            applied = WholeShift;
            if (
                (attempt == 0 && MayReuse && solver.Reuse(matrix) && Substitute(gradient, taken, direction))
                || (Factorise(matrix) && Substitute(gradient, taken, direction))
            )
            {
                return true;
            }

            if (!mayShift)
            {
                return false;
            }

            Shift = Math.Max(FirstShift, Growth * Shift);
        }

        throw new SolverException(
            "no regularisation made the Hessian positive definite; a term's derivatives may not be finite"
        );
    }

    /// <summary>The same with the last matrix and no part taken. False if that proves indefinite after all.</summary>
    public bool SolveAgain(Vector3[] gradient, Vector3[] direction) =>
        unknowns.Length == 0 || Substitute(gradient, [], direction);

    /// <summary>The shift with which some forces would move the free vertices by the scene's size, in 1/s².</summary>
    public double RateOf(Vector3[] forces)
    {
        var (mass, force) = (0.0, 0.0);
        foreach (var vertex in world.Movers)
        {
            (mass, force) = (
                mass + world.Masses[vertex],
                force + world.Dirichlet.FreePart(vertex, forces[vertex]).Length
            );
        }

        return force / world.Size / mass;
    }

    private static ILinearSolver Constrained(World world, ILinearSolver definite)
    {
        if (world.Multipliers.Length == 0)
        {
            return definite;
        }

        var pieces = world.Awake.Pieces;
        var ofRigidity = pieces.SelectMany(piece => Enumerable.Range(piece.Frame.First, piece.Frame.NodeCount));
        var basis = new RigidBasis(
            Array.ConvertAll(world.FreeVertices, node => world.Extra.KindOf(node) == NodeKind.Multiplier),
            [
                .. pieces.Select(piece =>
                    (piece, (world.UnknownOf[piece.Nodes.Frame], Math.Max(0, world.UnknownOf[piece.Nodes.Followers])))
                ),
            ]
        );
        return new ConstrainedSolver(definite, basis, [.. world.Multipliers.Except(ofRigidity).Select(node => world.UnknownOf[node])]);
    }

    private void AddMass(BlockMatrix matrix, double factor)
    {
        for (var row = 0; row < unknowns.Length; row++)
        {
            matrix.Diagonal(row) += Matrix3.Diagonal(factor * world.ShiftMasses[world.FreeVertices[row]]);
        }
    }

    private void Measure(BlockMatrix matrix, Vector3[] gradient)
    {
        foreach (var node in world.Movers)
        {
            var block = matrix.Diagonal(world.UnknownOf[node]);
            Stiffnesses[world.UnknownOf[node]] =
                Math.Abs(block.X.X + block.Y.Y + (world.Dimension == 3 ? block.Z.Z : 0)) / world.Dimension;
        }

        // A frame is as stiff as all that follows it.
        foreach (var piece in world.Awake.Pieces)
        {
            for (var follower = 0; follower < piece.Weights.Length; follower++)
            {
                ref var own = ref Stiffnesses[world.UnknownOf[piece.Nodes.Followers + follower]];
                (Stiffnesses[world.UnknownOf[piece.Nodes.Frame]], own) = (
                    Stiffnesses[world.UnknownOf[piece.Nodes.Frame]] + own,
                    0
                );
            }
        }

        var (stiffness, mass, fastest) = (0.0, 0.0, 0.0);
        foreach (var node in world.Movers)
        {
            var (own, ownMass) = (Stiffnesses[world.UnknownOf[node]], world.ShiftMasses[node]);
            (stiffness, mass, fastest) = (
                stiffness + own,
                mass + ownMass,
                ownMass > 0 ? Math.Max(fastest, own / ownMass) : fastest
            );
        }

        matrix.Condition = fastest / inertia;
        loadRate = RateOf(gradient);
        var scale = stiffness / mass + loadRate;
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

    private bool Substitute(Vector3[] gradient, Vector3[] taken, Vector3[] direction)
    {
        using var timing = clock.Time(Phase.Substitution);
        for (var row = 0; row < unknowns.Length; row++)
        {
            var vertex = world.FreeVertices[row];
            var pull = taken.Length > 0 ? WholeShift * world.ShiftMasses[vertex] * taken[vertex] : default;
            unknowns[row] = -world.Dirichlet.FreePart(vertex, gradient[vertex] + pull);
        }

        if (!present!.LowRank.Solve(solver, unknowns) || !double.IsFinite(Vectors.Dot(unknowns, unknowns)))
        {
            return false;
        }

        for (var row = 0; row < unknowns.Length; row++)
        {
            direction[world.FreeVertices[row]] = unknowns[row];
        }

        return true;
    }
}
