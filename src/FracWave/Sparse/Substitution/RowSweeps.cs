using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// Substitution within a branch for many right sides, kept row-major. An unknown is then a few whole registers, which
/// makes it cheap to gather and scatter, and the products are formed transposed.
/// </summary>
internal static unsafe class RowSweeps<TPlanes>
    where TPlanes : unmanaged
{
    /// <summary>So many rows of a front stay in the first cache.</summary>
    private const int RowsPerPart = 128;

    /// <summary>The least distance ahead of its use at which the factor is fetched, in doubles.</summary>
    private const int Ahead = 1024;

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
        int stride = (int)view.Stride;
        Planar<TPlanes> blockColumn = view.Factor,
            own = view.Local,
            front = view.Front,
            local = view.Local;
        foreach (ref readonly Supernode node in view.Nodes)
        {
            for (int first = 0; first < node.Width; first += Supernode.BlockColumnWidth)
            {
                (int width, int rows) = node.BlockColumn(first);
                int height = node.Height - first,
                    rest = node.Width - first;
                var job = new OuterTiles.Job(
                    width,
                    1,
                    stride,
                    rows,
                    1,
                    stride,
                    Overwrite: true,
                    Math.Max(Ahead, width * rows),
                    rows
                );
                front.AddOuter(stride, height, own, OuterTiles.Rows, blockColumn, job);
                for (int i = 0; i < width; i++)
                {
                    (own + i * stride).SetScaled(view.Pivots[node.First + first + i], front + i * stride, stride);
                }

                (own + width * stride).Add(front + width * stride, (rest - width) * stride);
                int* border = view.Borders + node.BorderStart - rest;
                for (int i = rest; i < height; i++)
                {
                    (local + (nint)border[i] * stride).Add(front + i * stride, stride);
                }

                blockColumn += width * rows;
                own += width * stride;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward(in BranchView<TPlanes> view)
    {
        int stride = (int)view.Stride;
        Planar<TPlanes> blockColumn = view.Factor + view.FactorLength,
            front = view.Front,
            local = view.Local;
        for (int s = view.Nodes.Length - 1; s >= 0; s--)
        {
            ref readonly Supernode node = ref view.Nodes[s];
            Planar<TPlanes> own = local + (nint)(node.First - view.Nodes[0].First) * stride;
            front.Set(own, node.Width * stride);
            int* border = view.Borders + node.BorderStart - node.Width;
            for (int i = node.Width; i < node.Height; i++)
            {
                (front + i * stride).Set(local + (nint)border[i] * stride, stride);
            }

            for (int first = node.LastBlockColumn; first >= 0; first -= Supernode.BlockColumnWidth)
            {
                (int width, int rows) = node.BlockColumn(first);
                blockColumn += -width * rows;
                Planar<TPlanes> known = front + first * stride,
                    solution = own + first * stride;
                for (int top = 0, height = node.Height - first; top < height; top += RowsPerPart)
                {
                    var job = new OuterTiles.Job(
                        Math.Min(RowsPerPart, height - top),
                        1,
                        stride,
                        1,
                        rows,
                        stride,
                        Overwrite: top == 0,
                        (OuterTiles.Columns - 1) * top - Math.Max(Ahead, width * rows),
                        OuterTiles.Columns
                    );
                    solution.AddOuter(stride, width, known + top * stride, OuterTiles.Rows, blockColumn + top, job);
                }

                known.Set(solution, first > 0 ? width * stride : 0);
            }
        }
    }
}
