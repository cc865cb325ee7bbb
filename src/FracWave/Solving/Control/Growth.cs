using System.Numerics;
using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Solving.Equations;
using FracWave.Solving.Linear;
using FracWave.Solving.Memory;
using FracWave.Solving.SlabSolvers;

namespace FracWave.Solving.Control;

/// <summary>
/// A slab that is too long for a growing mode leaves it as it was, and so does the perturbation on that slab. A seed
/// far below the tolerance would then never sprout. So where the equation can amplify, a slab must resolve its own
/// change however small that is, and be short enough for the fastest growth that is known.
/// </summary>
internal static class Growth
{
    /// <summary>A change whose last term is below this share of it is followed, if roughly.</summary>
    private const double Resolved = 0.03;

    /// <summary>A smaller change, relative to the solution, may be all rounding.</summary>
    private const double LeastChange = 1e-12;

    /// <summary>A last term below so many remainders of the iteration may be its fault, and not the slab's.</summary>
    private const double Remainders = 30;

    /// <summary>A polynomial of degree m follows e^{st} to a few per cent up to |s|·length = this times m.</summary>
    private const double Reach = 0.5;

    /// <summary>The eigenvalues of a larger Jacobian cost more than its slab.</summary>
    private const int MostUnknowns = 64;

    /// <summary>The times on a slab at which the Jacobian is examined.</summary>
    private const int Nodes = 4;

    /// <summary>By how much a slab is too long, as an excess of its error: at most 1 if it is not.</summary>
    public static double Excess(Equation equation, Step step, Tail tail, double scale)
    {
        Piece piece = step.Piece;
        double noise = Math.Max(LeastChange * scale, Remainders * step.Solution.RemainderSize);
        double unresolved = equation.IsSystem
            ? Enumerable.Range(0, step.System.Model.Size).Max(row => Unresolved(tail.OfRow(row, piece), noise))
            : Unresolved((tail.Fresh, tail.Change), noise);
        double rate =
            step.Solution.Last is not { } last || step.System.Linearise(last) is not { } slope ? equation.GrowthRate
            : step.System.Model.Size <= MostUnknowns
                ? FastestMode(equation, step.System, slope.Through(step.System.Rule.Spread(Nodes)))
            : RateOfChange(equation, step, slope.Through(step.System.Rule.Spread(Nodes / 2)));
        return Math.Max(
            unresolved,
            Math.Pow(Math.Min(rate * piece.Slab.Length / (Reach * piece.Slab.Size), 10), piece.Slab.Size)
        );
    }

    private static double Unresolved((double Last, double Change) sizes, double noise) =>
        sizes.Last == 0 ? 0 : sizes.Last / Math.Max(Resolved * sizes.Change, noise);

    /// <summary>The largest |s| among the modes e^{st} of the frozen Jacobian that grow e-fold before T.</summary>
    private static double FastestMode(Equation equation, SlabSystem system, Linearisation slope)
    {
        Block identity = Block.Identity(system.Model.Size),
            stiffness = system.Model.Pencil.Multiply(Pencil.StiffnessIndex, identity);
        var mass = new DenseLu(system.Model.Pencil.Mass(identity));
        double[] orders = [.. equation.ComponentOrders?.Distinct() ?? [equation.Order]];
        IEnumerable<Complex> exponents =
            from jacobian in slope.Matrices(system.Model.Size, byVelocity: false)
            let force = -1 * mass.Solve(stiffness + jacobian)
            where double.IsFinite(force.Norm())
            from eigenvalue in Eigenvalues(force)
            from order in orders
            where Math.Abs(eigenvalue.Phase) < order * Math.PI / 2
            select Complex.Pow(eigenvalue, 1 / order);

        // Differences leave the eigenvalues of an undamped oscillation a little off their axis.
        const double LeastGrowth = 1e-4;
        return exponents
            .Where(s => s.Real * equation.FinalTime > 1 && s.Real > LeastGrowth * s.Magnitude)
            .Select(s => s.Magnitude)
            .DefaultIfEmpty()
            .Max();
    }

    /// <summary>
    /// The rate of a mode shaped like the change over the slab, by its Rayleigh quotient; 0 if it does not grow.
    /// </summary>
    private static double RateOfChange(Equation equation, Step step, Linearisation slope)
    {
        Pencil pencil = step.System.Model.Pencil;
        Block shape = step.Solution.X * step.Piece.Slab.EndValues;
        shape = 1 / Scaling.PowerOfTwo(Scaling.Largest(shape)) * shape;
        if (slope.Apply(new Block(shape.Rows, slope.Times.Length).AddToColumns(1, shape), null) is not Block forces)
        {
            return 0;
        }

        double least = shape
            .TransposeTimes(forces.AddToColumns(1, pencil.Multiply(Pencil.StiffnessIndex, shape)))
            .Data.Min();
        return least < 0 ? Math.Pow(-least / shape.TransposeTimes(pencil.Mass(shape))[0, 0], 1 / equation.Order) : 0;
    }

    private static IEnumerable<Complex> Eigenvalues(Block matrix)
    {
        Block t = RealSchur.Of(matrix).Triangle;
        return Enumerable
            .Range(0, t.Rows)
            .Select(i => new Complex(
                t[i, i],
                i + 1 < t.Rows && t[i + 1, i] != 0 ? Math.Sqrt(-t[i + 1, i] * t[i, i + 1])
                    : i > 0 && t[i, i - 1] != 0 ? Math.Sqrt(-t[i, i - 1] * t[i - 1, i])
                    : 0
            ));
    }
}
