namespace NoFreeSlide;

/// <summary>How many vertices are in contact, and the smallest gap among them; infinite if there are none.</summary>
internal readonly record struct ContactCount(int Vertices, double SmallestGap);

/// <summary>Energy terms whose stencils follow the bodies, and a limit on how far one step may go.</summary>
internal interface IContactModel
{
    IReadOnlyList<EnergyTerm> Terms { get; }

    /// <summary>The settings with every default filled in.</summary>
    ContactSettings Settings { get; }

    /// <summary>The state of contact at the last update.</summary>
    ContactCount Count { get; }

    /// <summary>Rebuilds the stencils for trial positions.</summary>
    void Update(Vector3[] positions);

    /// <summary>Tells the model that the solver moves on from the positions of the last update.</summary>
    void Accept(Vector3[] positions);

    /// <summary>The largest fraction of a step from the accepted positions that skips no contact.</summary>
    double LimitStep(Vector3[] positions, Vector3[] step);

    /// <summary>
    /// Judges a converged state. True if the model has stiffened itself, so that the solve must go on. Throws a
    /// <see cref="SolverException"/> if the state is unsound and the model cannot mend it.
    /// </summary>
    bool Stiffen();

    /// <summary>What the model remembers beyond the positions, so that a step can be taken again.</summary>
    double[] SaveState();

    /// <summary>Returns to accepted positions and the state saved with them.</summary>
    void Restore(Vector3[] positions, double[] state);
}
