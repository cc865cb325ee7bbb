using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// Sparse matrices times blocks of columns. Reading the pattern sets the pace, so two products always share a pass:
/// those of two matrices, or of one matrix with two halves of a block.
/// </summary>
internal static unsafe class SparseProduct
{
    /// <summary>Enough entries to be worth waking another thread for.</summary>
    private const int EntriesPerPart = 16_384;

    // An operator of the public type itself would have to be public, which Block is not.
    extension(SymmetricMatrix)
    {
        public static Block operator *(SymmetricMatrix matrix, Block x)
        {
            Block result = Block.Uninitialised(matrix.Size, x.Columns);
            Multiply(matrix, x, result);
            return result;
        }
    }

    /// <summary>result = matrix · x.</summary>
    public static void Multiply(SymmetricMatrix matrix, Block x, Block result)
    {
        var whole = new Term(matrix, x, result);
        whole.RequireSizesOf(whole);
        for (int column = 0, count; column < x.Columns; column += count)
        {
            count = Math.Min(SparseRows.MostColumns, x.Columns - column);
            int half = count <= 2 ? 1 : Math.Min(count, Simd.Pad((count + 1) / 2));
            Term first = whole.Columns(column, half);
            Run(first, half == count ? first : whole.Columns(column + half, count - half), sums: false);
        }
    }

    /// <summary>Two products, for matrices on one pattern.</summary>
    public static void Both(Term first, Term second) => InGroups(first, second, sums: false);

    /// <summary>The sum of two products with the same result, for matrices on one pattern.</summary>
    public static void Sum(Term first, Term second) => InGroups(first, second, sums: true);

    private static void InGroups(Term first, Term second, bool sums)
    {
        first.RequireSizesOf(first);
        second.RequireSizesOf(first);
        for (int column = 0, count; column < first.X.Columns; column += count)
        {
            count = Math.Min(SparseRows.MostColumns, first.X.Columns - column);
            Run(first.Columns(column, count), second.Columns(column, count), sums);
        }
    }

    private static void Run(Term first, Term second, bool sums)
    {
        if (first.X.Columns == 1)
        {
            InParts(first.Matrix, (row, count) => SingleRows(first, second, sums, row, row + count));
            return;
        }

        int width = Simd.Pad(first.X.Columns),
            offset = first.X.Data == second.X.Data && first.X.Offset == second.X.Offset ? 0 : width;
        double[] buffer = Recycler.Rent((long)(width + offset) * first.X.Rows + 8);
        fixed (int* columns = first.Matrix.Pattern.Columns)
        fixed (
            double* pinned = buffer,
                firstValues = first.Matrix.Values,
                secondValues = second.Matrix.Values
        )
        {
            var job = new SparseRows.Job(columns, firstValues, secondValues, Simd.Align(pinned), width, offset);
            InParts(first.Matrix, (row, count) => FillLines(first.X, second.X, job, row, count));
            InParts(first.Matrix, (row, count) => LinedRows(first, second, sums, job, row, row + count));
        }

        Recycler.Return(buffer);
    }

    private static void InParts(SymmetricMatrix matrix, Action<int, int> rows)
    {
        int parts = Math.Min(matrix.Size, 1 + matrix.Values.Length / EntriesPerPart);
        int Start(int part) => (int)((long)matrix.Size * part / parts);
        Cores.For(parts, part => rows(Start(part), Start(part + 1) - Start(part)));
    }

    private static void FillLines(Block first, Block second, SparseRows.Job job, int row, int count)
    {
        int stride = job.Width + job.Offset;
        Strided lines = new Strided(job.Lines, stride, 1).From(row, 0);

        // Stale numbers in the padding could be slow ones.
        new Span<double>(lines.Start, second.Columns < job.Width ? count * stride : 0).Clear();
        Copies.Read(first.RowRange(row, count), lines);
        if (job.Offset > 0)
        {
            Copies.Read(second.RowRange(row, count), lines.From(0, job.Offset));
        }
    }

    // While .NET 10 zeroes a large stackalloc of constant size, a collection can misread the frame and crash.
    [SkipLocalsInit]
    private static void LinedRows(Term first, Term second, bool sums, SparseRows.Job job, int start, int end)
    {
        const int Room = 2048;
        double* room = stackalloc double[Room + 8];
        var products = new Strided(Simd.Align(room), 2 * job.Width, 1);
        fixed (int* starts = first.Matrix.Pattern.RowStarts)
        {
            for (int row = start, rows; row < end; row += rows)
            {
                rows = Math.Min(Room / (2 * job.Width), end - row);
                SparseRows.Multiply(rows, starts + row, products.Start, job);
                for (int i = 0; sums && i < rows; i++)
                {
                    Runs.Add(products.At(i, job.Width), products.At(i, 0), job.Width);
                }

                Copies.Write(products, first.Result.RowRange(row, rows));
                if (!sums && !ReferenceEquals(first, second))
                {
                    Copies.Write(products.From(0, job.Width), second.Result.RowRange(row, rows));
                }
            }
        }
    }

    /// <summary>One column for each term, which needs no copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SingleRows(Term first, Term second, bool sums, int start, int end)
    {
        int[] starts = first.Matrix.Pattern.RowStarts;
        Span<double> firstResult = first.Result.Column(0),
            secondResult = second.Result.Column(0);
        fixed (int* columns = first.Matrix.Pattern.Columns)
        fixed (
            double* a = first.Matrix.Values,
                b = second.Matrix.Values,
                x = first.X.Column(0),
                y = second.X.Column(0)
        )
        {
            for (int row = start; row < end; row++)
            {
                double firstSum = 0,
                    secondSum = 0;
                for (nint entry = starts[row], last = starts[row + 1]; entry < last; entry++)
                {
                    firstSum += a[entry] * x[columns[entry]];
                    secondSum += b[entry] * y[columns[entry]];
                }

                secondResult[row] = secondSum;
                firstResult[row] = sums ? firstSum + secondSum : firstSum;
            }
        }
    }

    /// <summary>Result = Matrix · X. The result may not overlap the columns of either term.</summary>
    public sealed record Term(SymmetricMatrix Matrix, Block X, Block Result)
    {
        public Term Columns(int first, int count) =>
            new(Matrix, X.ColumnRange(first, count), Result.ColumnRange(first, count));

        public void RequireSizesOf(Term other)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(Matrix.Pattern, other.Matrix.Pattern);
            ArgumentOutOfRangeException.ThrowIfNotEqual((X.Rows, X.Columns), (Matrix.Size, other.X.Columns));
            ArgumentOutOfRangeException.ThrowIfNotEqual((Result.Rows, Result.Columns), (X.Rows, X.Columns));
        }
    }
}
