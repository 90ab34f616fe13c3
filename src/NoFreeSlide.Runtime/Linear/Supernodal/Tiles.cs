using System.Runtime.CompilerServices;

namespace NoFreeSlide.Linear;

/// <summary>
/// The numbers of a factor. A panel is cut into tiles of 24 rows, each stored column by column. That is the layout
/// the product kernel streams through, so nothing is packed before a multiplication.
/// </summary>
internal sealed unsafe class Tiles
{
    public const int Height = 24;

    /// <summary>The number of columns that the product kernel makes at once.</summary>
    public const int Strip = 4;

    private const int Alignment = 64;

    private double[] numbers = [];
    private long[] offsets = [];
    private double* origin;

    public long Count => offsets[^1];

    public static int Covering(int rows) => (rows + Height - 1) / Height;

    public void Allocate(Panels panels, int dimension)
    {
        offsets = new long[panels.Count + 1];
        for (var panel = 0; panel < panels.Count; panel++)
        {
            offsets[panel + 1] =
                offsets[panel]
                + (long)Height * Covering(dimension * panels.Rows(panel).Length) * dimension * panels.Width(panel);
        }

        var needed = offsets[^1] + Alignment;
        if (needed > Array.MaxLength)
        {
            throw new InsufficientMemoryException("The Cholesky factor would take over 16 GB.");
        }

        if (needed > numbers.Length)
        {
            // Contact makes the factor grow a little at a time. Pages that are never touched cost nothing.
            var capacity = (int)Math.Min(Array.MaxLength, needed * 3 / 2);
            numbers = GC.AllocateUninitializedArray<double>(capacity, pinned: true);
            origin = (double*)(((nuint)Unsafe.AsPointer(ref numbers[0]) + Alignment - 1) / Alignment * Alignment);
        }
    }

    /// <summary>A factor in single precision uses the first half of the memory.</summary>
    public TNumber* Panel<TNumber>(int panel)
        where TNumber : unmanaged => (TNumber*)origin + offsets[panel];
}
