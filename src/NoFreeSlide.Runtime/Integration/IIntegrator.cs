namespace NoFreeSlide.Integration;

/// <summary>
/// An implicit rule for one time step, as a backward Euler step of the length h̃ from an anchor x̂ with the velocity
/// v̂. It ends at the minimum of ‖x − x̂ − h̃ v̂‖²_M / 2h̃² + E(x), with the velocity (x − x̂)/h̃. Friction opposes
/// that velocity.
/// </summary>
internal interface IIntegrator
{
    /// <summary>How many times contact counts in E.</summary>
    double ContactWeight => 1;

    /// <summary>
    /// The share that the forces at a step's end have in its work: those but contact's, and contact's.
    /// </summary>
    (double Forces, double Contact) EndShares => (0.5, 0.5);

    /// <summary>
    /// Turns the positions and velocities at a step's start into x̂ and v̂, and returns h̃. It changes no state of its
    /// own, because the step may fail and be tried again at half the length.
    /// </summary>
    /// <param name="positions">Those at the start, and on return the anchors.</param>
    /// <param name="velocities">The same for the velocities.</param>
    /// <param name="step">The step's length.</param>
    /// <param name="accelerations">Gives those at the start, of all forces but contact.</param>
    double Anchor(Vector3[] positions, Vector3[] velocities, double step, Func<Vector3[]> accelerations);

    /// <summary>
    /// The derivatives of an anchor, for positions and velocities alike: by the present value, by that of a step
    /// earlier, and by the present rate.
    /// </summary>
    Vector3 AnchorSlopes(double step) => Vector3.Axis(0);

    /// <summary>Tells a multistep rule the start of a step that has been solved.</summary>
    void Remember(Vector3[] positions, Vector3[] velocities, double step) { }

    /// <summary>What it remembers, for a checkpoint.</summary>
    double[] SaveState() => [];

    void Restore(double[] state) { }

    /// <summary>A quasi-static step is one of backward Euler without its inertia term.</summary>
    static IIntegrator Named(string? name) =>
        name switch
        {
            "bdf2" => new Bdf2Integrator(),
            "newmark" => new NewmarkIntegrator(),
            _ => new BackwardEulerIntegrator(),
        };
}
