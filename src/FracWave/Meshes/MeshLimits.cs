using FracWave.Kernels;

namespace FracWave.Meshes;

/// <summary>The sizes that a mesh may have.</summary>
internal static class MeshLimits
{
    /// <summary>Below 2²⁷, so that a cell and four bits for its vertices fit one integer.</summary>
    public const int MaxCells = 100_000_000;

    private const double BytesPerCorner = 20;
    private const double BytesPerVertex = 64;

    /// <summary>
    /// Refuses a mesh that is too large. The counts are doubles, so that callers' products cannot overflow.
    /// </summary>
    public static void Require(int dimension, double cells, double vertices)
    {
        const string Remedy = "Use fewer cells, and a higher degree for accuracy.";
        if (cells > MaxCells)
        {
            throw new ArgumentOutOfRangeException(
                null,
                Invariant($"The mesh would have {cells:N0} cells, but the limit is {MaxCells:N0}. {Remedy}")
            );
        }

        double bytes = BytesPerCorner * (dimension + 1) * cells + BytesPerVertex * vertices;
        MemoryBudget.Require(bytes, Invariant($"A mesh of {cells:N0} cells"), Remedy);
    }
}
