using FracWave.Kernels;
using FracWave.Solving.Linear;

namespace FracWave.Solving.Marching;

/// <summary>Solves the equations of a linear problem, slab after slab.</summary>
internal static class LinearMarch
{
    public static Trajectory Run(
        SpatialModel model,
        IReadOnlyList<SlabEquation> equations,
        CancellationToken cancellation,
        Action<double>? progress = null
    )
    {
        var path = new Trajectory(model, equations.Sum(equation => equation.Size));
        foreach (SlabEquation equation in equations)
        {
            using var solver = new SchurSolver(model.Pencil, equation.Time, cancellation)
            {
                Progress = progress is null ? null : share => progress((equation.Index + share) / equations.Count),
            };
            (Block x, double backwardError) = solver.Solve(path.RightSide(equation));
            path.Append(equation, x, backwardError);
        }

        return path;
    }
}
