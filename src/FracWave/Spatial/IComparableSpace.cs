using FracWave.Kernels;

namespace FracWave.Spatial;

/// <summary>A space that knows more of how it relates to others than their values at points can tell.</summary>
internal interface IComparableSpace
{
    /// <summary>The number of pieces of Ω on which the functions are smooth.</summary>
    int Pieces { get; }

    /// <summary>The share of its measure by which Ω may differ from the curved domain that it stands for.</summary>
    double DomainError { get; }

    /// <summary>
    /// The functions whose nodes lie on that domain's boundary wherever they lie on Ω's: the vertices.
    /// </summary>
    IEnumerable<int> Anchors => [];

    /// <summary>
    /// What takes columns of coefficients in another space to the same functions in this one, or null unless this one
    /// evidently holds the other.
    /// </summary>
    Func<Block, Block>? Embedding(ISpatialSpace other);

    /// <summary>
    /// The functions at a point of Ω, or continued to a point of the curved domain that it stands for.
    /// </summary>
    PointBasis? Near(Point point);
}
