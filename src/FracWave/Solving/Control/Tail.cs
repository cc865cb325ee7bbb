using FracWave.Kernels;
using FracWave.Solving.Equations;
using FracWave.Solving.Memory;

namespace FracWave.Solving.Control;

/// <summary>
/// The error of a Legendre slab, from the last terms of U = Σ c_k·P_k. It needs no further solve: a resolved mode errs
/// by about its next term, and one that is not resolved puts its whole amplitude into the last ones.
/// </summary>
/// <param name="Norm">The largest norm of the solution on the slab.</param>
/// <param name="Whole">The size of the last term.</param>
/// <param name="Fresh">
/// The same without what the previous slab handed on. A mode too stiff for a slab keeps its error as a multiple of the
/// last polynomial, and neither adds to it nor loses it.
/// </param>
/// <param name="Decay">The ratio of one term to the one before.</param>
/// <param name="Last">The state c_m.</param>
internal sealed record Tail(double Norm, double Whole, double Fresh, double Decay, Block Last)
{
    /// <summary>The largest norm of the change of the solution since the start of the slab.</summary>
    public double Change { get; private init; }

    /// <summary>
    /// The <see cref="Last"/> of the slab before, with the sign that it has at the start of this one.
    /// </summary>
    private Block? HandedOn { get; init; }

    /// <param name="model">The model.</param>
    /// <param name="piece">The slab, of at least five functions.</param>
    /// <param name="previous">The <see cref="Last"/> of the slab before, if there is one.</param>
    public static Tail Of(SpatialModel model, Piece piece, Block? previous)
    {
        // ∫ℓ_n = (P_{n+1} − P_{n−1}) / (2√(2n + 1)); column k gives c_{m−k}.
        int m = piece.Slab.Size;
        Block terms = Block.Create(m, 4, (n, k) => (
                n + 1 == m - k ? 1
                : n - 1 == m - k ? -1
                : 0
            )
            * piece.Slab.Length
            / (2 * Math.Sqrt(2 * n + 1)));
        var norms = SlabNorms.Of(model, piece, previous);
        double[] c = norms.Of(0, terms, 0);
        double changed = previous is null ? c[0] : norms.Of(0, terms.ColumnRange(0, 1), m % 2 == 0 ? -1 : 1)[0];

        // An even or an odd solution lacks every other term, so the one before the last counts too, decayed by a step.
        double before = double.Hypot(c[2], c[3]),
            decay = before > 0 ? Math.Min(1, Math.Sqrt(double.Hypot(c[0], c[1]) / before)) : 1,
            other = c[1] * (c[3] > 0 ? Math.Min(1, Math.Sqrt(c[1] / c[3])) : 1);
        return new(
            norms.Largest,
            Math.Max(c[0], other),
            Math.Max(Math.Min(c[0], changed), other),
            decay,
            piece.Coefficients * terms.ColumnRange(0, 1)
        )
        {
            Change = norms.Of(0, piece.Slab.Samples, 0).Max(),
            HandedOn = (m % 2 == 0 ? 1 : -1) * previous,
        };
    }

    /// <summary><see cref="Fresh"/> and <see cref="Change"/> for one unknown alone.</summary>
    public (double Last, double Change) OfRow(int row, Piece piece) =>
        (
            Math.Min(Math.Abs(Last[row, 0]), Math.Abs(Last[row, 0] - (HandedOn?[row, 0] ?? 0))),
            Numerics.Scaling.Largest(piece.Coefficients.RowRange(row, 1) * piece.Slab.Samples)
        );

    /// <summary>
    /// At a singularity t^γ the terms fall only like k^{−1−2γ}, and those left out sum to m/(2γ) times the last.
    /// </summary>
    public double SingularFactor(int size, double order) =>
        Math.Clamp(Decay / (1 - Decay + 1e-9) * (1 + 2 * order) / (2 * order), 1, Math.Max(1, size / (2 * order)));
}
