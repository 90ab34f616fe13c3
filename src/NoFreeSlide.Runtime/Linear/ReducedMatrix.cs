using System.Runtime.InteropServices;

namespace NoFreeSlide.Linear;

/// <summary>
/// A symmetric matrix [K Cᵀ; C D] whose last rows are multipliers, brought down to a positive definite one in a
/// <see cref="RigidBasis"/>:  Tᵀ (K + Cᵀ S C) T,  with S = (δ − D)⁻¹ and a small diagonal δ.
/// </summary>
internal sealed class ReducedMatrix
{
    /// <summary>
    /// 1/δ makes a constraint this many times as stiff as the stiffest row that it is connected with. Each round of
    /// refinement gains as many digits, and the softest modes lose them.
    /// </summary>
    private const double Penalty = 1e4;

    /// <summary>
    /// A multiplier on more rows than this would make a dense block of its own, and goes into the low-rank part. A tie
    /// between quadratic cells stays under it.
    /// </summary>
    private const int MostCoupled = 200;

    private readonly RigidBasis basis;
    private readonly BlockMatrix whole;
    private readonly int[] multiplierOf;

    // By row of the reduced matrix, the set of rows that constraints connect it with.
    private readonly int[] setOf;

    /// <param name="whole">The matrix, whose pattern is taken.</param>
    /// <param name="basis">T.</param>
    /// <param name="multipliers">The rows of those that T does not make needless.</param>
    public ReducedMatrix(BlockMatrix whole, RigidBasis basis, int[] multipliers)
    {
        (this.whole, this.basis, multiplierOf) = (whole, basis, new int[whole.Rows]);
        Array.Fill(multiplierOf, -1);
        foreach (var (index, row) in multipliers.Index())
        {
            multiplierOf[row] = index;
        }

        var (pairs, coupled) = ListPattern(multipliers.Length);
        Constraints = [.. multipliers.Zip(coupled, (row, own) => new Constraint(row, [.. own]))];
        setOf = [.. Enumerable.Range(0, basis.Count)];
        foreach (var rows in Constraints.Select(constraint => constraint.Columns))
        {
            Array.ForEach(rows, row => setOf[Root(row)] = Root(rows[0]));
            pairs.AddRange(rows.Length > MostCoupled ? [] : rows.SelectMany(_ => rows, Key));
        }

        Matrix = Build(pairs);
    }

    public BlockMatrix Matrix { get; }

    public Constraint[] Constraints { get; }

    public bool IsOf(BlockMatrix matrix) => matrix == whole;

    /// <summary>Takes the whole matrix's present values.</summary>
    public void Fill()
    {
        basis.Pose();
        Array.Clear(Matrix.Blocks, 0, Matrix.BlockCount);
        Array.ForEach(Constraints, constraint => Array.Clear(constraint.Blocks));
        for (var row = 0; row < whole.Rows; row++)
        {
            for (var place = whole.RowStarts[row]; place < whole.RowStarts[row + 1]; place++)
            {
                Take(row, whole.Columns[place], whole.Blocks[place]);
            }
        }

        Matrix.LowRank.Clear();
        Matrix.Condition = Constraints.Length > 0 ? double.PositiveInfinity : whole.Condition;
        var stiffest = Constraints.Length > 0 ? Stiffest() : [];
        foreach (var constraint in Constraints)
        {
            AddPenalty(constraint, constraint.Columns is [var first, ..] ? Penalty * stiffest[Root(first)] : 1);
        }

        // An unknown that nothing depends on, such as the second angle of a turn in the plane, stays as it is.
        for (var row = 0; row < Matrix.Rows; row++)
        {
            ref var block = ref Matrix.Diagonal(row);
            block += Matrix3.FromDiagonal(new(block.X.X == 0 ? 1 : 0, block.Y.Y == 0 ? 1 : 0, block.Z.Z == 0 ? 1 : 0));
        }
    }

    private static long Key(int one, int other) => (long)Math.Min(one, other) << 32 | (uint)Math.Max(one, other);

    private int Root(int row)
    {
        while (setOf[row] != row)
        {
            row = setOf[row] = setOf[setOf[row]];
        }

        return row;
    }

    private (List<long> Pairs, SortedSet<int>[] Coupled) ListPattern(int multipliers)
    {
        List<long> pairs = [.. Enumerable.Range(0, basis.Count).Select(row => Key(row, row))];
        SortedSet<int>[] coupled = [.. Enumerable.Range(0, multipliers).Select(_ => new SortedSet<int>())];
        var last = ((-1, -1), (-1, -1));
        for (var row = 0; row < whole.Rows; row++)
        {
            foreach (var column in whole.Columns.AsSpan(whole.Places(row)))
            {
                var (one, other) = (basis[row], basis[column]);
                if (Math.Max(multiplierOf[row], multiplierOf[column]) is >= 0 and var multiplier)
                {
                    coupled[multiplier]
                        .UnionWith(new[] { one.Shift, one.Turn, other.Shift, other.Turn }.Where(own => own >= 0));
                }
                else if ((one, other) != last)
                {
                    last = (one, other);
                    Add(one.Shift, other.Shift);
                    Add(one.Shift, other.Turn);
                    Add(one.Turn, other.Shift);
                    Add(one.Turn, other.Turn);
                }
            }
        }

        return (pairs, coupled);

        void Add(int first, int second)
        {
            if (first >= 0 && second >= 0 && first != second)
            {
                pairs.Add(Key(first, second));
            }
        }
    }

