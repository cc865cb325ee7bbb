using System.Runtime.CompilerServices;

namespace FracWave.Numerics;

/// <summary>The unevaluated sum of two doubles: some 31 digits, for steps that would lose a few of the 16.</summary>
internal readonly struct DoubleDouble(double high, double low)
{
    /// <summary>The nearest double.</summary>
    public readonly double High = high;

    /// <summary>What <see cref="High"/> leaves out.</summary>
    public readonly double Low = low;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator DoubleDouble(double value) => new(value, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator +(DoubleDouble left, DoubleDouble right)
    {
        double sum = left.High + right.High;
        double taken = sum - left.High;
        return Normalised(sum, left.High - (sum - taken) + (right.High - taken) + (left.Low + right.Low));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator -(DoubleDouble left, DoubleDouble right) =>
        left + new DoubleDouble(-right.High, -right.Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator *(DoubleDouble left, DoubleDouble right)
    {
        double product = left.High * right.High;
        double error = Math.FusedMultiplyAdd(left.High, right.High, -product);
        return Normalised(product, error + (left.High * right.Low + left.Low * right.High));
    }

    public static DoubleDouble operator /(DoubleDouble left, DoubleDouble right)
    {
        double quotient = left.High / right.High;
        return Normalised(quotient, (left - right * quotient).High / right.High);
    }

    /// <summary>a + b, without rounding.</summary>
    public static DoubleDouble Sum(double a, double b) => (DoubleDouble)a + b;

    /// <summary>The square root of a positive number.</summary>
    public DoubleDouble Sqrt()
    {
        double root = Math.Sqrt(High);
        return Normalised(root, (this - (DoubleDouble)root * root).High / (2 * root));
    }

    /// <summary>The logarithm of a positive number 2^e·m, as e·ln 2 + 2 artanh((m − 1)/(m + 1)).</summary>
    public DoubleDouble Log()
    {
        int exponent = (int)Math.Round(Math.Log2(High));
        var mantissa = new DoubleDouble(Math.ScaleB(High, -exponent), Math.ScaleB(Low, -exponent));
        DoubleDouble power = (mantissa - 1) / (mantissa + 1);
        DoubleDouble square = power * power;
        DoubleDouble sum = 0;
        for (int k = 1; Math.Abs(power.High) > 1e-32; k += 2)
        {
            sum += power / k;
            power *= square;
        }

        return new DoubleDouble(0.6931471805599453, 2.3190468138462996e-17) * exponent + sum * 2;
    }

    /// <summary>The exponential, to the precision of a double however large the argument.</summary>
    public double Exp()
    {
        double leading = Math.Exp(High);
        return leading is > 0 and < double.PositiveInfinity ? leading + leading * Low : leading;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static DoubleDouble Normalised(double large, double small)
    {
        double sum = large + small;
        return new(sum, small - (sum - large));
    }
}
