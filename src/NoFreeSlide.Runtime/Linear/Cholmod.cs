using System.Runtime.InteropServices;

namespace NoFreeSlide.Linear;

/// <summary>The native entry points of CHOLMOD and of the libraries that decide its speed.</summary>
internal static unsafe class Cholmod
{
    /// <summary>The environment variable that names the library, where it is not found by itself.</summary>
    public const string Variable = "NOFREESLIDE_CHOLMOD";

    private static readonly string[] EntryPoints =
    [
        "start",
        "analyze",
        "factorize",
        "solve",
        "free_factor",
        "free_dense",
    ];
    private static readonly Lazy<nint> Handle = new(() =>
        Names()
            .Select(name => NativeLibrary.TryLoad(name, out var handle) ? handle : 0)
            .FirstOrDefault(handle => handle != 0)
    );

    /// <summary>Why it cannot be called, or null.</summary>
    public static string? Absence =>
        !Environment.Is64BitProcess ? "CHOLMOD needs a 64-bit process"
        : Handle.Value == 0
            ? $"CHOLMOD was not found as {string.Join(", ", Names().Take(4))} or the like. Install SuiteSparse, or set {Variable} to its library"
        : Array.Find(EntryPoints, name => !NativeLibrary.TryGetExport(Handle.Value, $"cholmod_{name}", out _))
            is { } missing
            ? $"The library that was found has no cholmod_{missing}. Set {Variable} to CHOLMOD's"
        : null;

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

    public static void Start(byte* common) => ((delegate* unmanaged<byte*, int>)Entry("cholmod_start"))(common);

    public static void* Analyse(Sparse* matrix, byte* common) =>
        ((delegate* unmanaged<Sparse*, byte*, void*>)Entry("cholmod_analyze"))(matrix, common);

    public static void Factorise(Sparse* matrix, void* factor, byte* common) =>
        ((delegate* unmanaged<Sparse*, void*, byte*, int>)Entry("cholmod_factorize"))(matrix, factor, common);

    public static Dense* Solve(int system, void* factor, Dense* right, byte* common) =>
        ((delegate* unmanaged<int, void*, Dense*, byte*, Dense*>)Entry("cholmod_solve"))(system, factor, right, common);

    public static void FreeFactor(void** factor, byte* common) =>
        ((delegate* unmanaged<void**, byte*, int>)Entry("cholmod_free_factor"))(factor, common);

    public static void FreeDense(Dense** dense, byte* common) =>
        ((delegate* unmanaged<Dense**, byte*, int>)Entry("cholmod_free_dense"))(dense, common);

    private static nint Entry(string name) => NativeLibrary.GetExport(Handle.Value, name);

    /// <summary>Homebrew's and MacPorts' folders are not among those that macOS searches.</summary>
    private static IEnumerable<string> Names() =>
        Environment.GetEnvironmentVariable(Variable) is [_, ..] given ? [given]
        : OperatingSystem.IsWindows() ? ["cholmod.dll", "libcholmod.dll"]
        : OperatingSystem.IsMacOS()
            ? new[] { "", "/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/" }.Select(folder =>
                $"{folder}libcholmod.dylib"
            )
        : ["libcholmod.so.5", "libcholmod.so.4", "libcholmod.so.3", "libcholmod.so", "libcholmod.so.6"];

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
