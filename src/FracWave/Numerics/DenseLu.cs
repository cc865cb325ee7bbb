using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Numerics;

/// <summary>
/// Gaussian elimination with partial pivoting. Rows are first scaled to like size, so that the units of an equation
/// do not choose the pivots. Large matrices are halved recursively, which leaves most of the work to products.
/// </summary>
internal sealed class DenseLu
{
    private const int Leaf = 32;

    private readonly Block factors;
    private readonly double[] rowScales;
    private readonly int[] swaps;

    /// <summary>Factors a square matrix, and leaves it as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseLu(Block matrix)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrix.Columns, matrix.Rows);
        int size = matrix.Rows;
        (rowScales, swaps) = (new double[size], new int[size]);
        for (int column = 0; column < size; column++)
        {
            for (int row = 0; row < size; row++)
            {
                rowScales[row] = Math.Max(rowScales[row], Math.Abs(matrix[row, column]));
            }
        }

        for (int row = 0; row < size; row++)
        {
            IsSingular |= !double.IsFinite(rowScales[row]);
            rowScales[row] = 1 / Scaling.PowerOfTwo(rowScales[row]);
        }

        factors = WithScaledRows(matrix);
        IsSingular = IsSingular || !TryFactor(factors, swaps);
    }

    /// <summary>
    /// Whether a pivot vanished or an entry is not finite. A matrix that is merely ill-conditioned is not singular:
    /// see <see cref="Conditioning"/>.
    /// </summary>
    public bool IsSingular { get; }

    /// <summary>A⁻¹·rightSides, as a new block.</summary>
    /// <exception cref="ArithmeticException">The matrix is singular.</exception>
    public Block Solve(Block rightSides)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rightSides.Rows, factors.Rows);
        if (IsSingular)
        {
            throw new ArithmeticException(
                Invariant($"A matrix of size {factors.Rows} is singular or not finite, so it has no inverse.")
            );
        }

        Block solution = WithScaledRows(rightSides);
        SwapRows(swaps, solution);
        SolveLower(factors, solution);
        SolveUpper(factors, solution);
        return solution;
    }

    /// <summary>A⁻¹.</summary>
    public Block Inverse() => Solve(Block.Identity(factors.Rows));

    /// <summary>Factors a tall block in place. Row k was exchanged with row k + swaps[k].</summary>
    private static bool TryFactor(Block tall, Span<int> swaps)
    {
        if (tall.Columns <= Leaf)
        {
            return TryEliminate(tall, swaps);
        }

        int half = tall.Columns / 2;
        Block left = tall.ColumnRange(0, half),
            right = tall.From(0, half);
        if (!TryFactor(left, swaps[..half]))
        {
            return false;
        }

        SwapRows(swaps[..half], right);
        SolveLower(left.RowRange(0, half), right.RowRange(0, half));
        Gemm.Add(-1, left.From(half, 0), false, right.RowRange(0, half), false, right.From(half, 0));
        bool regular = TryFactor(right.From(half, 0), swaps[half..]);
        SwapRows(swaps[half..], left.From(half, 0));
        return regular;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryEliminate(Block tall, Span<int> swaps)
    {
        for (int k = 0; k < tall.Columns; k++)
        {
            Span<double> column = tall.Column(k)[k..];
            int pivot = 0;
            for (int row = 1; row < column.Length; row++)
            {
                pivot = Math.Abs(column[row]) > Math.Abs(column[pivot]) ? row : pivot;
            }

            if (!double.IsNormal(column[pivot]))
            {
                return false;
            }

            swaps[k] = pivot;
            SwapRows(swaps.Slice(k, 1), tall.From(k, 0));

            // Dividing, unlike multiplying by a reciprocal, lets equal rows cancel exactly.
            for (int row = 1; row < column.Length; row++)
            {
                column[row] /= column[0];
            }

            for (int j = k + 1; j < tall.Columns; j++)
            {
                Vectors.AddScaled(-tall[k, j], column[1..], tall.Column(j)[(k + 1)..]);
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SwapRows(ReadOnlySpan<int> swaps, Block target)
    {
        for (int j = 0; j < target.Columns; j++)
        {
            Span<double> column = target.Column(j);
            for (int k = 0; k < swaps.Length; k++)
            {
                (column[k], column[k + swaps[k]]) = (column[k + swaps[k]], column[k]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveLower(Block unitLower, Block target)
    {
        int size = unitLower.Rows,
            half = size / 2;
        if (size > Leaf && target.Columns > 2)
        {
            Block left = unitLower.ColumnRange(0, half),
                top = target.RowRange(0, half);
            SolveLower(left.RowRange(0, half), top);
            Gemm.Add(-1, left.From(half, 0), false, top, false, target.From(half, 0));
            SolveLower(unitLower.From(half, half), target.From(half, 0));
            return;
        }

        for (int j = 0; j < target.Columns; j++)
        {
            Span<double> x = target.Column(j);
            for (int k = 0; k < size - 1; k++)
            {
                Vectors.AddScaled(-x[k], unitLower.Column(k)[(k + 1)..], x[(k + 1)..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveUpper(Block upper, Block target)
    {
        int size = upper.Rows,
            half = size / 2;
        if (size > Leaf && target.Columns > 2)
        {
            Block top = upper.RowRange(0, half),
                bottom = target.From(half, 0);
            SolveUpper(upper.From(half, half), bottom);
            Gemm.Add(-1, top.From(0, half), false, bottom, false, target.RowRange(0, half));
            SolveUpper(top.ColumnRange(0, half), target.RowRange(0, half));
            return;
        }

        for (int j = 0; j < target.Columns; j++)
        {
            Span<double> x = target.Column(j);
            for (int k = size - 1; k >= 0; k--)
            {
                x[k] /= upper[k, k];
                Vectors.AddScaled(-x[k], upper.Column(k)[..k], x);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Block WithScaledRows(Block matrix)
    {
        var scaled = new Block(matrix.Rows, matrix.Columns);
        for (int column = 0; column < matrix.Columns; column++)
        {
            for (int row = 0; row < matrix.Rows; row++)
            {
                scaled[row, column] = rowScales[row] * matrix[row, column];
            }
        }

        return scaled;
    }
}
