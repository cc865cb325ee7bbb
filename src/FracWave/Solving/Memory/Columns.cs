using FracWave.Kernels;

namespace FracWave.Solving.Memory;

/// <summary>A matrix that grows by columns, in pages, so that growing never copies it.</summary>
/// <param name="rows">Its height.</param>
/// <param name="expected">The number of columns to come, if that is known.</param>
internal sealed class Columns(int rows, int expected)
{
    /// <summary>
    /// Wide enough for quick products, and small enough that the unused part of the last page is no loss.
    /// </summary>
    private const int PageEntries = 1 << 22;

    private readonly List<(int First, Block Page)> pages = [];

    public int Count { get; private set; }

    /// <summary>Room for more columns, with any contents. They lie on one page.</summary>
    public Block Append(int width)
    {
        if (pages.Count == 0 || Count + width > pages[^1].First + pages[^1].Page.Columns)
        {
            int widest = (expected > 0 ? Array.MaxLength : PageEntries) / Math.Max(1, rows);
            int columns = Math.Max(
                width,
                Math.Min(widest, expected > Count ? expected - Count : Math.Max(Count, 8 * width))
            );
            if ((double)rows * columns > PageEntries / 4)
            {
                // The solution will hold them all once more.
                MemoryBudget.Require(
                    8.0 * rows * (Count + 2.0 * columns),
                    $"Holding {rows} × {Count + columns} coefficients",
                    "Use a smaller space or basis, or a larger tolerance."
                );
            }

            pages.Add((Count, Block.Uninitialised(rows, columns)));
        }

        Count += width;
        return pages[^1].Page.ColumnRange(Count - width - pages[^1].First, width);
    }

    /// <summary>The columns from the first given up to an end, in the parts that lie on one page each.</summary>
    public IEnumerable<(int First, Block Part)> Range(int first, int end)
    {
        for (int k = pages.FindLastIndex(page => page.First <= first); first < end; k++)
        {
            int last = Math.Min(end, k + 1 < pages.Count ? pages[k + 1].First : Count);
            yield return (first, pages[k].Page.ColumnRange(first - pages[k].First, last - first));
            first = last;
        }
    }

    /// <summary>
    /// Adds factor·(the columns from the first given on)·weights to the target. The weights have a row for each.
    /// </summary>
    public void AddProduct(double factor, int first, Block weights, Block target)
    {
        foreach ((int at, Block part) in Range(first, first + weights.Rows))
        {
            Gemm.Add(factor, part, false, weights.RowRange(at - first, part.Columns), false, target);
        }
    }

    /// <summary>Releases the pages that lie wholly before a column.</summary>
    public void Forget(int before) =>
        pages.RemoveRange(0, Math.Max(0, pages.FindLastIndex(page => page.First <= before)));
}
