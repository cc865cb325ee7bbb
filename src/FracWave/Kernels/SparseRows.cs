using System.Runtime.CompilerServices;

namespace FracWave.Kernels;

/// <summary>
/// Rows of a sparse matrix times eight columns that are stored row by row, so that each entry of the matrix meets one
/// cache line and whole registers.
/// </summary>
internal static unsafe class SparseRows
{
    public const int Columns = 8;

    /// <summary>
    /// Writes the products of <paramref name="count"/> rows, whose entries begin at <paramref name="starts"/>.
    /// </summary>
    public static void Multiply(int count, int* starts, int* columns, double* values, double* x, double* result)
    {
        if (Simd.Width == 8)
        {
            Multiply<Lanes512>(count, starts, columns, values, x, result);
        }
        else if (Simd.Width == 4)
        {
            Multiply<Lanes256>(count, starts, columns, values, x, result);
        }
        else
        {
            Multiply<Lanes128>(count, starts, columns, values, x, result);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply<TLanes>(int count, int* starts, int* columns, double* values, double* x, double* result)
        where TLanes : struct, ILanes<TLanes>
    {
        for (int row = 0; row < count; row++, result += Columns)
        {
            TLanes first = default,
                second = default,
                third = default,
                fourth = default;
            for (nint entry = starts[row], last = starts[row + 1]; entry < last; entry++)
            {
                TLanes value = TLanes.Broadcast(values[entry]);
                double* line = x + (nint)columns[entry] * Columns;
                first.AddProduct(value, TLanes.Load(line));
                if (TLanes.Count < 8)
                {
                    second.AddProduct(value, TLanes.Load(line + TLanes.Count));
                }

                if (TLanes.Count < 4)
                {
                    third.AddProduct(value, TLanes.Load(line + 4));
                    fourth.AddProduct(value, TLanes.Load(line + 6));
                }
            }

            first.Store(result);
            if (TLanes.Count < 8)
            {
                second.Store(result + TLanes.Count);
            }

            if (TLanes.Count < 4)
            {
                third.Store(result + 4);
                fourth.Store(result + 6);
            }
        }
    }
}
