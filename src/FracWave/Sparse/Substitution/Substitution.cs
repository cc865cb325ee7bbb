using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// One solve: up the tree with L and D, then down with Lᵀ. Each branch works on its own copy of its unknowns and of
/// those outside that it touches, so threads never write to the same place.
/// </summary>
internal sealed unsafe class Substitution<TPlanes>(FactorEntries factor, Block[] planes)
    where TPlanes : unmanaged
{
    private const int MostColumns = 24;

    private readonly AssemblyTree tree = factor.Tree;
    private readonly int columns = planes[0].Columns;
    private readonly double[][] copies = new double[factor.Tree.Branches.Length][];

    /// <summary>
    /// Where each copy starts in its array: at a cache line, unless the collector has since moved it.
    /// </summary>
    private readonly int[] starts = new int[factor.Tree.Branches.Length];

    /// <summary>Whether there are enough right sides to repay transposing them.</summary>
    private bool IsRowMajor => columns >= 7;

    /// <summary>Solves in place, for right sides given plane by plane.</summary>
    public static void Solve(FactorEntries factor, Block[] planes)
    {
        foreach (Block plane in planes)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(plane.Rows, factor.Tree.Size);
            ArgumentOutOfRangeException.ThrowIfNotEqual(plane.Columns, planes[0].Columns);
        }

        for (int first = 0; first < planes[0].Columns; first += MostColumns)
        {
            int count = Math.Min(MostColumns, planes[0].Columns - first);
            new Substitution<TPlanes>(factor, Array.ConvertAll(planes, plane => plane.ColumnRange(first, count))).Run();
        }
    }

    private void Run()
    {
        foreach (int[] level in tree.Levels)
        {
            Cores.For(level.Length, i => Sweep(level[i], forward: true));
            Array.ForEach(level, PassUp);
        }

        for (int height = tree.Levels.Length - 1; height >= 0; height--)
        {
            int[] level = tree.Levels[height];
            Cores.For(level.Length, i => Sweep(level[i], forward: false));
        }

        Array.ForEach(copies, Recycler.Return);
    }

    /// <summary>The stride and the length of one plane of so many rows, padded for kernels that overrun.</summary>
    private (int Stride, nint Length) Layout(int rows)
    {
        int stride = IsRowMajor ? Simd.Pad(columns) : (rows + 15) & -8 | 8;
        return (stride, (nint)stride * (IsRowMajor ? rows : columns));
    }

    private Strided Plane(Branch branch, double* copy, int plane)
    {
        (int stride, nint length) = Layout(branch.Count + branch.Outside.Length);
        double* start = copy + plane * length;
        return IsRowMajor ? new(start, stride, 1) : new(start, 1, stride);
    }

    /// <summary>Adds what a branch found for the unknowns outside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassUp(int index)
    {
        Branch branch = tree.Branches[index];
        fixed (double* copy = &copies[index][starts[index]])
        {
            for (int plane = 0; plane < planes.Length; plane++)
            {
                Strided outside = Plane(branch, copy, plane).From(branch.Count, 0);
                for (int column = 0; column < columns; column++)
                {
                    Span<double> target = planes[plane].Column(column);
                    for (int i = 0; i < branch.Outside.Length; i++)
                    {
                        target[branch.Outside[i]] += *outside.At(i, column);
                    }
                }
            }
        }
    }

    /// <summary>Fetches the solution for the unknowns outside a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PassDown(Branch branch, Block plane, Strided outside)
    {
        for (int column = 0; column < plane.Columns; column++)
        {
            Span<double> source = plane.Column(column);
            for (int i = 0; i < branch.Outside.Length; i++)
            {
                *outside.At(i, column) = source[branch.Outside[i]];
            }
        }
    }

    private void Sweep(int index, bool forward)
    {
        Branch branch = tree.Branches[index];
        (int stride, nint length) = Layout(branch.Count + branch.Outside.Length);
        (int frontStride, nint frontLength) = Layout(branch.Height);
        if (forward)
        {
            fixed (double* array = copies[index] = Recycler.Rent(planes.Length * (length + frontLength) + 8))
            {
                starts[index] = (int)(Simd.Align(array) - array);
            }
        }

        fixed (
            double* copy = &copies[index][starts[index]],
                stored = factor.Of(index),
                pivots = factor.InversePivots
        )
        fixed (int* borders = branch.LocalBorders)
        {
            for (int plane = 0; plane < planes.Length; plane++)
            {
                Strided local = Plane(branch, copy, plane);
                if (forward)
                {
                    new Span<double>(local.Start, (int)length).Clear();
                    Copies.Read(planes[plane].RowRange(branch.First, branch.Count), local);
                }
                else
                {
                    PassDown(branch, planes[plane], local.From(branch.Count, 0));
                }
            }

            var view = new BranchView<TPlanes>
            {
                Nodes = tree.Nodes.AsSpan(branch.FirstNode..branch.EndNode),
                Factor = new(stored, (nint)branch.StoredLength),
                FactorLength = (nint)branch.StoredLength,
                Pivots = new(pivots, tree.Size),
                Borders = borders,
                Columns = columns,
                Local = new(copy, length),
                Stride = stride,
                Front = new(copy + planes.Length * length, frontLength),
                FrontStride = frontStride,
            };
            if (IsRowMajor)
            {
                RowSweeps<TPlanes>.Run(view, forward);
            }
            else
            {
                ColumnSweeps<TPlanes>.Run(view, forward);
            }

            for (int plane = 0; !forward && plane < planes.Length; plane++)
            {
                Copies.Write(Plane(branch, copy, plane), planes[plane].RowRange(branch.First, branch.Count));
            }
        }
    }
}

/// <summary>The pinned memory that a sweep over one branch works on.</summary>
internal unsafe ref struct BranchView<TPlanes>
    where TPlanes : unmanaged
{
    public ReadOnlySpan<Supernode> Nodes;
    public Planar<TPlanes> Factor;
    public nint FactorLength;

    /// <summary>The inverse pivots of the whole factor.</summary>
    public Planar<TPlanes> Pivots;
    public int* Borders;
    public int Columns;

    /// <summary>The right sides, for the unknowns of the branch and then for those outside.</summary>
    public Planar<TPlanes> Local;
    public nint Stride;

    /// <summary>Room for the rows of one front.</summary>
    public Planar<TPlanes> Front;
    public nint FrontStride;
}
