namespace NoFreeSlide.Sensitivity;

/// <summary>Those stencils of a term that touch a region.</summary>
internal sealed class PartialTerm(EnergyTerm whole, bool[] region) : EnergyTerm(whole.Name)
{
    private readonly int[] indices =
    [
        .. Enumerable.Range(0, whole.Count).Where(index => Touches(whole.Stencil(index), region)),
    ];

    public override int Count => indices.Length;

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
