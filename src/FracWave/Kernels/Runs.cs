using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FracWave.Kernels;

/// <summary>
/// Inline loops over short runs in padded storage. All but <see cref="Scatter"/> and <see cref="Gather"/> go on to the
/// end of a register, and so may touch up to <see cref="Simd.Width"/> − 1 entries past the count.
/// </summary>
internal static unsafe class Runs
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(double* target, nint count)
    {
        for (nint i = 0; i < count; i += Vector<double>.Count)
        {
            Vector<double>.Zero.Store(target + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(double* source, double* target, nint count)
    {
        for (nint i = 0; i < count; i += Vector<double>.Count)
        {
            Vector.Load(source + i).Store(target + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(double* source, double* target, nint count)
    {
        for (nint i = 0; i < count; i += Vector<double>.Count)
        {
            (Vector.Load(target + i) + Vector.Load(source + i)).Store(target + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double factor, double* source, double* target, nint count)
    {
        for (nint i = 0; i < count; i += Vector<double>.Count)
        {
            (factor * Vector.Load(source + i)).Store(target + i);
        }
    }

    /// <summary>target = a·x + b·y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Combine(double a, double* x, double b, double* y, double* target, nint count)
    {
        for (nint i = 0; i < count; i += Vector<double>.Count)
        {
            (a * Vector.Load(x + i) + b * Vector.Load(y + i)).Store(target + i);
        }
    }

    /// <summary>target[places[i]] += source[i], for strictly ascending places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(double* source, int* places, double* target, nint count)
    {
        nint i = 0;
        for (; i + 4 <= count; i += 4)
        {
            // Borders are made of runs, and four consecutive places take one vector addition.
            nint first = places[i],
                last = places[i + 3];
            if (last - first == 3)
            {
                (Vector256.Load(target + first) + Vector256.Load(source + i)).Store(target + first);
            }
            else
            {
                target[first] += source[i];
                target[places[i + 1]] += source[i + 1];
                target[places[i + 2]] += source[i + 2];
                target[last] += source[i + 3];
            }
        }

        for (; i < count; i++)
        {
            target[places[i]] += source[i];
        }
    }

    /// <summary>target[i] = source[places[i]].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gather(double* source, int* places, double* target, nint count)
    {
        for (nint i = 0; i < count; i++)
        {
            target[i] = source[places[i]];
        }
    }
}
