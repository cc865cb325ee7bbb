using FracWave.Kernels;

namespace FracWave.Solving.Linear;

/// <summary>Work space. Tall temporaries would otherwise pile up faster than they are collected.</summary>
internal sealed class Scratch(int rows)
{
    private Block room = new(rows, 0);

    /// <summary>The first columns. They keep their contents unless more are asked for than ever before.</summary>
    public Block Take(int columns)
    {
        room = room.Columns >= columns ? room : Block.Uninitialised(rows, 2 * columns);
        return room.ColumnRange(0, columns);
    }
}
