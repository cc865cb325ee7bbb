using FracWave.Kernels;
using FracWave.Solving.Linear;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;

namespace FracWave.Solving.Marching;

/// <summary>
/// A candidate slab, solved at its full degree and at a lower one. Their difference estimates the error.
/// </summary>
internal sealed class SlabTrial : IDisposable
{
    private readonly DiscreteProblem problem;
    private readonly double accuracy;
    private readonly NonlinearLoad? load;
    private readonly SlabEquation lower;
    private readonly Newton? lowerNewton;
    private readonly Block lowerX;

    /// <param name="problem">The problem.</param>
    /// <param name="path">The slabs before it.</param>
    /// <param name="equation">The slab.</param>
    /// <param name="accuracy">The relative tolerance of a nonlinear iteration.</param>
    public SlabTrial(DiscreteProblem problem, Trajectory path, SlabEquation equation, double accuracy)
    {
        (this.problem, Equation, this.accuracy) = (problem, equation, accuracy);
        lower = equation.Truncate(LowerDegree(equation.Size));
        load = problem.NonlinearTerm is { } term
            ? new NonlinearLoad(problem, term, equation, new SlabRule(equation.Basis, equation.Index))
            : null;
        lowerNewton = load is null ? null : new Newton(problem, lower, load, isPatient: false);
        Block? full;
        using (Newton? newton = load is null ? null : new Newton(problem, equation, load, isPatient: false))
        {
            full = Solve(path, equation, newton, new Block(path.Model.Size, equation.Size));
        }

        if (full is Block x && Solve(path, lower, lowerNewton, x.ColumnRange(0, lower.Size).Copy()) is Block coarse)
        {
            (X, lowerX, Norm) = (x, coarse, path.LargestNorm(equation, x));
            Error = path.Model.LargestCombination(x - equation.Pad(coarse), equation.Samples) + equation.Lift.Error;
        }
    }

    public SlabEquation Equation { get; }

    public Block X { get; }

    /// <summary>The largest norm of the solution on the slab.</summary>
    public double Norm { get; }

    /// <summary>The estimate of the largest error that the slab adds at the lower degree.</summary>
    public double Error { get; } = double.PositiveInfinity;

    public double BackwardError { get; private set; }

    public bool IsSolved => double.IsFinite(Error) && double.IsFinite(Norm);

    public string? Fault => load?.Fault;

    /// <summary>
    /// A gap that grows with the degree, so that the difference shows an error that falls only algebraically.
    /// </summary>
    public static int LowerDegree(int degree) => degree - Math.Max(2, degree / 4);

    /// <summary>
    /// The factor by which the estimate may fall short. It sees the data only through the test functions between the
    /// two degrees, and a burst of high frequency has no part in those.
    /// </summary>
    public double HiddenFactor(IEnumerable<(Curve Curve, double[] Sizes)> profiles)
    {
        (double start, double end, _, _, _) = Equation.Slab;
        double factor = 1;
        foreach ((Curve curve, double[] sizes) in profiles)
        {
            var polynomials = new Curve([new Panel(start, end, Block.Identity(Equation.Size))]);
            if (Curve.Overlaps(curve, polynomials).Skip(2).Any())
            {
                Block seen =
                    1 / (end - start) * polynomials.Products(curve).RowRange(lower.Size, Equation.Size - lower.Size);
                double[] unseen = curve.ProjectionDefects(start, end, Equation.Size);
                for (int c = 0; c < sizes.Length; c++)
                {
                    double noise = 1e-12 * sizes[c] * curve.End / (end - start);
                    factor = Math.Max(
                        factor,
                        unseen[c] > noise ? unseen[c] / (4 * seen.ColumnRange(c, 1).Norm() + 1e-4 * noise) : 0
                    );
                }
            }
        }

        return factor;
    }

    /// <summary>
    /// Continues a trajectory that has had the lower degree throughout, and returns its largest distance from the main
    /// one on this slab. Errors that earlier slabs pass on, and any growth of them, show in that.
    /// </summary>
    public double Accompany(Trajectory path, Trajectory companion)
    {
        Block x =
            Solve(companion, lower, lowerNewton, lowerX) is Block own && double.IsFinite(own.Norm()) ? own : lowerX;
        Block apart = Trajectory.Advance(path.Change - companion.Change, X - Equation.Pad(x), Equation.Samples);
        companion.Append(Equation, x);
        return path.Model.Pencil.Norms(apart).Max() + Equation.Lift.Error;
    }

    public void Dispose() => lowerNewton?.Dispose();

    private Block? Solve(Trajectory path, SlabEquation equation, Newton? newton, Block guess)
    {
        if (newton is not null)
        {
            return newton.Solve(path, guess, accuracy);
        }

        using var solver = new SchurSolver(path.Model.Pencil, equation.Time, problem.Context.Cancellation);
        (Block x, double backwardError) = solver.Solve(path.RightSide(equation));
        BackwardError = Math.Max(BackwardError, backwardError);
        return x;
    }
}
