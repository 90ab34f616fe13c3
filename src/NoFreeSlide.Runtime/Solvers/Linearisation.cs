using NoFreeSlide.Assembly;
using NoFreeSlide.Foundation;
using NoFreeSlide.Linear;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// The energy about some positions: all but the rows and friction to second order, and those as they are.
/// </summary>
internal sealed class Linearisation(IncrementalPotential potential)
{
    private readonly World world = potential.World;
    private readonly Assembler assembler = potential.Assembler;
    private readonly Vector3[] unknowns = new Vector3[potential.World.FreeVertices.Length];
    private readonly Vector3[] product = new Vector3[potential.World.FreeVertices.Length];
    private readonly InnerAssembler innerAssembler = new(potential.World, potential.Workers, potential.InnerTerms);
    private BlockMatrix? quadratic;

    /// <summary>The energy of the terms that are expanded.</summary>
    public double Energy { get; private set; }

    /// <summary>The sum of their stencils' absolute energies, to which rounding is proportional.</summary>
    public double Magnitude { get; private set; }

    /// <summary>Their gradient, with the first-order effect of a move of the Dirichlet vertices.</summary>
    public Vector3[] Gradient { get; } = new Vector3[potential.World.Rest.Length];

    /// <summary>The matrix that was last made.</summary>
    public BlockMatrix Matrix { get; private set; } = null!;

    /// <summary>Whether there is anything but that quadratic.</summary>
    public bool HasRows => Array.Exists(potential.InnerTerms, term => term.Count > 0);

    /// <summary>Expands the energy at the positions last moved to, and takes friction up there.</summary>
    /// <param name="positions">Those positions.</param>
    /// <param name="request">Which Hessian.</param>
    /// <param name="dirichletStep">A move of the Dirichlet vertices, if they have one to make.</param>
    /// <param name="exactness">How much of what an approximate Hessian adds for safety is left out.</param>
    public void Expand(Vector3[] positions, Request request, Vector3[]? dirichletStep, double exactness = 0)
    {
        using var timing = potential.Clock.Time(Phase.Assembly);
        potential.SurfaceLoads.Follow(positions);
        potential.Rows.Rewind();
        potential.Friction?.TakeUp(positions, wantsTangents: true);
        potential.Friction?.Term.Place(positions);
        Matrix = potential.MatrixOfRows(positions);
        (Energy, Magnitude) = (
            assembler.Sum(potential.SmoothTerms, positions, request, Matrix, dirichletStep, exactness),
            assembler.Magnitude
        );
        world.Awake.Copy(assembler.Gradient, Gradient);
        quadratic =
            quadratic?.Columns == Matrix.Columns
                ? quadratic
                : new BlockMatrix(Matrix.Dimension, Matrix.RowStarts, Matrix.Columns, quadratic?.Blocks ?? []);
        Array.Copy(Matrix.Blocks, quadratic.Blocks, Matrix.BlockCount);
    }

    /// <summary>
    /// Adds a share of the curvature of the gaps to the quadratic, times the forces that the rows have now.
    /// </summary>
    public void CurveGaps(Vector3[] positions, double share)
    {
        using var timing = potential.Clock.Time(Phase.Assembly);
        Array.ForEach(potential.Rows.Curvatures, term => term.Follow());
        if (Array.Exists(potential.Rows.Curvatures, term => term.Count > 0))
        {
            assembler.AddTo(quadratic!, potential.Rows.Curvatures, positions, Request.ExactHessian, share);
        }
    }

    /// <summary>Makes the matrix the quadratic's, plus that of the rows and friction at their present point.</summary>
    public BlockMatrix Stiffen()
    {
        using var timing = potential.Clock.Time(Phase.Assembly);
        innerAssembler.Sum(quadratic!, potential.ContactWeight, Matrix);
        return Matrix;
    }

    /// <summary>
    /// The quadratic's Hessian times a vector that is 0 along held axes. Both have a row for every vertex.
    /// </summary>
    public void Multiply(Vector3[] vector, Vector3[] result)
    {
        var free = world.FreeVertices;
        for (var row = 0; row < free.Length; row++)
        {
            unknowns[row] = vector[free[row]];
        }

        quadratic!.Multiply(unknowns, product.AsSpan(0, free.Length));
        Matrix.LowRank.AddProduct(unknowns, product);
        for (var row = 0; row < free.Length; row++)
        {
            result[free[row]] = world.Dimension == 3 ? product[row] : new(product[row].X, product[row].Y);
        }
    }
}
