using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>
/// Householder reflections I − τ v vᵀ with v = (1, tail). The tail is kept in place of the entries that it removed.
/// </summary>
internal static class Reflection
{
    /// <summary>
    /// Finds the reflection that maps a vector to a multiple of the first axis, and returns its τ. The multiple
    /// replaces the first entry, and the tail the others. The entries should be scaled so that none is huge.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Create(Span<double> vector)
    {
        // The squares of entries below this would lose digits to underflow.
        const double Small = 1e-140;
        double magnification = 1;
        Span<double> tail = vector[1..];
        double squares = Vectors.Dot(tail, tail);
        if (squares < Small * Small && Math.Abs(vector[0]) < Small)
        {
            magnification = Math.ScaleB(1, 700);
            Vectors.Scale(magnification, vector);
            squares = Vectors.Dot(tail, tail);
        }

        double head = vector[0];
        if (squares == 0)
        {
            vector[0] = head / magnification;
            return 0;
        }

        double image = -Math.CopySign(Math.Sqrt(head * head + squares), head);
        Vectors.Scale(1 / (head - image), tail);
        vector[0] = image / magnification;
        return (image - head) / image;
    }

    /// <summary>Reflects each column of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ApplyToColumns(double tau, ReadOnlySpan<double> tail, Block target)
    {
        for (int j = 0; j < target.Columns && tau != 0; j++)
        {
            Span<double> column = target.Column(j);
            double amount = tau * (column[0] + Vectors.Dot(tail, column[1..]));
            column[0] -= amount;
            Vectors.AddScaled(-amount, tail, column[1..]);
        }
    }

    /// <summary>Reflects each row of the target.</summary>
    public static void ApplyToRows(double tau, ReadOnlySpan<double> tail, Block target)
    {
        double[] product = target.Column(0).ToArray();
        for (int j = 0; j < tail.Length; j++)
        {
            Vectors.AddScaled(tail[j], target.Column(j + 1), product);
        }

        Vectors.AddScaled(-tau, product, target.Column(0));
        for (int j = 0; j < tail.Length; j++)
        {
            Vectors.AddScaled(-tau * tail[j], product, target.Column(j + 1));
        }
    }

    /// <summary>
    /// The first columns of the product of reflections, of which number k starts at row k + shift and has its tail
    /// in column k of <paramref name="tails"/>.
    /// </summary>
    public static Block Product(Block tails, ReadOnlySpan<double> taus, int shift, int columns)
    {
        var product = new Block(tails.Rows, columns);
        for (int k = 0; k < columns; k++)
        {
            product[k, k] = 1;
        }

        for (int k = taus.Length - 1; k >= 0; k--)
        {
            int start = k + shift;
            ApplyToColumns(taus[k], tails.Column(k)[(start + 1)..], product.From(start, start));
        }

        return product;
    }

    /// <summary>The view from an entry to the bottom right corner.</summary>
    public static Block From(this Block matrix, int row, int column) =>
        matrix.RowRange(row, matrix.Rows - row).ColumnRange(column, matrix.Columns - column);
}
