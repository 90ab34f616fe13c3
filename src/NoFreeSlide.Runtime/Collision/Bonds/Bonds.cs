using NoFreeSlide.Model;

namespace NoFreeSlide.Collision;

/// <summary>Finds where two bodies touch at rest, and settles which follows which. Their order does not matter.</summary>
internal static class Bonds
{
    /// <summary>Measures within this factor are alike, so that rounding does not choose between them.</summary>
    private const double Alike = 1.01;

    /// <summary>See <see cref="BondSearch"/>.</summary>
    public static Bond[] Find(
        PlacedBody first,
        PlacedBody second,
        Func<int, bool> isHeld,
        int dimension,
        EdgeCurving curving
    )
    {
        BondSide[] sides =
        [
            .. new[] { first, second }
                .OrderBy(Firmness)
                .ThenBy(body => body.Name, StringComparer.Ordinal)
                .Select(body => new BondSide(body, dimension, curving, isHeld)),
        ];
        var faces = new BondIntegrals(sides[0], sides[1]).OnFaces();
        if (Firmness(first) == Firmness(second) && IsBetterSwapped(faces, isHeld))
        {
            faces = new BondIntegrals(sides[1], sides[0]).OnFaces();
        }

        BondIntegrals[] both = [faces, new(faces.Master, faces.Slave)];
        foreach (var own in both.Where(own => own.Slave.IsThin))
        {
            own.OnCells(Held(both));
        }

        // Two shells may meet rim to rim, or one may graze the other's rim. So the longer seam goes first.
        var byLength = both.OrderByDescending(own => Math.Round(Math.Log(Length(own), Alike)));
        foreach (var own in byLength)
        {
            own.OnRim(Held(both));
        }

        // A bond that holds no cell is a sliver beside the other.
        var sound = Array.FindAll(both, own => Covered(own).Count > 0);
        return [.. (sound is [] ? both.Where(own => own.Overlaps.Count > 0) : sound).Select(own => own.ToBond())];
    }

    /// <summary>The body that has more freedom follows the other.</summary>
    private static int Firmness(PlacedBody body) =>
        body.Kind switch
        {
            BodyKind.Obstacle => 2,
            BodyKind.Rigid => 1,
            _ => 0,
        };

    /// <summary>
    /// A side that is mostly held leads. Failing that a shell follows a solid, since it may be too limp to lead one. Of two
    /// of a kind, one that is much stiffer over the other's cells leads, and otherwise the one whose nodes are further apart.
    /// </summary>
    private static bool IsBetterSwapped(BondIntegrals bond, Func<int, bool> isHeld)
    {
        double Sum(Func<Overlap, TieCell> side, Func<TieCell, double> measure) =>
            bond.Overlaps.Sum(own => own.Area * measure(side(own)));
        bool IsHeld(Func<Overlap, TieCell> side) => 2 * Sum(side, cell => cell.Nodes.All(isHeld) ? 1 : 0) > bond.Area;
        double Spacing(Func<Overlap, TieCell> side) => Sum(side, cell => cell.Edge / cell.Order);
        bool Leads(PlacedBody body, PlacedBody other, double spacing) =>
            body.IsVolume
                ? TieScales.bridging(body.Young, body.Thickness, spacing / bond.Area) > TieScales.Stiffer * other.Young
                : TieScales.ofShell(body.Young, body.HalfThickness)
                    > TieScales.Stiffer * TieScales.ofShell(other.Young, other.HalfThickness);
        var (slave, master) = (Spacing(own => own.Slave), Spacing(own => own.Master));
        int[] reasons =
        [
            IsHeld(own => own.Slave).CompareTo(IsHeld(own => own.Master)),
            bond.Master.IsThin.CompareTo(bond.Slave.IsThin),
            Leads(bond.Slave.Body, bond.Master.Body, master).CompareTo(Leads(bond.Master.Body, bond.Slave.Body, slave)),
            (slave > Alike * master).CompareTo(master > Alike * slave),
        ];
        return reasons.FirstOrDefault(order => order != 0) > 0;
    }

    private static double Length(BondIntegrals bond) =>
        new BondIntegrals(bond.Slave, bond.Master).OnRim([]).Area / bond.Slave.Girth;

    private static HashSet<int> Covered(BondIntegrals bond) => Mortar.covered(bond.Slave.Body.Section, bond.Overlaps);

    /// <summary>The nodes that some bonds hold, and those that they are held to.</summary>
    private static HashSet<int> Held(BondIntegrals[] bonds) =>
        [
            .. from bond in bonds
            let covered = Covered(bond)
            from overlap in bond.Overlaps
            where overlap.Slave.Nodes.All(covered.Contains)
            from node in overlap.Slave.Nodes.Concat(overlap.Master.Nodes)
            select node,
        ];
}
