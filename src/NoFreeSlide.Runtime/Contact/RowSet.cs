using NoFreeSlide.Foundation;

namespace NoFreeSlide.Contact;

/// <summary>
/// The rows of a contact model at the positions that it was last moved to. A term that gives none goes into Newton's
/// matrix as it is, and gets tangent rows on request, which only tell how its normal forces change.
/// </summary>
internal sealed class RowSet
{
    private readonly Derivatives derivatives = new();
    private readonly ContactRows[] all;

    public RowSet(ContactModel contact)
    {
        Terms = [.. contact.Terms.OfType<RowTerm>().Where(term => !term.NeedsExactHessian)];
        Own = Array.ConvertAll(Terms, term => term.Rows);
        Curvatures = Array.ConvertAll(Terms, term => new GapCurvature(term));
        all = [.. Own, Tangents];
    }

    /// <summary>The terms that their rows stand for.</summary>
    public RowTerm[] Terms { get; }

    public ContactRows[] Own { get; }

    public GapCurvature[] Curvatures { get; }

    public ContactRows Tangents { get; } = new("tangents");

    public int Count => Own.Sum(rows => rows.RowCount);

    public int ClosedCount => Own.Sum(rows => rows.ClosedCount);

    /// <summary>The rows of a term, if it gives any.</summary>
    public static ContactRows? Of(EnergyTerm term) =>
        term is RowTerm { NeedsExactHessian: false } own ? own.Rows : null;

    /// <summary>It is −1 for a stencil that takes a doubly counted contact back.</summary>
    public static int Sign(EnergyTerm term, int index) => (term as PairBarrier)?.Sign(index) ?? 1;

    /// <summary>
    /// Adds a tangent row for a stencil. Returns its place, or −1 if its force does not grow as it closes.
    /// </summary>
    public int AddTangent(EnergyTerm term, int index, Vector3[] positions, double clearance)
    {
        var stencil = term.Stencil(index);
        derivatives.Reset(Request.ApproximateHessian, stencil.Length);
        var at = Stencils.Gather(stencil, positions, derivatives.Borrow(stencil.Length));
        term.Evaluate(index, at, derivatives);
        return TangentRow.tryAdd(stencil, term.Split(index), at, derivatives, clearance, Tangents)
            ? Tangents.Count - 1
            : -1;
    }

    /// <summary>Takes the direction along which the rows are asked about next.</summary>
    public void Aim(Vector3[] direction)
    {
        foreach (var rows in all)
        {
            rows.Aim(direction);
        }
    }

    /// <summary>Gives the terms' own rows some share of their law.</summary>
    public void Soften(double firmness)
    {
        foreach (var rows in Own)
        {
            rows.Firmness = firmness;
        }
    }

    public void Advance(double length)
    {
        foreach (var rows in all)
        {
            rows.Advance(length);
        }
    }

    /// <summary>Goes back to where the rows were made.</summary>
    public void Rewind()
    {
        foreach (var rows in all)
        {
            rows.Rewind();
        }
    }

    /// <summary>The energy of the terms' own rows some way along the direction, and its slope there.</summary>
    public (double Energy, double Slope) Along(double length)
    {
        var (energy, slope) = (0.0, 0.0);
        foreach (var rows in Own)
        {
            var own = rows.Along(length);
            (energy, slope) = (energy + own.Item1, slope + own.Item2);
        }

        return (energy, slope);
    }
}
