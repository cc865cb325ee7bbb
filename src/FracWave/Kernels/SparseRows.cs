using System.Runtime.CompilerServices;

namespace FracWave.Kernels;

/// <summary>
/// Rows of two sparse matrices on one pattern, each times up to four registers of columns. The columns are stored row
/// by row, so that each entry of the pattern meets one short line of memory and keeps many sums going.
/// </summary>
internal static unsafe class SparseRows
{
    /// <summary>The most columns that one of the two matrices takes at this machine's width.</summary>
    public static int MostColumns => Math.Min(16, 4 * Simd.Width);

    /// <summary>For each row, writes the products of the first matrix and then those of the second.</summary>
    public static void Multiply(int rows, int* starts, double* result, in Job job)
    {
        if (Simd.Width == 8)
        {
            Multiply<Lanes512>(rows, starts, result, job);
        }
        else if (Simd.Width == 4)
        {
            Multiply<Lanes256>(rows, starts, result, job);
        }
        else
        {
            Multiply<Lanes128>(rows, starts, result, job);
        }
    }

    public static void Multiply<TLanes>(int rows, int* starts, double* result, in Job job)
        where TLanes : struct, ILanes<TLanes>
    {
        switch (job.Width / TLanes.Count)
        {
            case 1:
                Rows<TLanes, One>(rows, starts, result, job);
                break;
            case 2:
                Rows<TLanes, Two>(rows, starts, result, job);
                break;
            case 3:
                Rows<TLanes, Three>(rows, starts, result, job);
                break;
            default:
                Rows<TLanes, Four>(rows, starts, result, job);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rows<TLanes, TRegisters>(int rows, int* starts, double* result, in Job job)
        where TLanes : struct, ILanes<TLanes>
        where TRegisters : unmanaged
    {
        int* columns = job.Columns;
        double* first = job.First,
            second = job.Second,
            lines = job.Lines;
        nint offset = job.Offset,
            width = sizeof(TRegisters) * TLanes.Count;
        for (int row = 0; row < rows; row++, result += 2 * width)
        {
            Sums<TLanes, TRegisters> a = new(),
                b = new();
            for (nint entry = starts[row], last = starts[row + 1]; entry < last; entry++)
            {
                double* line = lines + columns[entry] * (width + offset);
                a.Add(TLanes.Broadcast(first[entry]), line);
                b.Add(TLanes.Broadcast(second[entry]), line + offset);
            }

            a.Store(result);
            b.Store(result + width);
        }
    }

    /// <summary>
    /// A line holds Width numbers for the first matrix, a whole number of registers. Those for the second begin Offset
    /// later: Width, or 0 if both take the same.
    /// </summary>
    public readonly struct Job(int* columns, double* first, double* second, double* lines, int width, int offset)
    {
        public readonly int* Columns = columns;
        public readonly double* First = first;
        public readonly double* Second = second;
        public readonly double* Lines = lines;
        public readonly int Width = width;
        public readonly int Offset = offset;
    }

    private struct Sums<TLanes, TRegisters>()
        where TLanes : struct, ILanes<TLanes>
        where TRegisters : unmanaged
    {
        private TLanes sum0 = default;
        private TLanes sum1 = default;
        private TLanes sum2 = default;
        private TLanes sum3 = default;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TLanes value, double* line)
        {
            sum0.AddProduct(value, TLanes.Load(line));
            if (sizeof(TRegisters) > 1)
            {
                sum1.AddProduct(value, TLanes.Load(line + TLanes.Count));
            }

            if (sizeof(TRegisters) > 2)
            {
                sum2.AddProduct(value, TLanes.Load(line + 2 * TLanes.Count));
            }

            if (sizeof(TRegisters) > 3)
            {
                sum3.AddProduct(value, TLanes.Load(line + 3 * TLanes.Count));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(double* target)
        {
            sum0.Store(target);
            if (sizeof(TRegisters) > 1)
            {
                sum1.Store(target + TLanes.Count);
            }

            if (sizeof(TRegisters) > 2)
            {
                sum2.Store(target + 2 * TLanes.Count);
            }

            if (sizeof(TRegisters) > 3)
            {
                sum3.Store(target + 3 * TLanes.Count);
            }
        }
    }
}
