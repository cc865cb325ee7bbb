namespace FracWave.Kernels;

/// <summary>Operations on runs of numbers.</summary>
internal static class Vectors
{
    /// <summary>Σ left[i]·right[i], over the length of <paramref name="left"/>.</summary>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>target += factor · source, over the length of <paramref name="source"/>.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<double> source, Span<double> target)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    /// <summary>values *= factor.</summary>
    public static void Scale(double factor, Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] *= factor;
        }
    }
}
