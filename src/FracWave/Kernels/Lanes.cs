using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FracWave.Kernels;

/// <summary>
/// A register of doubles. Each kernel is written once against this, and compiled for the width in use.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf Load(double* source);

    static abstract TSelf Broadcast(double value);

    /// <summary>Adds factor times the sum over the lanes of each register to target[0] to target[3].</summary>
    static abstract void AddSums(double factor, TSelf a, TSelf b, TSelf c, TSelf d, double* target);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    /// <summary>
    /// this += left · right, fused where the hardware can. In place, the compiler spends no move on it.
    /// </summary>
    void AddProduct(TSelf left, TSelf right);

    double Sum();

    void Store(double* target);
}

/// <summary>AVX-512.</summary>
internal unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private Vector512<double> value = value;

    public static int Count => 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(double factor, Lanes512 a, Lanes512 b, Lanes512 c, Lanes512 d, double* target) =>
        Lanes256.AddSums(factor, a.Fold(), b.Fold(), c.Fold(), d.Fold(), target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.value + right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.value * right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Lanes512 left, Lanes512 right) =>
        value = Vector512.MultiplyAddEstimate(left.value, right.value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Sum() => Vector512.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(double* target) => value.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes256 Fold() => new(value.GetLower() + value.GetUpper());
}

/// <summary>AVX2.</summary>
internal unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private Vector256<double> value = value;

    public static int Count => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(double factor, Lanes256 a, Lanes256 b, Lanes256 c, Lanes256 d, double* target)
    {
        if (Avx.IsSupported)
        {
            Vector256<double> ab = Avx.HorizontalAdd(a.value, b.value),
                cd = Avx.HorizontalAdd(c.value, d.value);
            Vector256<double> sums = Avx.Permute2x128(ab, cd, 0x21) + Avx.Blend(ab, cd, 0b1100);
            (Vector256.Load(target) + factor * sums).Store(target);
        }
        else
        {
            Lanes128.AddSums(factor, a.Fold(), b.Fold(), c.Fold(), d.Fold(), target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.value + right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.value * right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Lanes256 left, Lanes256 right) =>
        value = Vector256.MultiplyAddEstimate(left.value, right.value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Sum() => Vector256.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(double* target) => value.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes128 Fold() => new(value.GetLower() + value.GetUpper());
}

/// <summary>The portable width: Arm, older x64, or software.</summary>
internal unsafe struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private Vector128<double> value = value;

    public static int Count => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSums(double factor, Lanes128 a, Lanes128 b, Lanes128 c, Lanes128 d, double* target)
    {
        (Vector128.Load(target) + factor * Vector128.Create(a.Sum(), b.Sum())).Store(target);
        (Vector128.Load(target + 2) + factor * Vector128.Create(c.Sum(), d.Sum())).Store(target + 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left.value + right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.value * right.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(Lanes128 left, Lanes128 right) =>
        value = Vector128.MultiplyAddEstimate(left.value, right.value, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Sum() => Vector128.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(double* target) => value.Store(target);
}
