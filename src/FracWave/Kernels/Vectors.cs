using System.Runtime.CompilerServices;

namespace FracWave.Kernels;

/// <summary>Operations on runs of numbers.</summary>
internal static class Vectors
{
    /// <summary>Σ left[i]·right[i], over the length of <paramref name="left"/>.</summary>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right) =>
        Simd.Width == 8 ? Vectors<Lanes512>.Dot(left, right)
        : Simd.Width == 4 ? Vectors<Lanes256>.Dot(left, right)
        : Vectors<Lanes128>.Dot(left, right);

    /// <summary>target += factor · source, over the length of <paramref name="source"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double factor, ReadOnlySpan<double> source, Span<double> target)
    {
        if (Simd.Width == 8)
        {
            Vectors<Lanes512>.AddScaled(factor, source, target);
        }
        else if (Simd.Width == 4)
        {
            Vectors<Lanes256>.AddScaled(factor, source, target);
        }
        else
        {
            Vectors<Lanes128>.AddScaled(factor, source, target);
        }
    }

    /// <summary>target[i] = factors[i]·source[i], over the length of <paramref name="source"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> factors, ReadOnlySpan<double> source, Span<double> target)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = factors[i] * source[i];
        }
    }

    /// <summary>target[k] = source[places[k]].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pick(ReadOnlySpan<double> source, ReadOnlySpan<int> places, Span<double> target)
    {
        for (int k = 0; k < places.Length; k++)
        {
            target[k] = source[places[k]];
        }
    }

    /// <summary>values *= factor.</summary>
    public static void Scale(double factor, Span<double> values)
    {
        if (Simd.Width == 8)
        {
            Vectors<Lanes512>.Scale(factor, values);
        }
        else if (Simd.Width == 4)
        {
            Vectors<Lanes256>.Scale(factor, values);
        }
        else
        {
            Vectors<Lanes128>.Scale(factor, values);
        }
    }
}

/// <summary>The operations of <see cref="Vectors"/> at one register width.</summary>
internal static unsafe class Vectors<TLanes>
    where TLanes : struct, ILanes<TLanes>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        fixed (
            double* x = left,
                y = right[..left.Length]
        )
        {
            nint i = 0,
                width = TLanes.Count;
            TLanes sum0 = default,
                sum1 = default,
                sum2 = default,
                sum3 = default;
            for (; i + 4 * width <= left.Length; i += 4 * width)
            {
                sum0.AddProduct(TLanes.Load(x + i), TLanes.Load(y + i));
                sum1.AddProduct(TLanes.Load(x + i + width), TLanes.Load(y + i + width));
                sum2.AddProduct(TLanes.Load(x + i + 2 * width), TLanes.Load(y + i + 2 * width));
                sum3.AddProduct(TLanes.Load(x + i + 3 * width), TLanes.Load(y + i + 3 * width));
            }

            for (; i + width <= left.Length; i += width)
            {
                sum0.AddProduct(TLanes.Load(x + i), TLanes.Load(y + i));
            }

            double sum = (sum0 + sum1 + (sum2 + sum3)).Sum();
            for (; i < left.Length; i++)
            {
                sum = double.MultiplyAddEstimate(x[i], y[i], sum);
            }

            return sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(double factor, ReadOnlySpan<double> source, Span<double> target)
    {
        fixed (
            double* x = source,
                y = target[..source.Length]
        )
        {
            nint i = 0;
            for (TLanes weight = TLanes.Broadcast(factor); i + TLanes.Count <= source.Length; i += TLanes.Count)
            {
                TLanes sum = TLanes.Load(y + i);
                sum.AddProduct(weight, TLanes.Load(x + i));
                sum.Store(y + i);
            }

            for (; i < source.Length; i++)
            {
                y[i] = double.MultiplyAddEstimate(factor, x[i], y[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(double factor, Span<double> values)
    {
        fixed (double* x = values)
        {
            nint i = 0;
            for (TLanes weight = TLanes.Broadcast(factor); i + TLanes.Count <= values.Length; i += TLanes.Count)
            {
                (weight * TLanes.Load(x + i)).Store(x + i);
            }

            for (; i < values.Length; i++)
            {
                x[i] *= factor;
            }
        }
    }
}
