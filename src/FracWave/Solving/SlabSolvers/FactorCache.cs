using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Linear;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.SlabSolvers;

/// <summary>Constant slopes ∂g/∂u and ∂g/∂u′, which stand for a nonlinear term in the factors.</summary>
internal readonly record struct Slopes(double Value, double Velocity);

/// <summary>Keeps the factors of the latest kinds of slab for their equals, as far as memory allows.</summary>
/// <param name="pencil">The spatial matrices.</param>
/// <param name="kinds">The most kinds of slab to keep them for.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class FactorCache(Pencil pencil, int kinds, CancellationToken cancellation) : IDisposable
{
    /// <summary>The share of the memory that factors may hold; the coefficients, twice over, need the rest.</summary>
    private const double MemoryShare = 1.0 / 3;

    private readonly List<(SchurForm Kind, Slopes Slopes, SchurSolver Solver)> entries = [];

    /// <summary>How many complex factors can be kept, beside the one that is being made.</summary>
    public static int Capacity(Pencil pencil) =>
        (int)
            Math.Clamp(
                MemoryShare * MemoryBudget.Total / Math.Max(1, 2 * pencil.FactorCost.Bytes) - 1,
                0,
                int.MaxValue
            );

    /// <summary>The slopes in the factors that it holds for such a slab, if it holds any.</summary>
    public Slopes? Held(SlabEquation equation) =>
        entries.FindIndex(entry => entry.Kind == equation.Schur.Value) is >= 0 and var index
            ? entries[index].Slopes
            : null;

    /// <param name="equation">The slab.</param>
    /// <param name="slopes">What to add to its linear terms.</param>
    /// <param name="keeps">Whether the factors will be wanted again.</param>
    public SchurSolver For(SlabEquation equation, Slopes slopes, bool keeps)
    {
        SchurForm kind = equation.Schur.Value;
        int index = entries.FindIndex(entry => entry.Kind == kind);
        if (index < 0 || entries[index].Slopes != slopes)
        {
            Release(
                index >= 0 ? index
                : entries.Count >= kinds ? 0
                : -1
            );
            Block a = kind.A + slopes.Value * equation.Slab.Products;
            a = slopes.Velocity == 0 ? a : a.Add(slopes.Velocity, equation.Slab.Own(Kernel.Derivative(1)));
            SchurForm form = slopes == default ? kind : new SchurForm(a, kind.B);
            index = entries.Count;
            entries.Add(
                (kind, slopes, new SchurSolver(pencil, form, equation.Temporal[2..pencil.Count], cancellation))
            );
        }

        SchurSolver solver = entries[index].Solver;
        solver.Room = keeps
            ? Capacity(pencil) - entries.Sum(entry => entry.Solver.KeptFactors) + solver.KeptFactors
            : 0;
        return solver;
    }

    /// <summary>Frees the factors of a kind of slab that will not come again.</summary>
    public void Release(SlabEquation equation) =>
        Release(equation.Schur.IsValueCreated ? entries.FindIndex(entry => entry.Kind == equation.Schur.Value) : -1);

    public void Dispose() => entries.ForEach(entry => entry.Solver.Dispose());

    private void Release(int index)
    {
        if (index >= 0)
        {
            entries[index].Solver.Dispose();
            entries.RemoveAt(index);
        }
    }
}
