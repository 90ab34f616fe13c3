using System.Runtime.InteropServices;

namespace NoFreeSlide.Linear;

/// <summary>The native entry points of CHOLMOD 3 and of the libraries that decide its speed.</summary>
internal static unsafe partial class Cholmod
{
    private const string Library = "libcholmod.so.3";

    private static readonly Lazy<nint> Handle = new(() =>
        OperatingSystem.IsLinux() && Environment.Is64BitProcess && NativeLibrary.TryLoad(Library, out var handle)
            ? handle
            : 0
    );

    public static bool IsAvailable => Handle.Value != 0;

    /// <summary>The kernels that OpenBLAS chose for this processor, or null under another BLAS.</summary>
    public static string? BlasKernels =>
        NativeLibrary.TryGetExport(Handle.Value, "openblas_get_corename", out var function)
            ? Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)function)())
            : null;

    /// <summary>
    /// Sets OpenBLAS's threads, and whether CHOLMOD's own loops use OpenMP. Those ask for four threads on any machine,
    /// which on a small one take the cores from the BLAS.
    /// </summary>
    public static void UseThreads(int blasThreads, bool openMp)
    {
        foreach (
            var (name, value) in new[]
            {
                ("openblas_set_num_threads", blasThreads),
                ("omp_set_max_active_levels", openMp ? 1 : 0),
            }
        )
        {
            if (NativeLibrary.TryGetExport(Handle.Value, name, out var function))
            {
                ((delegate* unmanaged<int, void>)function)(value);
            }
        }
    }

    [LibraryImport(Library, EntryPoint = "cholmod_start")]
    public static partial void Start(byte* common);

    [LibraryImport(Library, EntryPoint = "cholmod_analyze")]
    public static partial void* Analyse(Sparse* matrix, byte* common);

    [LibraryImport(Library, EntryPoint = "cholmod_factorize")]
    public static partial void Factorise(Sparse* matrix, void* factor, byte* common);

    [LibraryImport(Library, EntryPoint = "cholmod_solve")]
    public static partial Dense* Solve(int system, void* factor, Dense* right, byte* common);

    [LibraryImport(Library, EntryPoint = "cholmod_free_factor")]
    public static partial void FreeFactor(void** factor, byte* common);

    [LibraryImport(Library, EntryPoint = "cholmod_free_dense")]
    public static partial void FreeDense(Dense** dense, byte* common);

    /// <summary>cholmod_sparse: the upper triangle of a real matrix in sorted, packed columns.</summary>
    public readonly struct Sparse(long size, long entries, int* starts, int* rows, double* values)
    {
        public readonly long RowCount = size,
            ColumnCount = size,
            Entries = entries;
        public readonly void* Starts = starts,
            Rows = rows,
            Counts = null,
            Values = values,
            Imaginary = null;
        public readonly int Symmetry = 1,
            IndexType = 0,
            ValueType = 1,
            Precision = 0,
            Sorted = 1,
            Packed = 1;
    }

    /// <summary>cholmod_dense: one real column.</summary>
    public readonly struct Dense(long size, double* values)
    {
        public readonly long RowCount = size,
            ColumnCount = 1,
            Entries = size,
            Stride = size;
        public readonly void* Values = values,
            Imaginary = null;
        public readonly int ValueType = 1,
            Precision = 0;
    }
}
