using NoFreeSlide.Sensitivity;

namespace NoFreeSlide;

/// <summary>The derivatives of an objective of a run.</summary>
public sealed class RunGradient
{
    private readonly FieldSlopes fields;

    internal RunGradient(FieldSlopes fields) => this.fields = fields;

    /// <summary>By each of the numbers that were asked for.</summary>
    public IReadOnlyList<double> Numbers { get; internal init; } = [];

    /// <summary>
    /// By the placed rest position of every vertex, where it also starts. Contact's settings and fitted surfaces are
    /// held.
    /// </summary>
    public IReadOnlyList<Vector3> Rest => fields.Rest;

    /// <summary>By the velocity with which every vertex starts.</summary>
    public IReadOnlyList<Vector3> StartVelocities { get; internal init; } = [];

    /// <summary>Why these may be off, each with its cure.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>
    /// By the factor on each cell's modulus. Where that is 1, this is the derivative by the modulus' logarithm.
    /// </summary>
    public IReadOnlyList<double> StiffnessFactors(string body) => fields.StiffnessFactors(body);

    /// <summary>By the parameters of each stencil of a term that was added to the simulation.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Parameters(FormulaTerm term) => fields.Parameters(term);
}
