using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>Substitution within a branch for a few right sides, kept column-major. Memory sets its speed.</summary>
internal static unsafe class ColumnSweeps<TPlanes>
    where TPlanes : unmanaged
{
    /// <summary>As many columns of a tall block column as the prefetcher can follow.</summary>
    private const int Streams = 8;

    /// <summary>How far ahead of its use the factor is fetched, in doubles.</summary>
    private const int Ahead = 768;

    public static void Run(in BranchView<TPlanes> view, bool forward)
    {
        if (forward)
        {
            Forward(view);
        }
        else
        {
            Backward(view);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward(in BranchView<TPlanes> view)
    {
        (nint stride, nint frontStride, int columns) = (view.Stride, view.FrontStride, view.Columns);
        Planar<TPlanes> blockColumn = view.Factor,
            own = view.Local;
        foreach (ref readonly Supernode node in view.Nodes)
        {
            for (int first = 0; first < node.Width; first += Supernode.BlockColumnWidth)
            {
                (int width, int rows) = node.BlockColumn(first);
                for (int k = 0; k < width; k += Streams)
                {
                    var job = new OuterTiles.Job(
                        Math.Min(Streams, width - k),
                        1,
                        rows,
                        1,
                        stride,
                        frontStride,
                        Overwrite: k == 0,
                        Math.Max(Ahead, Streams * rows)
                    );
                    view.Front.AddOuter(rows, columns, blockColumn + k * rows, OuterTiles.Rows, own + k, job);
                }

                Planar<TPlanes> pivots = view.Pivots + node.First + first;
                for (int column = 0, rest = node.Width - first; column < columns; column++)
                {
                    Planar<TPlanes> result = view.Front + column * frontStride,
                        target = own + column * stride;
                    for (int i = 0; i < width; i++)
                    {
                        target[i] = Planar<TPlanes>.Times(result[i], pivots[i]);
                    }

                    for (int i = width; i < rest; i++)
                    {
                        target[i] += result[i];
                    }

                    (view.Local + column * stride).Scatter(
                        view.Borders + node.BorderStart,
                        result + rest,
                        node.BorderCount
                    );
                }

                blockColumn += width * rows;
                own += width;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward(in BranchView<TPlanes> view)
    {
        (nint stride, nint frontStride, int columns) = (view.Stride, view.FrontStride, view.Columns);
        Planar<TPlanes> blockColumn = view.Factor + view.FactorLength;
        for (int s = view.Nodes.Length - 1; s >= 0; s--)
        {
            ref readonly Supernode node = ref view.Nodes[s];
            Planar<TPlanes> own = view.Local + (node.First - view.Nodes[0].First);
            for (int column = 0; column < columns; column++)
            {
                Planar<TPlanes> known = view.Front + column * frontStride,
                    source = own + column * stride;
                for (int i = 0; i < node.Width; i++)
                {
                    (known[i], source[i]) = (source[i], 0);
                }

                (known + node.Width).Gather(
                    view.Local + column * stride,
                    view.Borders + node.BorderStart,
                    node.BorderCount
                );
                (known + node.Height).Clear(Simd.Width);
            }

            for (int first = node.LastBlockColumn; first >= 0; first -= Supernode.BlockColumnWidth)
            {
                (int width, int rows) = node.BlockColumn(first);
                blockColumn += -width * rows;
                var job = new InnerTiles.Job(rows, 1, rows, frontStride, stride, -Math.Max(Ahead, 4 * rows));
                (own + first).AddInner(width, columns, blockColumn, view.Front + first, job);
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
}
