using FracWave.Solving.SlabSolvers;

namespace FracWave.Solving.Control;

/// <summary>A candidate slab that has been solved, with the estimate of its error.</summary>
/// <param name="Step">The slab and its solution.</param>
/// <param name="Tail">Its last terms.</param>
/// <param name="Quadrature">The error of its rule, if it has a nonlinear term.</param>
/// <param name="Error">What it adds to the error.</param>
internal sealed record SlabTrial(Step Step, Tail Tail, QuadratureError? Quadrature, SlabError Error);
