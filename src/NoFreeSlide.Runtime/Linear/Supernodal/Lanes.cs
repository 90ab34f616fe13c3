using System.Runtime.Intrinsics;

namespace NoFreeSlide.Linear;

/// <summary>A SIMD register of doubles. Kernels are written once against this and compiled for each width.</summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf Load(double* source);

    static abstract TSelf Repeat(double value);

    /// <summary>first · second + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf first, TSelf second, TSelf addend);

    /// <summary>Adds first · second in place, which the compiler does without copying a register.</summary>
    void AddProduct(TSelf first, TSelf second);

    void Store(double* target);

    double Sum();
}

internal unsafe struct Lanes512(Vector512<double> values) : ILanes<Lanes512>
{
    private Vector512<double> values = values;

    public static int Count => 8;

    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    public static Lanes512 Repeat(double value) => new(Vector512.Create(value));

    public static Lanes512 MultiplyAdd(Lanes512 first, Lanes512 second, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(first.values, second.values, addend.values));

    public void AddProduct(Lanes512 first, Lanes512 second) =>
        values = Vector512.MultiplyAddEstimate(first.values, second.values, values);

    public readonly void Store(double* target) => values.Store(target);

    public readonly double Sum() => Vector512.Sum(values);
}

internal unsafe struct Lanes256(Vector256<double> values) : ILanes<Lanes256>
{
    private Vector256<double> values = values;

    public static int Count => 4;

    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    public static Lanes256 Repeat(double value) => new(Vector256.Create(value));

    public static Lanes256 MultiplyAdd(Lanes256 first, Lanes256 second, Lanes256 addend) =>
        new(Vector256.MultiplyAddEstimate(first.values, second.values, addend.values));

    public void AddProduct(Lanes256 first, Lanes256 second) =>
        values = Vector256.MultiplyAddEstimate(first.values, second.values, values);

    public readonly void Store(double* target) => values.Store(target);

    public readonly double Sum() => Vector256.Sum(values);
}

/// <summary>The portable width: SSE2, Arm's NEON, or plain software.</summary>
internal unsafe struct Lanes128(Vector128<double> values) : ILanes<Lanes128>
{
    private Vector128<double> values = values;

    public static int Count => 2;

    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    public static Lanes128 Repeat(double value) => new(Vector128.Create(value));

    public static Lanes128 MultiplyAdd(Lanes128 first, Lanes128 second, Lanes128 addend) =>
        new(Vector128.MultiplyAddEstimate(first.values, second.values, addend.values));

    public void AddProduct(Lanes128 first, Lanes128 second) =>
        values = Vector128.MultiplyAddEstimate(first.values, second.values, values);

    public readonly void Store(double* target) => values.Store(target);

    public readonly double Sum() => Vector128.Sum(values);
}
