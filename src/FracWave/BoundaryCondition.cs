namespace FracWave;

/// <summary>A condition on a part of the boundary, with data g(x, t). The normal points outwards.</summary>
public sealed class BoundaryCondition
{
    private BoundaryCondition(double? transfer, Func<Point, double, double> data) =>
        (Transfer, Data) = (transfer, data);

    internal double? Transfer { get; }

    internal Func<Point, double, double> Data { get; }

    /// <summary>Dirichlet: u = g.</summary>
    public static BoundaryCondition Value(Func<Point, double, double> data) => new(null, data);

    /// <summary>Neumann: a∂ₙu = g.</summary>
    public static BoundaryCondition Flux(Func<Point, double, double> data) => new(0, data);

    /// <summary>Robin: a∂ₙu + ku = g, where k is the transfer coefficient.</summary>
    public static BoundaryCondition Robin(double transfer, Func<Point, double, double> data)
    {
        Require.That(
            double.IsFinite(transfer),
            nameof(transfer),
            $"The Robin coefficient is {transfer}, but must be finite."
        );
        return new(transfer, data);
    }

    /// <inheritdoc/>
    public override string ToString() =>
        Transfer is null ? "u = g"
        : Transfer == 0 ? "a∂ₙu = g"
        : Invariant($"a∂ₙu + {Transfer}·u = g");
}
