using FracWave.Kernels;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace FracWave.Sparse;

/// <summary>An immutable sparse symmetric matrix, such as the mass or the stiffness of a space.</summary>
public sealed class SymmetricMatrix
{
    internal SymmetricMatrix(SparsityPattern pattern, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, pattern.Columns.Length);
        (Pattern, Values) = (pattern, values);
    }

    /// <summary>The number of rows, and of columns.</summary>
    public int Size => Pattern.Size;

    internal SparsityPattern Pattern { get; }

    internal double[] Values { get; }

    /// <summary>Whether the pattern holds nothing but the diagonal.</summary>
    internal bool IsDiagonal => Values.Length == Size;

    /// <summary>The matrix with the given entries, and zeros elsewhere.</summary>
    /// <param name="size">The number of rows.</param>
    /// <param name="entries">The entries of both triangles, indexed from 0. Those at the same place are summed.</param>
    /// <exception cref="ArgumentException">An entry is out of range, not finite, or not symmetric.</exception>
    public static SymmetricMatrix FromEntries(int size, IEnumerable<(int Row, int Column, double Value)> entries)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        ArgumentNullException.ThrowIfNull(entries);
        return EntryList.Compress(size, entries);
    }

    /// <summary>The diagonal matrix with the given entries.</summary>
    public static SymmetricMatrix FromDiagonal(IEnumerable<double> diagonal)
    {
        ArgumentNullException.ThrowIfNull(diagonal);
        double[] values = [.. diagonal];
        return FromEntries(values.Length, values.Select((value, i) => (i, i, value)));
    }

    /// <summary>The nonzero entries of a square matrix that is symmetric to within rounding.</summary>
    public static SymmetricMatrix FromDense(Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return matrix.RowCount == matrix.ColumnCount
            ? FromEntries(matrix.RowCount, matrix.EnumerateIndexed(Zeros.AllowSkip))
            : throw new ArgumentException(
                Invariant($"The matrix is {matrix.RowCount} × {matrix.ColumnCount}, but must be square."),
                nameof(matrix)
            );
    }

    /// <summary>A dense copy.</summary>
    public Matrix<double> ToDense()
    {
        const string Remedy = "Use Multiply, which needs no dense copy.";
        if ((long)Size * Size > Array.MaxLength)
        {
            throw new InsufficientMemoryException(Invariant($"A dense matrix cannot have {Size} rows. {Remedy}"));
        }

        MemoryBudget.Require(8.0 * Size * Size, Invariant($"A dense matrix of {Size} rows"), Remedy);
        var dense = new Block(Size, Size);
        for (int row = 0; row < Size; row++)
        {
            for (int entry = Pattern.RowStarts[row]; entry < Pattern.RowStarts[row + 1]; entry++)
            {
                dense[row, Pattern.Columns[entry]] = Values[entry];
            }
        }

        return dense.AsMatrix();
    }

    /// <summary>The product with a vector.</summary>
    public Vector<double> Multiply(Vector<double> vector)
    {
        ArgumentNullException.ThrowIfNull(vector);
        return vector.Count == Size
            ? new DenseVector((this * Block.OfColumn(vector.AsArray() ?? vector.ToArray())).Data)
            : throw new ArgumentException(
                Invariant($"The vector has {vector.Count} entries, but must have {Size}, one for each column."),
                nameof(vector)
            );
    }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"Symmetric {Size} × {Size} matrix, {Values.Length} stored entries");

    /// <summary>Two matrices of one size, each with explicit zeros where only the other has an entry.</summary>
    internal static (SymmetricMatrix, SymmetricMatrix) OnCommonPattern(SymmetricMatrix a, SymmetricMatrix b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Size, a.Size);
        SparsityPattern common = a.Pattern == b.Pattern ? a.Pattern : a.Pattern.Union(b.Pattern);
        return (a.SpreadOver(common), b.SpreadOver(common));
    }

    internal double[] Diagonal()
    {
        var diagonal = new double[Size];
        for (int row = 0; row < Size; row++)
        {
            diagonal[row] = Values[Pattern.Find(row, row)];
        }

        return diagonal;
    }

    /// <summary>Overwrites the result with this · x.</summary>
    internal void Multiply(Block x, Block result) => SparseProduct.Multiply(this, x, result);

    /// <summary>The same matrix, with explicit zeros on a pattern that holds its own.</summary>
    internal SymmetricMatrix SpreadOver(SparsityPattern wider)
    {
        if (wider == Pattern)
        {
            return this;
        }

        var values = new double[wider.Columns.Length];
        for (int row = 0; row < Size; row++)
        {
            for (int entry = Pattern.RowStarts[row]; entry < Pattern.RowStarts[row + 1]; entry++)
            {
                values[wider.Find(row, Pattern.Columns[entry])] = Values[entry];
            }
        }

        return new SymmetricMatrix(wider, values);
    }
}