    private BlockMatrix Build(List<long> pairs)
    {
        CollectionsMarshal.AsSpan(pairs).Sort();
        var (starts, columns) = (new int[basis.Count + 1], new List<int>());
        for (var place = 0; place < pairs.Count; place++)
        {
            if (place == 0 || pairs[place] != pairs[place - 1])
            {
                columns.Add((int)pairs[place]);
                starts[(pairs[place] >> 32) + 1] = columns.Count;
            }
        }

        return new BlockMatrix(whole.Dimension, starts, [.. columns], []);
    }

    /// <summary>Takes a block and its mirror image. One on the diagonal is its own.</summary>
    private void Take(int row, int column, in Matrix3 given)
    {
        var (one, other) = (basis[row], basis[column]);
        if (multiplierOf[row] >= 0 || multiplierOf[column] >= 0)
        {
            var block =
                whole.Dimension == 3 ? given : new(new(given.X.X, given.X.Y), new(given.Y.X, given.Y.Y), default);
            if (row == column)
            {
                Constraints[multiplierOf[row]].Curvature = block;
            }
            else if (multiplierOf[row] >= 0)
            {
                Couple(Constraints[multiplierOf[row]], column, block);
            }
            else
            {
                Couple(Constraints[multiplierOf[column]], row, block.Transpose);
            }
        }
        else if (given.SquaredNorm != 0)
        {
            var block = row == column ? 0.5 * given : given;
            AddMirrored(one.Shift, other.Shift, block);
            var turned = other.Turn >= 0 ? block * basis.Lever(column) : default;
            AddMirrored(one.Shift, other.Turn, turned);
            if (one.Turn >= 0)
            {
                var lever = basis.Lever(row).Transpose;
                AddMirrored(one.Turn, other.Shift, lever * block);
                AddMirrored(one.Turn, other.Turn, lever * turned);
            }
        }
    }

    private void Couple(Constraint constraint, int row, in Matrix3 block)
    {
        var (shift, turn) = basis[row];
        if (shift >= 0)
        {
            constraint.Blocks[Array.BinarySearch(constraint.Columns, shift)] += block;
        }

        if (turn >= 0)
        {
            constraint.Blocks[Array.BinarySearch(constraint.Columns, turn)] += block * basis.Lever(row);
        }
    }

    private void AddMirrored(int row, int column, in Matrix3 block)
    {
        if (row >= 0 && column >= 0)
        {
            var start = Matrix.RowStarts[Math.Min(row, column)];
            Matrix.Blocks[start + Matrix.Offset(start, Math.Max(row, column))] +=
                row < column ? block
                : row > column ? block.Transpose
                : block + block.Transpose;
        }
    }

    /// <summary>
    /// By the root of each set, its largest entry; or 1 if it has no stiffness at all. That of a linkage which bears only
    /// torques is off the diagonal.
    /// </summary>
    private double[] Stiffest()
    {
        var stiffest = new double[Matrix.Rows];
        for (var row = 0; row < stiffest.Length; row++)
        {
            ref var largest = ref stiffest[Root(row)];
            foreach (ref var block in Matrix.Blocks.AsSpan(Matrix.Places(row)))
            {
                for (var entry = 0; entry < Matrix.Dimension * Matrix.Dimension; entry++)
                {
                    largest = Math.Max(largest, Math.Abs(block[entry / Matrix.Dimension, entry % Matrix.Dimension]));
                }
            }
        }

        return Array.ConvertAll(stiffest, own => own > 0 ? own : 1);
    }

    private void AddPenalty(Constraint constraint, double stiffness)
    {
        constraint.Settle(stiffness);
        var (rows, blocks) = (constraint.Columns, constraint.Blocks);
        for (var axis = 0; axis < 3 && rows.Length > MostCoupled; axis++)
        {
            if (constraint.Stiffness[axis, axis] is not 0 and var weight)
            {
                var vector = new Vector3[Matrix.Rows];
                foreach (var (row, block) in rows.Zip(blocks))
                {
                    vector[row] = block.Row(axis);
                }

                Matrix.LowRank.Add(weight, vector);
            }
        }

        for (var first = 0; first < rows.Length && rows.Length <= MostCoupled; first++)
        {
            var left = blocks[first].Transpose * constraint.Stiffness;
            for (var second = first; second < rows.Length; second++)
            {
                AddMirrored(rows[first], rows[second], (first == second ? 0.5 : 1) * (left * blocks[second]));
            }
        }
    }
}
