using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>An order of elimination and the structure of the factor, for all matrices on one pattern.</summary>
internal sealed class Elimination
{
    private readonly SparsityPattern original;
    private readonly AssemblyTree tree;
    private readonly SparsityPattern restricted;

    /// <summary>For each entry of the restricted pattern, its position in the original one.</summary>
    private readonly int[] sources;

    private Elimination(SparsityPattern pattern, int[] kept, CancellationToken cancellation)
    {
        var dissection = new Dissection(pattern, kept, cancellation);
        (original, Order, tree) = (pattern, dissection.Order, new AssemblyTree(dissection));
        int[] positions = new int[pattern.Size];
        Array.Fill(positions, -1);
        for (int position = 0; position < Order.Length; position++)
        {
            positions[Order[position]] = position;
        }

        (restricted, sources) = Permute(positions);
        foreach (int[] level in tree.Levels)
        {
            cancellation.ThrowIfCancellationRequested();
            Cores.For(
                level.Length,
                () => new int[Order.Length],
                (i, marks) => tree.Branches[level[i]].Analyse(tree, row => pattern.Row(Order[row]), positions, marks));
        }

        foreach (Supernode node in tree.Nodes)
        {
            FactorEntries += (long)node.Width * (node.Width + 1) / 2 + (long)node.Width * node.BorderCount;
            FactorFlops += (Cube(node.Height) - Cube(node.BorderCount)) / 3;
        }

        FactorBytes = 8 * Multifrontal.PeakLength(tree);
    }

    /// <summary>The original index of each unknown, in the order of elimination.</summary>
    public int[] Order { get; }

    /// <summary>The entries of L and D.</summary>
    public long FactorEntries { get; }

    /// <summary>The operations of a real factorisation. A complex one takes four times as many.</summary>
    public double FactorFlops { get; }

    /// <summary>The peak memory of a real factorisation. A complex one takes twice as much.</summary>
    public double FactorBytes { get; }

    /// <summary>Analyses the submatrix of the kept unknowns, which are ascending.</summary>
    public static Elimination Analyse(SparsityPattern pattern, int[] kept, CancellationToken cancellation) =>
        new(pattern, kept, cancellation);

    /// <summary>The submatrix of the kept unknowns, in the order of elimination.</summary>
    public SymmetricMatrix Restrict(SymmetricMatrix full)
    {
        const int Step = 1 << 16;
        RequirePattern(full, original);
        double[] values = GC.AllocateUninitializedArray<double>(sources.Length);
        Cores.For(
            (values.Length + Step - 1) / Step,
            part => Gather(full.Values, values, part * Step, Math.Min(Step, values.Length - part * Step)));
        return new SymmetricMatrix(restricted, values);
    }

    /// <summary>Factors a·first + b·second, of restricted matrices, as L D Lᵀ without pivoting.</summary>
    /// <exception cref="SingularMatrixException">A pivot is zero or not finite.</exception>
    public RealFactor Factor(
        double a, SymmetricMatrix first, double b, SymmetricMatrix second, CancellationToken cancellation) =>
        new(Factor<One>(new Combination(a, first, b, second), cancellation));

    /// <summary>The same for complex weights. The matrix is symmetric, not Hermitian.</summary>
    public ComplexFactor Factor(
        Complex a, SymmetricMatrix first, Complex b, SymmetricMatrix second, CancellationToken cancellation) =>
        new(Factor<Two>(new Combination(a, first, b, second), cancellation));

    private static double Cube(double x) => x * x * x;

    private static void RequirePattern(SymmetricMatrix matrix, SparsityPattern pattern)
    {
        if (matrix.Pattern != pattern)
        {
            throw new ArgumentException("The matrix is not on the pattern that was analysed.", nameof(matrix));
        }
    }

    private Panels Factor<TPlanes>(Combination matrix, CancellationToken cancellation)
        where TPlanes : unmanaged
    {
        RequirePattern(matrix.First, restricted);
        RequirePattern(matrix.Second, restricted);
        return new Multifrontal<TPlanes>(tree, matrix, cancellation).Run(FactorBytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(double[] from, double[] to, int start, int count)
    {
        for (int entry = start; entry < start + count; entry++)
        {
            to[entry] = from[sources[entry]];
        }
    }

    /// <summary>Writes the transpose, which is the same matrix, so that the rows come out sorted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (SparsityPattern Pattern, int[] Sources) Permute(int[] positions)
    {
        int[] order = Order, starts = new int[order.Length + 1];
        for (int row = 0; row < order.Length; row++)
        {
            int count = 0;
            foreach (int neighbour in original.Row(order[row]))
            {
                count += positions[neighbour] >= 0 ? 1 : 0;
            }

            starts[row + 1] = starts[row] + count;
        }

        int[] next = [.. starts], oldStarts = original.RowStarts, oldColumns = original.Columns;
        int[] columns = GC.AllocateUninitializedArray<int>(starts[^1]), from = GC.AllocateUninitializedArray<int>(starts[^1]);
        for (int column = 0; column < order.Length; column++)
        {
            for (int entry = oldStarts[order[column]], end = oldStarts[order[column] + 1]; entry < end; entry++)
            {
                if (positions[oldColumns[entry]] is int row and >= 0)
                {
                    int place = next[row]++;
                    (columns[place], from[place]) = (column, entry);
                }
            }
        }

        return (new SparsityPattern(starts, columns), from);
    }
}

/// <summary>The matrix A·First + B·Second.</summary>
internal sealed record Combination(Complex A, SymmetricMatrix First, Complex B, SymmetricMatrix Second);
