namespace NoFreeSlide.Integration;

/// <summary>
/// An implicit rule for one time step, in the form that an incremental potential needs: the step ends at the minimum of
/// ‖x − y‖²_M / 2h̃² + E(x). Backward Euler, BDF2 and Newmark's rule differ only in y, h̃ and the velocities.
/// </summary>
internal interface IIntegrator
{
    /// <summary>
    /// Writes the prediction y of every vertex, and returns the effective length h̃. It changes no state of its own,
    /// because the step may fail and be tried again at half the length.
    /// </summary>
    double Predict(Vector3[] positions, Vector3[] velocities, double step, Vector3[] predicted);

    /// <summary>Takes a solved step: updates the velocities of the free vertices, and any history.</summary>
    void Complete(int[] freeVertices, Vector3[] start, Vector3[] positions, double step, Vector3[] velocities);

    /// <summary>What a multistep rule remembers beyond the positions and velocities, for a checkpoint.</summary>
    double[] SaveState() => [];

    void Restore(double[] state) { }
}
