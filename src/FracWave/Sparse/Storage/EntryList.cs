using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>Checks a user's list of entries, and turns it into compressed rows.</summary>
internal static class EntryList
{
    /// <summary>Mirror images may differ by this share of the scale of their rows, and are then averaged.</summary>
    private const double Rounding = 1e-12;

    public static SymmetricMatrix Compress(int size, IEnumerable<(int Row, int Column, double Value)> entries)
    {
        MemoryBudget.Require(64.0 * size, Invariant($"A matrix of {size} rows"), "Use fewer unknowns.");
        List<(int Row, int Column, double Value)> given = [.. entries.Where(entry => IsNonzero(size, entry))];
        SparsityPattern pattern = PatternOf(size, given);
        var values = new double[pattern.Columns.Length];
        var scales = new double[size];
        foreach ((int row, int column, double value) in given)
        {
            values[pattern.Find(row, column)] += value;
            scales[row] = Math.Max(scales[row], Math.Abs(value));
        }

        for (int row = 0; row < size; row++)
        {
            for (int entry = pattern.RowStarts[row]; entry <= pattern.Find(row, row); entry++)
            {
                int column = pattern.Columns[entry],
                    mirror = pattern.Find(column, row);
                double lower = values[entry],
                    upper = values[mirror];
                RequireFinite(row, column, lower);
                RequireFinite(column, row, upper);
                if (Math.Abs(lower - upper) > Rounding * Math.Sqrt(scales[row]) * Math.Sqrt(scales[column]))
                {
                    throw new ArgumentException(
                        Invariant($"Entry ({row}, {column}) is {lower} and entry ({column}, {row}) is {upper}, ")
                            + "but the matrix must be symmetric. Give the entries of both triangles."
                    );
                }

                values[entry] = values[mirror] = lower + (upper - lower) / 2;
            }
        }

        return new SymmetricMatrix(pattern, values);
    }

    private static bool IsNonzero(int size, (int Row, int Column, double Value) entry)
    {
        if ((uint)entry.Row >= size || (uint)entry.Column >= size)
        {
            throw new ArgumentException(
                Invariant(
                    $"Entry ({entry.Row}, {entry.Column}) is outside the {size} × {size} matrix. Indices start at 0."
                )
            );
        }

        RequireFinite(entry.Row, entry.Column, entry.Value);
        return entry.Value != 0;
    }

    private static void RequireFinite(int row, int column, double value)
    {
        if (!double.IsFinite(value))
        {
            throw new ArgumentException(Invariant($"Entry ({row}, {column}) is {value}, but must be finite."));
        }
    }

    private static SparsityPattern PatternOf(int size, List<(int Row, int Column, double Value)> entries)
    {
        var places = new List<long>();
        for (long row = 0; row < size; row++)
        {
            places.Add(row * size + row);
        }

        foreach ((long row, long column, _) in entries)
        {
            places.Add(row * size + column);
            places.Add(column * size + row);
        }

        places.Sort();
        var starts = new int[size + 1];
        var columns = new List<int>();
        for (int i = 0; i < places.Count; i++)
        {
            if (i == 0 || places[i] != places[i - 1])
            {
                columns.Add((int)(places[i] % size));
                starts[places[i] / size + 1] = columns.Count;
            }
        }

        return new SparsityPattern(starts, [.. columns]);
    }
}
