using System.Runtime.Intrinsics;

namespace NoFreeSlide.Linear;

/// <summary>
/// A SIMD register of doubles or floats. Kernels are written once against this and compiled for each kind. The
/// kinds are spelt out, because the compiler keeps a struct with a generic vector in memory.
/// </summary>
internal unsafe interface ILanes<TSelf, TNumber>
    where TSelf : struct, ILanes<TSelf, TNumber>
    where TNumber : unmanaged
{
    static abstract int Count { get; }

    static abstract TSelf Load(TNumber* source);

    static abstract TSelf Repeat(TNumber value);

    /// <summary>Adds first · second, fused where the processor can. In place, it copies no register.</summary>
    void AddProduct(TSelf first, TSelf second);

    void Subtract(TSelf other);

    void Store(TNumber* target);

    TNumber Sum();
}

internal unsafe struct Doubles512(Vector512<double> values) : ILanes<Doubles512, double>
{
    private Vector512<double> values = values;

    public static int Count => Vector512<double>.Count;

    public static Doubles512 Load(double* source) => new(Vector512.Load(source));

    public static Doubles512 Repeat(double value) => new(Vector512.Create(value));

    public void AddProduct(Doubles512 first, Doubles512 second) =>
        values = Vector512.MultiplyAddEstimate(first.values, second.values, values);

    public void Subtract(Doubles512 other) => values -= other.values;

    public readonly void Store(double* target) => values.Store(target);

    public readonly double Sum() => Vector512.Sum(values);
}

internal unsafe struct Doubles256(Vector256<double> values) : ILanes<Doubles256, double>
{
    private Vector256<double> values = values;

    public static int Count => Vector256<double>.Count;

    public static Doubles256 Load(double* source) => new(Vector256.Load(source));

    public static Doubles256 Repeat(double value) => new(Vector256.Create(value));

    public void AddProduct(Doubles256 first, Doubles256 second) =>
        values = Vector256.MultiplyAddEstimate(first.values, second.values, values);

    public void Subtract(Doubles256 other) => values -= other.values;

    public readonly void Store(double* target) => values.Store(target);

    public readonly double Sum() => Vector256.Sum(values);
}

/// <summary>The portable width: SSE2, Arm's NEON, or plain software.</summary>
internal unsafe struct Doubles128(Vector128<double> values) : ILanes<Doubles128, double>
{
    private Vector128<double> values = values;

    public static int Count => Vector128<double>.Count;

    public static Doubles128 Load(double* source) => new(Vector128.Load(source));

    public static Doubles128 Repeat(double value) => new(Vector128.Create(value));

    public void AddProduct(Doubles128 first, Doubles128 second) =>
        values = Vector128.MultiplyAddEstimate(first.values, second.values, values);

    public void Subtract(Doubles128 other) => values -= other.values;

    public readonly void Store(double* target) => values.Store(target);

    public readonly double Sum() => Vector128.Sum(values);
}

internal unsafe struct Floats256(Vector256<float> values) : ILanes<Floats256, float>
{
    private Vector256<float> values = values;

    public static int Count => Vector256<float>.Count;

    public static Floats256 Load(float* source) => new(Vector256.Load(source));

    public static Floats256 Repeat(float value) => new(Vector256.Create(value));

    public void AddProduct(Floats256 first, Floats256 second) =>
        values = Vector256.MultiplyAddEstimate(first.values, second.values, values);

    public void Subtract(Floats256 other) => values -= other.values;

    public readonly void Store(float* target) => values.Store(target);

    public readonly float Sum() => Vector256.Sum(values);
}

internal unsafe struct Floats128(Vector128<float> values) : ILanes<Floats128, float>
{
    private Vector128<float> values = values;

    public static int Count => Vector128<float>.Count;

    public static Floats128 Load(float* source) => new(Vector128.Load(source));

    public static Floats128 Repeat(float value) => new(Vector128.Create(value));

    public void AddProduct(Floats128 first, Floats128 second) =>
        values = Vector128.MultiplyAddEstimate(first.values, second.values, values);

    public void Subtract(Floats128 other) => values -= other.values;

    public readonly void Store(float* target) => values.Store(target);

    public readonly float Sum() => Vector128.Sum(values);
}
