using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// One solve: up the tree with L and D, then down with Lᵀ. Each branch works on its own copy of its unknowns and of
/// those outside that it touches, so threads never write to the same place.
/// </summary>
internal sealed unsafe class Substitution<TPlanes>(Panels panels, Block[] planes)
    where TPlanes : unmanaged
{
    private const int MostColumns = 32;

    /// <summary>As many columns of a tall panel as the prefetcher can follow.</summary>
    private const int Streams = 12;

    /// <summary>How far ahead of its use the factor is fetched, in doubles.</summary>
    private const int Ahead = 768;

    private readonly AssemblyTree tree = panels.Tree;
    private readonly int columns = planes[0].Columns;
    private readonly double[][] copies = new double[panels.Tree.Branches.Length][];

    /// <summary>Solves in place, for right sides given plane by plane.</summary>
    public static void Solve(Panels panels, Block[] planes)
    {
        foreach (Block plane in planes)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(plane.Rows, panels.Tree.Size);
            ArgumentOutOfRangeException.ThrowIfNotEqual(plane.Columns, planes[0].Columns);
        }

        for (int first = 0; first < planes[0].Columns; first += MostColumns)
        {
            int count = Math.Min(MostColumns, planes[0].Columns - first);
            new Substitution<TPlanes>(panels, Array.ConvertAll(planes, plane => plane.ColumnRange(first, count))).Run();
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

    private (int First, int Count, int Stride) Extent(Branch branch)
    {
        int first = tree.Nodes[branch.FirstNode].First, count = tree.Nodes[branch.EndNode - 1].End - first;
        return (first, count, (count + branch.Outside.Length + 15) & -8 | 8);
    }

    /// <summary>Column <paramref name="column"/> of the right sides, counting on through the planes.</summary>
    private Span<double> RightSide(int column) => planes[column / columns].Column(column % columns);

    /// <summary>Adds what a branch found for the unknowns outside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassUp(int index)
    {
        int[] outside = tree.Branches[index].Outside;
        (_, int count, int stride) = Extent(tree.Branches[index]);
        for (int column = 0; column < sizeof(TPlanes) * columns; column++)
        {
            Span<double> target = RightSide(column), source = copies[index].AsSpan(column * stride + count);
            for (int i = 0; i < outside.Length; i++)
            {
                target[outside[i]] += source[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int index, bool forward)
    {
        Branch branch = tree.Branches[index];
        (int first, int count, int stride) = Extent(branch);
        int allColumns = sizeof(TPlanes) * columns, frontStride = (branch.Height + 15) & -8 | 8;
        double[] copy = copies[index] ??= Recycler.Rent((long)allColumns * (stride + frontStride) + 8);
        for (int column = 0; column < allColumns; column++)
        {
            Span<double> source = RightSide(column), target = copy.AsSpan(column * stride, stride);
            if (forward)
            {
                source.Slice(first, count).CopyTo(target);
                target[count..].Clear();
            }
            else
            {
                for (int i = 0; i < branch.Outside.Length; i++)
                {
                    target[count + i] = source[branch.Outside[i]];
                }
            }
        }

        fixed (double* start = copy, stored = panels.Of(index), pivots = panels.InversePivots)
        fixed (int* borders = branch.LocalBorders)
        {
            Planar<TPlanes> x = new(start, columns * stride), factor = new(stored, (nint)branch.StoredLength);
            Planar<TPlanes> front = new(Simd.Align(start + allColumns * stride), columns * frontStride);
            var view = new View(x + -first, stride, x, front, frontStride, factor, new(pivots, tree.Size), borders);
            if (forward)
            {
                Forward(branch, view);
            }
            else
            {
                Backward(branch, view);
            }
        }

        for (int column = 0; !forward && column < allColumns; column++)
        {
            copy.AsSpan(column * stride, count).CopyTo(RightSide(column)[first..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(Branch branch, in View view)
    {
        nint stride = view.Stride, frontStride = view.FrontStride;
        foreach (ref readonly Supernode node in tree.Nodes.AsSpan(branch.FirstNode..branch.EndNode))
        {
            Planar<TPlanes> panel = view.Factor + (nint)node.Offset;
            for (int first = 0; first < node.Width; first += Supernode.PanelWidth)
            {
                int width = Math.Min(Supernode.PanelWidth, node.Width - first), rows = Simd.Pad(node.Height - first);
                Planar<TPlanes> own = view.Own + node.First + first, pivots = view.Pivots + node.First + first;
                for (int k = 0; k < width; k += Streams)
                {
                    var job = new OuterTiles.Job(Math.Min(Streams, width - k), 1, rows, 1, stride, frontStride, k == 0, Math.Max(Ahead, Streams * rows));
                    view.Front.AddOuter(rows, columns, panel + (nint)k * rows, OuterTiles.Registers * Simd.Width, own + k, job);
                }

                int rest = node.Width - first;
                for (int column = 0; column < columns; column++)
                {
                    Planar<TPlanes> result = view.Front + column * frontStride, target = own + column * stride;
                    for (int i = 0; i < width; i++)
                    {
                        target[i] = Planar<TPlanes>.Times(result[i], pivots[i]);
                    }

                    for (int i = width; i < rest; i++)
                    {
                        target[i] += result[i];
                    }

                    (view.Local + column * stride).Scatter(view.Borders + node.BorderStart, result + rest, node.BorderCount);
                }

                panel += (nint)width * rows;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(Branch branch, in View view)
    {
        nint stride = view.Stride, frontStride = view.FrontStride;
        for (int s = branch.EndNode - 1; s >= branch.FirstNode; s--)
        {
            ref readonly Supernode node = ref tree.Nodes[s];
            Planar<TPlanes> own = view.Own + node.First;
            Planar<TPlanes> panel = view.Factor + (nint)(s + 1 < branch.EndNode ? tree.Nodes[s + 1].Offset : branch.StoredLength);
            for (int column = 0; column < columns; column++)
            {
                Planar<TPlanes> known = view.Front + column * frontStride, source = own + column * stride;
                for (int i = 0; i < node.Width; i++)
                {
                    (known[i], source[i]) = (source[i], 0);
                }

                (known + node.Width).Gather(view.Local + column * stride, view.Borders + node.BorderStart, node.BorderCount);
                (known + node.Height).Clear(Simd.Width);
            }

            for (int first = (node.Width - 1) / Supernode.PanelWidth * Supernode.PanelWidth; first >= 0; first -= Supernode.PanelWidth)
            {
                int width = Math.Min(Supernode.PanelWidth, node.Width - first), rows = Simd.Pad(node.Height - first);
                panel += -(nint)width * rows;
                (own + first).AddInner(width, columns, panel, view.Front + first, new(rows, 1, rows, frontStride, stride, -Math.Max(Ahead, 4 * rows)));
                for (int column = 0; first > 0 && column < columns; column++)
                {
                    for (int i = first; i < first + width; i++)
                    {
                        view.Front[column * frontStride + i] = own[column * stride + i];
                    }
                }
            }
        }
    }

    /// <summary>The pinned memory of a branch. Own is Local, shifted so as to take the global numbers of unknowns.</summary>
    private readonly struct View(
        Planar<TPlanes> own, nint stride, Planar<TPlanes> local, Planar<TPlanes> front, nint frontStride,
        Planar<TPlanes> factor, Planar<TPlanes> pivots, int* borders)
    {
        public readonly Planar<TPlanes> Own = own, Local = local, Front = front, Factor = factor, Pivots = pivots;
        public readonly nint Stride = stride, FrontStride = frontStride;
        public readonly int* Borders = borders;
    }
}
