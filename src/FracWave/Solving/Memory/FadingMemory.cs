using FracWave.Kernels;
using FracWave.Solving.Slabs;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Memory;

/// <summary>
/// Memory as a state. The kernel is a sum of exponentials, so all old slabs fold into one column for each rate that is
/// still alive, and a step costs the same however many came before. Recent slabs have hundreds of live rates, and are
/// cheaper as their own coefficients.
/// </summary>
internal sealed class FadingMemory(Kernel kernel, MemoryKernel past, Columns coefficients, int rows) : KernelMemory
{
    private readonly List<Recent> recent = [];

    /// <summary>Column m is ∫ e^{−Rates[m]·τ}·U′ over the old slabs, with τ counted back from the last fold.</summary>
    private Block folded = new(rows, 0);

    /// <summary>
    /// The time since the last fold. Ages are sums of lengths, since differences of times would round.
    /// </summary>
    private double foldedAge;

    private int firstRead;

    public override int FirstRead => firstRead;

    public override void AddTo(Block target, double factor, Slab next)
    {
        Block ahead = ((LegendreSlab)next).Moments(kernel).Ahead,
            faded = Block.Uninitialised(ahead.Rows, ahead.Columns),
            weights = Block.Uninitialised(coefficients.Count - firstRead, next.Size);
        int row = 0;
        foreach (Recent slab in recent)
        {
            int alive = past.Fade(ahead, slab.Age, faded);
            slab.Behind.RowRange(0, alive)
                .TransposeTimes(faded.RowRange(0, alive))
                .CopyTo(weights.RowRange(row, slab.Behind.Columns));
            row += slab.Behind.Columns;
        }

        coefficients.AddProduct(factor * past.Factor, firstRead, weights, target);
        int count = Math.Min(folded.Columns, past.Fade(ahead, foldedAge, faded));
        Gemm.Add(factor * past.Factor, folded.ColumnRange(0, count), false, faded.RowRange(0, count), false, target);
    }

    public override void Advance(Slab slab)
    {
        foldedAge += slab.Length;
        recent.ForEach(earlier => earlier.Age += slab.Length);
        recent.Add(new Recent(((LegendreSlab)slab).Moments(kernel).Behind));

        // A fold costs about as much as a few steps, so it waits until it halves the columns that it replaces.
        (int columns, int count) = (folded.Columns, 0);
        for (int k = 0; k < recent.Count; k++)
        {
            columns += recent[k].Behind.Columns;
            count = columns >= 2 * past.Alive(recent[k].Age) ? k + 1 : count;
        }

        if (count > 0)
        {
            Fold(count);
        }
    }

    private void Fold(int count)
    {
        int alive = past.Alive(recent[count - 1].Age);
        Block Faded(Block source, double age)
        {
            var target = new Block(past.Rates.Length, source.Columns);
            past.Fade(source, age, target);
            return target.RowRange(0, alive);
        }

        Block decay = Faded(Block.Create(past.Rates.Length, 1, (_, _) => 1), foldedAge),
            state = alive == folded.Columns ? folded : new Block(rows, alive);
        for (int m = 0; m < Math.Min(alive, folded.Columns); m++)
        {
            folded.Column(m).CopyTo(state.Column(m));
            Vectors.Scale(decay[m, 0], state.Column(m));
        }

        Block weights = Block.Join(alive, [.. recent[..count].Select(slab => Faded(slab.Behind, slab.Age))]);
        coefficients.AddProduct(1, firstRead, weights.Transpose(), state);
        (folded, foldedAge, firstRead) = (state, 0, firstRead + weights.Columns);
        recent.RemoveRange(0, count);
    }

    /// <summary>A slab that is not folded yet: its moments, and the time since its end.</summary>
    private sealed class Recent(Block behind)
    {
        public Block Behind => behind;

        public double Age { get; set; }
    }
}
