using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Sparse;
using FracWave.Spatial;

namespace FracWave.Solving.Linear;

/// <summary>The matrices of a space for an operator: whole, and as a pencil on the free unknowns.</summary>
internal sealed class SpatialMatrices
{
    /// <summary>The latest matrices of each space. Even for another operator, their analysis may still serve.</summary>
    private static readonly ConditionalWeakTable<ISpatialSpace, StrongBox<SpatialMatrices?>> Latest = [];

    private readonly SpatialOperator form;
    private readonly SparsityPattern pattern;
    private readonly int[] kept;
    private readonly Elimination? elimination;

    private SpatialMatrices(
        SpatialOperator form,
        SpatialSystem whole,
        IReadOnlyList<SymmetricMatrix> further,
        SpatialMatrices? earlier,
        SolveContext context
    )
    {
        (this.form, Whole) = (form, whole);
        SymmetricMatrix widest = further
            .Append(whole.Stiffness)
            .Aggregate(whole.Mass, (sum, next) => SymmetricMatrix.OnCommonPattern(sum, next).Item1);
        SymmetricMatrix[] all = [whole.Mass, whole.Stiffness, .. further];
        (pattern, kept) = (widest.Pattern, FreeFunctions(whole));
        if (widest.IsDiagonal || kept.Length == 0)
        {
            Free = kept;
            Pencil = new DiagonalPencil(
                Array.ConvertAll(all, matrix => Restrict(Block.OfColumn(matrix.Diagonal())).Data)
            );
            return;
        }

        elimination =
            earlier?.elimination is { } known && earlier.pattern == pattern && earlier.kept.AsSpan().SequenceEqual(kept)
                ? known
                : Elimination.Analyse(pattern, kept, context.Cancellation);
        MemoryBudget.Require(
            elimination.FactorBytes,
            $"The factorisation for {kept.Length} unknowns",
            "Use a coarser mesh or a lower degree."
        );
        Free = elimination.Order;
        Pencil = new SparsePencil(
            elimination,
            Array.ConvertAll(all, matrix => elimination.Restrict(matrix.SpreadOver(pattern)))
        );
    }

    public SpatialSystem Whole { get; }

    /// <summary>For each unknown of the pencil, its function in the space.</summary>
    public int[] Free { get; }

    public Pencil Pencil { get; }

    public static SpatialMatrices Of(ISpatialSpace space, SpatialOperator form, SolveContext context)
    {
        StrongBox<SpatialMatrices?> latest = Latest.GetValue(space, static _ => new());
        SpatialMatrices? earlier = latest.Value;

        // A coefficient may read a variable that has changed since, so its matrices are kept only on a promise.
        bool sameCoefficients = form.HasDefaultCoefficients
            ? earlier?.form.HasDefaultCoefficients == true
            : context.Options.ReuseMatrices
                && earlier?.form.Diffusivity == form.Diffusivity
                && earlier.form.Reaction == form.Reaction;
        return
            sameCoefficients
            && earlier!.form.Boundaries.SequenceEqual(form.Boundaries)
            && earlier.form.Periodic.SequenceEqual(form.Periodic)
            ? earlier
            : latest.Value = new SpatialMatrices(form, Assemble(space, form, context), [], earlier, context);
    }

    /// <summary>The same with further matrices in the pencil.</summary>
    public SpatialMatrices With(IReadOnlyList<SymmetricMatrix> further, SolveContext context) =>
        further.Count == 0 ? this : new(form, Whole, further, this, context);

    public Block Restrict(Block whole) => whole.PickRows(Free);

    /// <summary>The same fields with zeros for the fixed functions.</summary>
    public Block Extend(Block free) => Extend(free, Block.Uninitialised(Whole.Mass.Size, free.Columns));

    /// <summary>The same, written over the first columns of a given result.</summary>
    public Block Extend(Block free, Block result)
    {
        Cores.For(free.Columns, k => result.ColumnRange(k, 1).Clear().AddToRows(Free, free.ColumnRange(k, 1)));
        return result;
    }

    private static SpatialSystem Assemble(ISpatialSpace space, SpatialOperator form, SolveContext context)
    {
        context.Report("assembling", 0);
        SpatialSystem whole = space.Assemble(form);
        Require.That(
            whole.Mass.Size == space.Size && whole.Stiffness.Size == space.Size,
            nameof(space),
            $"The space ({space}) has {space.Size} functions, but matrices of sizes {whole.Mass.Size} and "
                + $"{whole.Stiffness.Size}."
        );
        if (whole.FixedNodes.Count + whole.FluxNodes.Count == 0 && form.Boundaries.Count > 0)
        {
            form.RequireNoNames(space);
        }

        context.Report("ordering", 0.1);
        return whole;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] FreeFunctions(SpatialSystem system)
    {
        var isFixed = new bool[system.Mass.Size];
        foreach (FixedNode node in system.FixedNodes)
        {
            isFixed[node.Function] = true;
        }

        var free = new int[isFixed.AsSpan().Count(false)];
        for (int function = 0, next = 0; function < isFixed.Length; function++)
        {
            if (!isFixed[function])
            {
                free[next++] = function;
            }
        }

        return free;
    }
}
