using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Sparse;
using FracWave.Spatial;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Analysis;

/// <summary>
/// Integrals of a solution U over its domain Ω at one time. An integrand is called from several threads at once.
/// </summary>
public static class SolutionIntegrals
{
    private const double Tolerance = 1e-11;

    private static readonly ConditionalWeakTable<Solution, SpatialSystem> Systems = [];

    /// <summary>∫ f(x, U(x, t)) dx.</summary>
    public static double Integrate(this Solution solution, double time, Func<Point, double, double> integrand) =>
        Over(solution, time, (point, u, results) => results[0] = integrand(point, u[0]), withGradients: false);

    /// <summary>∫ f(x, U(x, t), ∇U(x, t)) dx.</summary>
    public static double IntegrateWithGradient(
        this Solution solution,
        double time,
        Func<Point, double, Point, double> integrand
    ) =>
        Over(
            solution,
            time,
            (point, u, results) => results[0] = integrand(point, u[0], new Point(u[1], u[2], u[3])),
            withGradients: true
        );

    /// <summary>½∫ (∂U/∂t)² dx.</summary>
    public static double KineticEnergy(this Solution solution, double time) =>
        HalfSquare(SystemOf(solution).Mass, solution.VelocityField(time));

    /// <summary>½∫ (a|∇U|² + cU²) dx, and ½∫ kU² over Robin boundaries. A nonlinear term is not counted.</summary>
    public static double PotentialEnergy(this Solution solution, double time) =>
        HalfSquare(SystemOf(solution).Stiffness, solution.Field(time));

    /// <summary>
    /// The potential energy and, for γ &gt; 1, where the equation has inertia, the kinetic energy. The wave equation
    /// conserves their sum. Below γ = 2 the memory holds energy too, which is not counted.
    /// </summary>
    public static double Energy(this Solution solution, double time) =>
        solution.PotentialEnergy(time) + (solution.Problem.Gamma > 1 ? solution.KineticEnergy(time) : 0);

    /// <summary>
    /// An integrand may be narrower than a cell, or jump inside one, so a space that can follow it does.
    /// </summary>
    private static double Over(Solution solution, double time, Integrand integrand, bool withGradients)
    {
        Matrix<double> field = solution.Field(time).AsMatrix();
        return solution.Space is IResolvingSpace space
            ? space.ResolveIntegrals(new(integrand, 1, field, withGradients), new Cubature(Tolerance)).Values[0, 0]
            : solution.Space.Integrals(integrand, 1, field, withGradients)[0];
    }

    private static SpatialSystem SystemOf(Solution solution) =>
        Systems.GetValue(solution, static solution => solution.Space.Assemble(solution.Problem.Operator));

    private static double HalfSquare(SymmetricMatrix matrix, Block field)
    {
        Vector<double> coefficients = field.AsVector();
        return coefficients.DotProduct(matrix.Multiply(coefficients)) / 2;
    }
}
