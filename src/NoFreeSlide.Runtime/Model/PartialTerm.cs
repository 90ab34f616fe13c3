namespace NoFreeSlide.Model;

/// <summary>Some stencils of a term.</summary>
internal sealed class PartialTerm(EnergyTerm whole, int[] indices) : EnergyTerm(whole.Name)
{
    /// <summary>Those that touch a region.</summary>
    public PartialTerm(EnergyTerm whole, bool[] region)
        : this(whole, [.. Enumerable.Range(0, whole.Count).Where(index => Touches(whole.Stencil(index), region))]) { }

    public override int Count => indices.Length;

    private EnergyTerm Whole => whole;

    /// <summary>The term of which one is a part, or else that one.</summary>
    public static EnergyTerm WholeOf(EnergyTerm term) => (term as PartialTerm)?.Whole ?? term;

    public override ReadOnlySpan<int> Stencil(int index) => whole.Stencil(indices[index]);

    public override double Evaluate(int index, ReadOnlySpan<Vector3> x, Derivatives derivatives) =>
        whole.Evaluate(indices[index], x, derivatives);

    public override Formula Formula(int index, VectorFormula[] x) => whole.Formula(indices[index], x);

    public override double LimitStep(int index, ReadOnlySpan<Vector3> x, ReadOnlySpan<Vector3> step) =>
        whole.LimitStep(indices[index], x, step);

    private static bool Touches(ReadOnlySpan<int> stencil, bool[] region)
    {
        foreach (var vertex in stencil)
        {
            if (region[vertex])
            {
                return true;
            }
        }

        return false;
    }
}
