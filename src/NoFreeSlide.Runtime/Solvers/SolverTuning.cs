namespace NoFreeSlide.Solvers;

/// <summary>
/// The aids to convergence. None changes the problem, and each can be switched off to measure its worth. One stays only
/// while it saves a fifth of the time or a failure somewhere.
/// </summary>
[Flags]
internal enum Aid
{
    /// <summary>
    /// A step that turns a free body is put back on its arc; see <see cref="NoFreeSlide.RigidTurn"/>. Without it, stiff
    /// bodies take up to 160 times the iterations.
    /// </summary>
    RigidTurn = 1 << 0,

    /// <summary>
    /// A slow solve gets the curvature of the rows' gaps. Without it, a band on a drum takes several times as long.
    /// </summary>
    GapCurvature = 1 << 1,

    /// <summary>
    /// A shifted step is continued with less shift. Without it, a third more steps take over 60 iterations where a press
    /// squeezes bodies out.
    /// </summary>
    Continuation = 1 << 2,

    /// <summary>
    /// A static step gets a shift that vanishes with the unbalanced forces. Without it, a cube under IPC wanders off a
    /// floor that has no friction.
    /// </summary>
    Steadying = 1 << 3,

    /// <summary>
    /// A step may raise the energy, if only the error of its linearised gaps does that. Without it, a stiff body on
    /// pins takes 14 times the iterations.
    /// </summary>
    UphillSteps = 1 << 4,

    /// <summary>
    /// An inner model whose steps are cut short by closing rows is solved for softer laws first. Without it, a house of
    /// cards takes three times the linear solves as it lands.
    /// </summary>
    Softening = 1 << 5,

    /// <summary>
    /// Friction is differentiated by its normal forces. Without it, a shaken block takes four times the iterations.
    /// </summary>
    FrictionCoupling = 1 << 6,

    /// <summary>
    /// Friction's strengths go only part of the way once the inner model stalls. Without it, scenes in which a
    /// press squeezes bodies out take over twice as long.
    /// </summary>
    FrictionRelaxation = 1 << 7,

    /// <summary>
    /// Friction's force is an unknown of its own, so that a step does not shoot through sticking. Without it, the hard
    /// steps of random scenes take 1.3 times the linear solves.
    /// </summary>
    FrictionDuals = 1 << 8,

    /// <summary>
    /// With friction, a step that would undo the last is cut. Without it, three times as many steps of random
    /// scenes take over 30 iterations.
    /// </summary>
    Reversal = 1 << 9,

    /// <summary>
    /// A solve that gets nowhere is given up for two shorter steps, before its iterations run out. Without it, four times
    /// as many steps of random scenes take over 150 iterations.
    /// </summary>
    EarlyHalving = 1 << 10,

    /// <summary>
    /// Forces judge a step whose gain is lost in the energy's rounding. Without it, tight tolerances are not met.
    /// </summary>
    JudgingByForces = 1 << 11,

    /// <summary>
    /// A row's stiffness is the secant to the force that it is expected to end with. Without it, a mat that falls on
    /// knives takes about twice the linear solves.
    /// </summary>
    RowDuals = 1 << 12,

    /// <summary>
    /// A slow solve takes the safety off the Hessian of crushed cells. Without it, a soft mat that buckles on a stiff
    /// one takes three times the iterations.
    /// </summary>
    Exactness = 1 << 13,

    /// <summary>
    /// A step that turns a rod's segments is corrected for their stretch; see <see cref="Model.RodArcs"/>. Without it, a
    /// slender cantilever takes five times the iterations.
    /// </summary>
    RodArcs = 1 << 14,

    /// <summary>
    /// Bodies that share no row are finished apart; see <see cref="Solvers.Islands"/>. Without it, a hundred cubes in a
    /// bin take twice as long, and more cubes more.
    /// </summary>
    Islands = 1 << 15,

    /// <summary>
    /// The inner model knows the slip that a turning normal makes; see <see cref="NoFreeSlide.SlipGain"/>. Without it,
    /// cloth has twice as many steps of over 60 iterations.
    /// </summary>
    SlipGain = 1 << 16,
}

