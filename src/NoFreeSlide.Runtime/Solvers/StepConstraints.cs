using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NoFreeSlide.Model;

namespace NoFreeSlide.Solvers;

/// <summary>
/// Bends a Newton step around some <see cref="LinearisedContact"/>s, with the factor that gave it. Each contact costs
/// one substitution, which tells how the others give under its force. Projected Gauss–Seidel then finds all forces.
/// </summary>
internal sealed class StepConstraints(World world, RegularisedSystem system)
{
    /// <summary>The forces need not be exact, because a line search and further Newton steps follow.</summary>
    private const int MostSweeps = 200;

    /// <summary>
    /// Sweeps end once no contact moves by this share of the step. A stiff layer works at a thousandth of one.
    /// </summary>
    private const double Settled = 1e-5;

    private readonly List<(int Vertex, Vector3 Slope)> slopes = [];
    private readonly List<Row> rows = [];
    private readonly Vector3[] unbent = new Vector3[world.Rest.Length];
    private readonly Vector3[] response = new Vector3[world.FreeVertices.Length];
    private double[] compliances = [];

    /// <summary>
    /// The most contacts of one step. Their substitutions then cost about as much as an iteration; in a small scene the
    /// dense matrix sets the limit.
    /// </summary>
    public int Capacity { get; } = Math.Clamp(100_000 / Math.Max(1, world.FreeVertices.Length), 16, 400);

    public int Count => rows.Count;

    /// <summary>Starts from a Newton step, with no contacts.</summary>
    public void Begin(Vector3[] step)
    {
        step.CopyTo(unbent, 0);
        slopes.Clear();
        rows.Clear();
    }

    /// <summary>Adds a contact whose depth is Σ slope·step less some room. It is rigid if its softness is 0.</summary>
    public void Add(ReadOnlySpan<int> vertices, ReadOnlySpan<Vector3> own, double room, double softness)
    {
        compliances = compliances.Length > 0 ? compliances : new double[Capacity * Capacity];
        var (row, depth) = (new Row(slopes.Count, vertices.Length, softness), -room);
        for (var place = 0; place < vertices.Length; place++)
        {
            slopes.Add((vertices[place], world.Dirichlet.FreePart(vertices[place], own[place])));
            depth += own[place].Dot(unbent[vertices[place]]);
        }

        Array.Clear(response);
        Push(row, 1);
        system.Respond(response);
        if (Along(row) > 0)
        {
            rows.Add(row with { Depth = depth });
            for (var other = 0; other < Count; other++)
            {
                compliances[(Count - 1) * Capacity + other] = compliances[other * Capacity + Count - 1] = Along(
                    rows[other]
                );
            }
        }
    }

    /// <summary>Writes the step that is best under the contacts so far.</summary>
    public void Bend(Vector3[] step)
    {
        FindForces();
        Array.Clear(response);
        foreach (var row in rows)
        {
            Push(row, -row.Force);
        }

        system.Respond(response);
        unbent.CopyTo(step, 0);
        for (var unknown = 0; unknown < response.Length; unknown++)
        {
            step[world.FreeVertices[unknown]] += response[unknown];
        }
    }

    private void FindForces()
    {
        var all = CollectionsMarshal.AsSpan(rows);
        Span<double> forces = stackalloc double[all.Length];
        var (deepest, change) = (0.0, double.PositiveInfinity);
        for (var index = 0; index < all.Length; index++)
        {
            (forces[index], deepest) = (all[index].Force, Math.Max(deepest, all[index].Depth));
        }

        for (var sweep = 0; sweep < MostSweeps && change > Settled * deepest; sweep++)
        {
            change = 0;
            for (var index = 0; index < all.Length; index++)
            {
                var own = compliances.AsSpan(index * Capacity, all.Length);
                var unopposed = all[index].Depth - Dot(own, forces) + own[index] * forces[index];
                var force = LinearisedContact.force(unopposed, own[index], all[index].Softness);
                change = Math.Max(change, Math.Abs(force - forces[index]) * own[index]);
                all[index].Force = forces[index] = force;
            }
        }
    }

    private static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var (sums, index) = (Vector256<double>.Zero, 0);
        for (; index + 4 <= first.Length; index += 4)
        {
            sums += Vector256.Create(first[index..]) * Vector256.Create(second[index..]);
        }

        var sum = Vector256.Sum(sums);
        for (; index < first.Length; index++)
        {
            sum += first[index] * second[index];
        }

        return sum;
    }

    private void Push(in Row row, double force)
    {
        foreach (var (vertex, slope) in CollectionsMarshal.AsSpan(slopes).Slice(row.Start, row.Length))
        {
            if (world.IsFree(vertex))
            {
                response[world.UnknownOf[vertex]] += force * slope;
            }
        }
    }

    private double Along(in Row row)
    {
        var sum = 0.0;
        foreach (var (vertex, slope) in CollectionsMarshal.AsSpan(slopes).Slice(row.Start, row.Length))
        {
            sum += world.IsFree(vertex) ? slope.Dot(response[world.UnknownOf[vertex]]) : 0;
        }

        return sum;
    }

    /// <summary>A contact: its slopes, its softness, its depth under the Newton step, and its force.</summary>
    private record struct Row(int Start, int Length, double Softness, double Depth = 0, double Force = 0);
}
