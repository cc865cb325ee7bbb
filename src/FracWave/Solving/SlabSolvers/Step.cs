using FracWave.Solving.Equations;
using FracWave.Solving.Memory;

namespace FracWave.Solving.SlabSolvers;

/// <summary>A slab that has just been solved, and is not yet part of its trajectory.</summary>
internal sealed record Step(
    SlabSolver Solver,
    SlabSystem System,
    List<PastTerm> Past,
    Piece Piece,
    SlabSolution Solution
)
{
    /// <summary>Gives up its large blocks, once the slab is stored or rejected.</summary>
    public void Release()
    {
        Past.FindAll(term => term.Weights is null).ForEach(term => term.States.Release());
        System.RightSide.Release();
        Solution.X.Release();
        Solution.Remainder?.Release();
        Solution.Last?.Release();
    }
}
