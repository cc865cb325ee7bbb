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
    private static readonly ConditionalWeakTable<Solution, SpatialSystem> Systems = [];

    /// <summary>∫ f(x, U(x, t)) dx.</summary>
    public static double Integrate(this Solution solution, double time, Func<Point, double, double> integrand) =>
        solution.Space.Integrals(
            (point, u, results) => results[0] = integrand(point, u[0]),
            1,
            solution.Field(time).AsMatrix()
        )[0];

    /// <summary>∫ f(x, U(x, t), ∇U(x, t)) dx.</summary>
    public static double IntegrateWithGradient(
        this Solution solution,
        double time,
        Func<Point, double, Point, double> integrand
    ) =>
        solution.Space.Integrals(
            (point, u, results) => results[0] = integrand(point, u[0], new Point(u[1], u[2], u[3])),
            1,
            solution.Field(time).AsMatrix(),
            withGradients: true
        )[0];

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

    private static SpatialSystem SystemOf(Solution solution) =>
        Systems.GetValue(solution, static solution => solution.Space.Assemble(solution.Problem.Operator));

    private static double HalfSquare(SymmetricMatrix matrix, Block field)
    {
        Vector<double> coefficients = field.AsVector();
        return coefficients.DotProduct(matrix.Multiply(coefficients)) / 2;
    }
}
