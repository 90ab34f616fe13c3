namespace NoFreeSlide;

/// <summary>The total energy that a solve minimises: the lasting terms and those of the contact model.</summary>
internal sealed class Objective(World world, ContactModel contact, IEnumerable<EnergyTerm> lasting, Workers workers)
{
    private readonly List<EnergyTerm> terms = [.. lasting, .. contact.Terms];
    private BlockMatrix? matrix;

    public World World => world;

    public ContactModel Contact => contact;

    public IReadOnlyList<EnergyTerm> Terms => terms;

    public Assembler Assembler { get; } = new(world, workers);

    public PhaseClock Clock { get; } = new();

    public void Add(EnergyTerm term)
    {
        terms.Add(term);
        matrix = null;
    }

    /// <summary>Moves the contact stencils to trial positions.</summary>
    public void MoveTo(Vector3[] positions)
    {
        using var timing = Clock.Time(Phase.NeighbourSearch);
        contact.Update(positions);
    }

    /// <summary>The energy at the positions last moved to.</summary>
    public double Value(Vector3[] positions)
    {
        using var timing = Clock.Time(Phase.LineSearch);
        return Assembler.Sum(terms, positions, Request.Value);
    }

    /// <summary>
    /// The energy and Hessian at the positions last moved to, with the gradient left in the assembler. The same
    /// matrix is returned again for as long as its pattern holds every contact.
    /// </summary>
    public (double Energy, BlockMatrix Hessian) Expand(Vector3[] positions, Request request, Vector3[]? prescribedStep)
    {
        using var timing = Clock.Time(Phase.Assembly);
        for (var index = 0; index < contact.Terms.Count && matrix is not null; index++)
        {
            matrix = Pattern.Covers(matrix, world, contact.Terms[index]) ? matrix : null;
        }

        matrix ??= Pattern.Build(world, terms);
        return (Assembler.Sum(terms, positions, request, matrix, prescribedStep), matrix);
    }

    /// <summary>The largest fraction of a step that inverts no cell and skips no contact.</summary>
    public double LimitStep(Vector3[] positions, Vector3[] step)
    {
        using var timing = Clock.Time(Phase.StepLimit);
        return Math.Min(Assembler.LimitStep(terms, positions, step), contact.LimitStep(positions, step));
    }
}
