using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Assembly;

/// <summary>Takes the held axes of unknowns out of a matrix, whose pattern stays.</summary>
internal static class HeldAxes
{
    /// <summary>
    /// Clears their rows and columns but for the diagonal. What their move does at first order joins the gradient.
    /// </summary>
    public static void Decouple(World world, BlockMatrix matrix, Vector3[] gradient, Vector3[]? dirichletStep)
    {
        var dirichlet = world.Dirichlet;
        for (var row = 0; row < matrix.Rows && dirichlet.Masked.Length > 0; row++)
        {
            var first = world.FreeVertices[row];
            for (var place = matrix.RowStarts[row]; place < matrix.RowStarts[row + 1]; place++)
            {
                var second = world.FreeVertices[matrix.Columns[place]];
                var (rows, columns) = (dirichlet.HeldAxes(first), dirichlet.HeldAxes(second));
                if ((rows | columns) == 0)
                {
                    continue;
                }

                var block = matrix.Blocks[place];
                if (dirichletStep is not null)
                {
                    gradient[first] += block * dirichlet.HeldPart(second, dirichletStep[second]);
                    gradient[second] +=
                        first == second
                            ? default
                            : block.TransposeTimes(dirichlet.HeldPart(first, dirichletStep[first]));
                }

                var diagonal = first == second ? Math.Sqrt(block.SquaredNorm / 3) : 0;
                Vector3 Row(int axis) =>
                    (rows >> axis & 1) != 0 ? diagonal * Vector3.Axis(axis) : Support.Along(~columns, block.Row(axis));
                matrix.Blocks[place] = new Matrix3(Row(0), Row(1), Row(2));
            }
        }
    }
}
