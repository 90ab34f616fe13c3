namespace NoFreeSlide.Solvers;

/// <summary>The solver's tunables.</summary>
internal sealed record SolverTuning
{
    static readonly bool Wanted = Environment.GetEnvironmentVariable("NFS_DEBUG") is not null; public static bool Debug => Wanted && !Thread.CurrentThread.IsBackground;
    public static double Env(string name, double value) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text) : value;

    public double InnerTolerance { get; init; } = Env("T_ITOL", 0.02);

    public int MostInnerIterations { get; init; } = (int)Env("T_INNER", 30);

    public double LongestInnerStep { get; init; } = 8;

    public double CouplingTolerance { get; init; } = 0.01;

    public int MostCouplingIterations { get; init; } = 12;

    public int FreeRises { get; init; } = (int)Env("T_RISES", 3);
}