/// <summary>The solver's tunables. All are counts or ratios, so none depends on the scene's units.</summary>
internal sealed record SolverTuning
{
    /// <summary>The environment variable that lists aids to do without, parted by commas.</summary>
    private const string Switches = "NOFREESLIDE_WITHOUT";

    /// <summary>The aids that are switched off.</summary>
    public Aid Without { get; init; }

    /// <summary>
    /// The share of its first unbalanced force, and of the contact forces, at which the inner model counts as solved.
    /// More leaves friction to the outer iterations; less is lost in the error of the linearisation.
    /// </summary>
    public double InnerTolerance { get; init; } = 0.02;

    /// <summary>
    /// The same if the scene tightens the tolerance. What the last update leaves is then the noise in a difference of
    /// two runs. Its square costs one more Newton step of the inner model.
    /// </summary>
    public double TightInnerTolerance => InnerTolerance * InnerTolerance;

    /// <summary>
    /// The gaps' curvature is taken once the inner model's unbalanced force is this share of the contact forces. With
    /// more it is that of the wrong forces; less costs a linear solve.
    /// </summary>
    public double RoughForces { get; init; } = 0.3;

    /// <summary>
    /// The share of that curvature halves where it makes the matrix indefinite, and else grows by this factor. Just short
    /// of that share the matrix is nearly singular, and a faster return throws the step out again and again.
    /// </summary>
    public double CurvatureRecovery { get; init; } = 1.1;

    /// <summary>
    /// Each whole step of a slow solve divides the Hessian's safety by this, and each that fails restores two such.
    /// </summary>
    public double Daring { get; init; } = 4;

    /// <summary>
    /// The most linear solves for one inner model. A belt that settles on its drum needs about 60, and with 30 it takes
    /// five times the outer iterations. More only prolongs a model that has no stable solution.
    /// </summary>
    public int MostInnerIterations { get; init; } = 100;

    /// <summary>
    /// The factor by which the laws are softened and firmed again. With less there are more stages, and with more each
    /// stage starts too far from its solution.
    /// </summary>
    public double Softening { get; init; } = 10;

    /// <summary>
    /// The most stages of that. A contact is then far softer than the cell under it, so more would only let the bodies
    /// sink through their rows.
    /// </summary>
    public int MostStages { get; init; } = 4;

    /// <summary>
    /// The relative residual for friction's coupling. It must be under the inner tolerance: with 0.1, a house of cards
    /// takes forty times the linear solves. Less only costs substitutions.
    /// </summary>
    public double CouplingTolerance { get; init; } = 0.01;

    /// <summary>The most substitutions for that coupling. Together they cost about one factorisation.</summary>
    public int MostCouplingIterations { get; init; } = 12;

    /// <summary>
    /// The inner model has stalled after so many steps that have not brought its force to <see cref="Gain"/> of the
    /// least. Fewer would take the usual ups and downs of an active set for a cycle.
    /// </summary>
    public int StalledIterations { get; init; } = 5;

    /// <summary>A cycle varies by less than this, and a converging step gains more.</summary>
    public double Gain { get; init; } = 0.7;

    /// <summary>
    /// An inner step under this share was stopped by a row that closed. It softens the laws, and is no stall.
    /// </summary>
    public double CutInnerStep { get; init; } = 0.3;

    /// <summary>The least share of their way that friction's strengths go. With less they would never arrive.</summary>
    public double LeastRelaxation { get; init; } = 0.1;

    /// <summary>Most time steps end within so many iterations, so the costly aids wait until then.</summary>
    public int QuickIterations { get; init; } = 2;

    /// <summary>
    /// At first the model is trusted over this share of the smallest body. That doubles with each whole step. With
    /// less, leaving a saddle takes longer; with more, the first step runs into contacts that it has no rows for.
    /// </summary>
    public double FirstTrust { get; init; } = 0.02;

    /// <summary>
    /// Without inertia, rows that are nearly parallel let a body slide far for no gain. So the matrix gets this share
    /// of the shift with which the unbalanced forces would move the bodies by the scene's size. It vanishes with them,
    /// which keeps Newton's rate (Yamashita and Fukushima 2001). More slows soft bodies.
    /// </summary>
    public double Steadying { get; init; } = 0.01;

