using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace FracWave.Kernels;

/// <summary>
/// A dense column-major matrix, or a view of part of one. Math.NET has neither views nor a vectorised product,
/// so the core computes with this and converts, without copying, at the public surface.
/// </summary>
/// <remarks>
/// Operations on whole blocks are not inlined: compiling them into every caller takes a core from the first solves.
/// </remarks>
internal readonly struct Block(double[] data, int offset, int rows, int columns, int stride)
{
    /// <summary>A matrix of zeros.</summary>
    public Block(int rows, int columns)
        : this(new double[checked(rows * columns)], 0, rows, columns, rows) { }

    public double[] Data { get; } = data;

    public int Offset { get; } = offset;

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>The distance in <see cref="Data"/> from one column to the next.</summary>
    public int Stride { get; } = stride;

    public ref double this[int row, int column] => ref Data[Offset + row + column * Stride];

    public static Block operator *(Block left, Block right) => Product(left, false, right, false);

    public static Block operator *(double factor, Block block) =>
        Uninitialised(block.Rows, block.Columns).Clear().Add(factor, block);

    public static Block operator +(Block left, Block right) => left.Copy().Add(1, right);

    public static Block operator -(Block left, Block right) => left.Copy().Add(-1, right);

    /// <summary>A view of an array as one column.</summary>
    public static Block OfColumn(double[] values) => new(values, 0, values.Length, 1, values.Length);

    /// <summary>A view of a dense matrix, or a copy of any other.</summary>
    public static Block Of(Matrix<double> matrix) =>
        new(
            matrix.AsColumnMajorArray() ?? matrix.ToColumnMajorArray(),
            0,
            matrix.RowCount,
            matrix.ColumnCount,
            matrix.RowCount
        );

    /// <summary>A view of a dense vector as one column, or a copy of any other.</summary>
    public static Block Of(Vector<double> vector) => OfColumn(vector.AsArray() ?? vector.ToArray());

    /// <summary>
    /// A block whose entries must be written before they are read. Memory that is never written costs nothing.
    /// </summary>
    public static Block Uninitialised(int rows, int columns) =>
        new(Recycler.RentExactly(checked(rows * columns)), 0, rows, columns, rows);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Block Create(int rows, int columns, Func<int, int, double> entry)
    {
        var result = new Block(rows, columns);
        for (int column = 0; column < columns; column++)
        {
            for (int row = 0; row < rows; row++)
            {
                result[row, column] = entry(row, column);
            }
        }

        return result;
    }

    public static Block Identity(int size) => Create(size, size, (row, column) => row == column ? 1 : 0);

    /// <summary>The columns of all the parts, side by side.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Block Join(int rows, IReadOnlyCollection<Block> parts)
    {
        Block result = Uninitialised(rows, parts.Sum(part => part.Columns));
        int start = 0;
        foreach (Block part in parts)
        {
            part.CopyTo(result.ColumnRange(start, part.Columns));
            start += part.Columns;
        }

        return result;
    }

    /// <summary>The rows of all the parts, one below the other.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Block Stack(int columns, IReadOnlyCollection<Block> parts)
    {
        var result = new Block(parts.Sum(part => part.Rows), columns);
        int start = 0;
        foreach (Block part in parts)
        {
            part.CopyTo(result.RowRange(start, part.Rows));
            start += part.Rows;
        }

        return result;
    }

    /// <summary>
    /// Squares underflow or overflow long before the numbers do. Given their sum, this is 1 if they are in range, or
    /// else a power of two to multiply the numbers by.
    /// </summary>
    public static double ScaleForSquares(double sum) =>
        sum < 1e-280 ? Math.ScaleB(1, 600)
        : sum > 1e280 ? Math.ScaleB(1, -600)
        : 1;

    /// <summary>√(xᵀ·gram·x) for each column x.</summary>
    public static double[] FormNorms(Block gram, Block columns)
    {
        Block products = gram * columns;
        return
        [
            .. Enumerable
                .Range(0, columns.Columns)
                .Select(k => Math.Sqrt(Math.Abs(Vectors.Dot(columns.Column(k), products.Column(k))))),
        ];
    }

    public Span<double> Column(int column) => Data.AsSpan(Offset + column * Stride, Rows);

    public Block ColumnRange(int start, int count) => new(Data, Offset + start * Stride, Rows, count, Stride);

    public Block RowRange(int start, int count) => new(Data, Offset + start, count, Columns, Stride);

    /// <summary>thisᵀ · other.</summary>
    public Block TransposeTimes(Block other) => Product(this, true, other, false);

    /// <summary>this · otherᵀ.</summary>
    public Block TimesTranspose(Block other) => Product(this, false, other, true);

    public Block Transpose()
    {
        Block self = this;
        return Create(Columns, Rows, (row, column) => self[column, row]);
    }

    /// <summary>Adds a multiple of another block in place, and returns this one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Block Add(double factor, Block other)
    {
        EachColumn((factor, other), static (self, k, term) =>
            Vectors.AddScaled(term.factor, term.other.Column(k), self.Column(k))
        );
        return this;
    }

    /// <summary>Adds a multiple of one column to every column in place, and returns this block.</summary>
    public Block AddToColumns(double factor, Block column) =>
        Add(factor, new(column.Data, column.Offset, Rows, Columns, 0));

    /// <summary>A copy with each row multiplied by its factor.</summary>
    public Block ScaleRows(double[] factors) => ScaleRows(factors, Uninitialised(Rows, Columns));

    /// <summary>The same, written over a given result.</summary>
    public Block ScaleRows(double[] factors, Block result)
    {
        EachColumn((factors, result), static (self, k, job) =>
            Vectors.Multiply(job.factors, self.Column(k), job.result.Column(k))
        );
        return result;
    }

    /// <summary>A copy of the listed rows, in that order.</summary>
    public Block PickRows(int[] rows)
    {
        Block result = Uninitialised(rows.Length, Columns);
        EachColumn((rows, result), static (self, k, job) =>
            Vectors.Pick(self.Column(k), job.rows, job.result.Column(k))
        );
        return result;
    }

    /// <summary>A copy of the listed columns, in that order.</summary>
    public Block PickColumns(int[] columns)
    {
        Block self = this;
        return Join(Rows, Array.ConvertAll(columns, k => self.ColumnRange(k, 1)));
    }

    /// <summary>Adds row k of the values to row rows[k] in place, and returns this block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Block AddToRows(int[] rows, Block values)
    {
        for (int column = 0; column < Columns; column++)
        {
            Span<double> from = values.Column(column),
                to = Column(column);
            for (int k = 0; k < rows.Length; k++)
            {
                to[rows[k]] += from[k];
            }
        }

        return this;
    }

    /// <summary>The Frobenius norm.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public double Norm()
    {
        double sum = SumOfSquares(),
            scale = ScaleForSquares(sum);
        return Math.Sqrt(scale == 1 ? sum : (scale * this).SumOfSquares()) / scale;
    }

    /// <summary>The Euclidean norm of each column.</summary>
    public double[] ColumnNorms()
    {
        Block self = this;
        return [.. Enumerable.Range(0, Columns).Select(k => self.ColumnRange(k, 1).Norm())];
    }

    /// <summary>Sets every entry to zero, and returns this block.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Block Clear()
    {
        EachColumn(0, static (self, k, _) => self.Column(k).Clear());
        return this;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void CopyTo(Block target)
    {
        EachColumn(target, static (self, k, target) => self.Column(k).CopyTo(target.Column(k)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public Block Copy()
    {
        Block result = Uninitialised(Rows, Columns);
        CopyTo(result);
        return result;
    }

    /// <summary>
    /// Lets its array serve again. Neither this block nor any view of that array may be used afterwards.
    /// </summary>
    public void Release() => Recycler.Return(Data);

    /// <summary>A Math.NET matrix, which shares this block's array where the block fills it.</summary>
    public Matrix<double> AsMatrix() =>
        new DenseMatrix(Rows, Columns, Data.Length == Rows * Columns ? Data : Copy().Data);

    /// <summary>The first column as a Math.NET vector.</summary>
    public Vector<double> AsVector() => new DenseVector(Column(0).ToArray());

    /// <summary>
    /// One core cannot draw all that memory can deliver, so the cores share the columns of a large block.
    /// </summary>
    private void EachColumn<TState>(TState state, Action<Block, int, TState> body)
    {
        const int LeastShared = 1 << 17;
        if ((long)Rows * Columns >= LeastShared && Rows >= Columns)
        {
            ShareColumns(this, state, body);
            return;
        }

        for (int column = 0; column < Columns; column++)
        {
            body(this, column, state);
        }
    }

    private static void ShareColumns<TState>(Block block, TState state, Action<Block, int, TState> body) =>
        Cores.For(block.Columns, column => body(block, column, state));

    private double SumOfSquares()
    {
        double sum = 0;
        for (int column = 0; column < Columns; column++)
        {
            sum += Vectors.Dot(Column(column), Column(column));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Block Product(Block left, bool transposeLeft, Block right, bool transposeRight)
    {
        Block result = Uninitialised(
            transposeLeft ? left.Columns : left.Rows,
            transposeRight ? right.Rows : right.Columns
        );
        Gemm.Run(new(1, left, transposeLeft, right, transposeRight, result, Overwrites: true));
        return result;
    }
}
