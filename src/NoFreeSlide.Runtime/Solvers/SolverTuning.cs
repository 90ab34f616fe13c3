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

    public int Stall { get; init; } = (int)Env("T_STALL", 5);
    public double Cut { get; init; } = Env("T_CUT", 0.5);
    public double LeastRelaxation { get; init; } = Env("T_LEAST", 0.1);
    public double Reversal { get; init; } = Env("T_REV", 0.5);

    public int CurveFrom { get; init; } = (int)Env("T_CURVE", 3);
    public double Shrink { get; init; } = Env("T_SHRINK", 0.3);
    public int Window { get; init; } = (int)Env("T_WIN", 16);
}