    /// <summary>A step is continued so often at most. Each round costs about as much as the first.</summary>
    public int MostRounds { get; init; } = 5;

    /// <summary>
    /// A round that leads so many times as far as the model is trusted is dropped. Its matrix was nearly singular.
    /// </summary>
    public double Overreach { get; init; } = 3;

    /// <summary>
    /// The share of the promised decrease that a step must deliver; a quadratic gives 0.5. The usual 10⁻⁴ accepts a
    /// step that overshoots twofold, as one from an approximate Hessian may do again and again.
    /// </summary>
    public double ArmijoFraction { get; init; } = 0.2;

    /// <summary>
    /// After so many reversals no step goes uphill. One is common where a contact has been overshot; a second is a
    /// cycle.
    /// </summary>
    public int MostReversals { get; init; } = 2;

    /// <summary>
    /// A step that would undo this share of the last is a reversal. One that undoes less converges anyway.
    /// </summary>
    public double Reversal { get; init; } = 0.5;

    /// <summary>A reversal is cut to no less than this share, or the solve would stand still.</summary>
    public double LeastAfterReversal { get; init; } = 0.1;

    /// <summary>
    /// Headway is judged over so many iterations. A cycle has up to four, and a solve that converges halves its steps
    /// in eight.
    /// </summary>
    public int HeadwayWindow { get; init; } = 16;

    /// <summary>
    /// A step stands before a jump in the energy if under this share of it, and no more than the tolerance, could be
    /// taken. Rounding alone costs a halving or two.
    /// </summary>
    public double Jump { get; init; } = 0.01;

    /// <summary>
    /// If Dirichlet vertices get less of their way than this, the rest must catch up before they go on. Otherwise each
    /// move would close the gap ahead of them further, until rounding closes it.
    /// </summary>
    public double Blocked { get; init; } = 0.1;

    /// <summary>
    /// A solve ends out of balance after so many settled steps that have not halved the unbalanced force.
    /// </summary>
    public int Patience { get; init; } = 10;

    /// <summary>
    /// Friction goes on to meet a tolerance tighter than the default, until so many have not halved it.
    /// </summary>
    public int TightPatience { get; init; } = 4;

    /// <summary>
    /// A load F on a body of the size L makes curvatures of about F/L, and one under this share of that is neutral. So
    /// a strut buckles 0.2% past its load. With less, the ripple of a free slide would count as a saddle.
    /// </summary>
    public double NeutralCurvature { get; init; } = 0.01;

    /// <summary>
    /// Each makes a saddle's mode a third larger beside the neutral ones, or more, and costs a substitution.
    /// </summary>
    public int InverseIterations { get; init; } = 30;

    /// <summary>
    /// A body is pushed off a saddle by at least this share of its size. Less takes more iterations to grow, and more
    /// may pass the next minimum.
    /// </summary>
    public double Push { get; init; } = 1e-3;

    /// <summary>
    /// It goes on up to so many times as far while the energy falls, to where Newton's method takes over.
    /// </summary>
    public double LongestPush { get; init; } = 8;

    /// <summary>
    /// An island is solved apart if it has at most this share of the free nodes. A larger one would save little.
    /// </summary>
    public double IslandShare { get; init; } = 0.5;

    /// <summary>
    /// Nor may it have more elastic vertices than this, since its matrix is ordered anew at each step. For a bulkier
    /// one, that costs as much as its factorisations.
    /// </summary>
    public int IslandVertices { get; init; } = 3000;

    /// <summary>
    /// The most linear solves for a first step that islands will finish. With 1, a closing row holds back all that fall
    /// freely; more are spent on the whole scene for the sake of its hardest island.
    /// </summary>
    public int PredictionIterations { get; init; } = 4;

    /// <summary>The defaults, less the aids that the environment switches off.</summary>
    public static SolverTuning FromEnvironment() =>
        Environment.GetEnvironmentVariable(Switches) is not { Length: > 0 } names ? new()
        : Enum.TryParse(names, ignoreCase: true, out Aid without) ? new() { Without = without }
        : throw new InputException(
            $"{Switches} is '{names}'. List some of {string.Join(", ", Enum.GetNames<Aid>())}, or unset it."
        );

    public bool Uses(Aid aid) => (Without & aid) == 0;
}
