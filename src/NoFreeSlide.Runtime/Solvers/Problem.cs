namespace NoFreeSlide.Solvers;

/// <summary>What one solve is to do.</summary>
/// <param name="Path">The places that Dirichlet vertices must pass in turn.</param>
/// <param name="Inertia">1/h², or 0 in a static solve.</param>
/// <param name="Duration">What turns the bodies' tolerances into lengths: the time step, or 1.</param>
/// <param name="MayGiveUp">
/// Whether a shorter step can be tried, so that a solve that gets nowhere need not go on.
/// </param>
internal readonly record struct Problem(Vector3[][] Path, double Inertia, double Duration, bool MayGiveUp);
