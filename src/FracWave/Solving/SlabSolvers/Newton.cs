using FracWave.Kernels;

namespace FracWave.Solving.SlabSolvers;

/// <summary>
/// Newton's method, for a slab whose nonlinear term is too stiff for the plain iteration. Products with the Jacobian
/// are differences, the linear systems are solved by GMRES, and a step is halved until the residual falls.
/// </summary>
/// <param name="system">The slab.</param>
/// <param name="precondition">Gives a preconditioner that suits an iterate.</param>
internal sealed class Newton(SlabSystem system, Func<Iterate, Preconditioner> precondition)
{
    /// <summary>Where a shorter slab can be had, that is cheaper than a long struggle.</summary>
    private readonly Limits limits = system.Goal.IsPatient ? new(40, 300, 1e-3) : new(8, 25, 0.1);

    /// <summary>Null if it does not converge.</summary>
    public SlabSolution? Solve(Iterate start)
    {
        (Iterate? iterate, double last) = (start, double.PositiveInfinity);
        for (int step = 0; iterate is not null && step <= limits.Steps; step++)
        {
            Preconditioner preconditioner = precondition(iterate);
            Block correction = preconditioner(iterate.Residual);
            double size = system.Gauge(correction).Norm(),
                error = size / system.Sizes(iterate.X).Scale;
            Iterate? next =
                error > system.Goal.Relative && double.IsFinite(size)
                    ? Improve(iterate, preconditioner, correction, error)
                    : null;
            if (
                size == 0
                || error <= system.Goal.Relative
                || (error < Anderson.RoundingLevel && (next is null || error > last / 2))
            )
            {
                return new SlabSolution(iterate.X + correction, preconditioner)
                {
                    Last = iterate,
                    Remainder = correction,
                    RemainderSize = size,
                };
            }

            (iterate, last) = (next, error);
        }

        return null;
    }

    private Iterate? Improve(Iterate iterate, Preconditioner preconditioner, Block correction, double error)
    {
        // Solving to the present error keeps the convergence quadratic; a difference holds no more than six digits.
        double forcing = Math.Clamp(Math.Max(error / 10, 0.3 * system.Goal.Relative / error), 1e-6, 0.02);
        Block? Jacobian(Block direction) =>
            system.Derivative(iterate, direction) is Block product ? preconditioner(product) : null;
        if (Gmres.Solve(Jacobian, correction, forcing, limits.LinearSteps) is not Block newton)
        {
            return null;
        }

        // Armijo's rule: the residual must fall by a small share of what the step promises.
        const double LeastGain = 0.01;
        for (double length = 1; length > limits.ShortestStep; length /= 2)
        {
            Iterate? next = system.At(iterate.X.Copy().Add(length, newton));
            if (next is not null && preconditioner(next.Residual).Norm() < (1 - LeastGain * length) * correction.Norm())
            {
                return next;
            }
        }

        return null;
    }

    private sealed record Limits(int Steps, int LinearSteps, double ShortestStep);
}
