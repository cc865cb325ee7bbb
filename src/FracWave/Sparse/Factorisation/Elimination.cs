using System.Numerics;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>An order of elimination and the structure of the factor, for all matrices on one pattern.</summary>
internal sealed class Elimination
{
    private readonly SparsityPattern original;
    private readonly AssemblyTree tree;
    private readonly Restriction restriction;

    private Elimination(SparsityPattern pattern, int[] kept, CancellationToken cancellation)
    {
        var dissection = new Dissection(pattern, kept, cancellation);
        (original, Order, tree) = (pattern, dissection.Order, new AssemblyTree(dissection));
        restriction = new Restriction(pattern, Order);
        foreach (int[] level in tree.Levels)
        {
            cancellation.ThrowIfCancellationRequested();
            Cores.For(
                level.Length,
                () => new int[Order.Length],
                (i, marks) => tree.Branches[level[i]].Analyse(tree, restriction.Pattern, marks)
            );
        }

        foreach (Supernode node in tree.Nodes)
        {
            EntryCount += (long)node.Width * (node.Width + 1) / 2 + (long)node.Width * node.BorderCount;
            FactorFlops += (Cube(node.Height) - Cube(node.BorderCount)) / 3;
        }

        FactorBytes = 8 * Multifrontal.PeakLength(tree);
    }

    /// <summary>The original index of each unknown, in the order of elimination.</summary>
    public int[] Order { get; }

    /// <summary>The entries of L and D.</summary>
    public long EntryCount { get; }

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
        RequirePattern(full, original);
        return restriction.Apply(full.Values);
    }

    /// <summary>Factors a·first + b·second, of restricted matrices, as L D Lᵀ without pivoting.</summary>
    /// <exception cref="SingularMatrixException">A pivot is zero or not finite.</exception>
    public RealFactor Factor(
        double a,
        SymmetricMatrix first,
        double b,
        SymmetricMatrix second,
        CancellationToken cancellation
    ) => new(Factor<One>(new Combination(a, first, b, second), cancellation));

    /// <summary>The same for complex weights. The matrix is symmetric, not Hermitian.</summary>
    public ComplexFactor Factor(
        Complex a,
        SymmetricMatrix first,
        Complex b,
        SymmetricMatrix second,
        CancellationToken cancellation
    ) => new(Factor<Two>(new Combination(a, first, b, second), cancellation));

    private static double Cube(double x) => x * x * x;

    private static void RequirePattern(SymmetricMatrix matrix, SparsityPattern pattern)
    {
        if (matrix.Pattern != pattern)
        {
            throw new ArgumentException("The matrix is not on the pattern that was analysed.", nameof(matrix));
        }
    }

    private FactorEntries Factor<TPlanes>(Combination matrix, CancellationToken cancellation)
        where TPlanes : unmanaged
    {
        RequirePattern(matrix.First, restriction.Pattern);
        RequirePattern(matrix.Second, restriction.Pattern);
        return new Multifrontal<TPlanes>(tree, matrix, cancellation).Run(FactorBytes);
    }
}

/// <summary>The matrix A·First + B·Second.</summary>
internal sealed record Combination(Complex A, SymmetricMatrix First, Complex B, SymmetricMatrix Second);
