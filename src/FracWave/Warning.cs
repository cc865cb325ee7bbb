namespace FracWave;

/// <summary>What a <see cref="Warning"/> is about, for programs that react to some warnings only.</summary>
public enum WarningKind
{
    /// <summary>The mesh does not represent everything in its file.</summary>
    Mesh,

    /// <summary>The initial value has a jump, or disagrees with the boundary values.</summary>
    InitialValue,

    /// <summary>A source or boundary datum could not be integrated accurately.</summary>
    Data,

    /// <summary>The temporal system is too ill-conditioned to trust.</summary>
    Conditioning,

    /// <summary>The discrete equations were not solved accurately.</summary>
    Residual,

    /// <summary>The temporal basis or the space does not resolve the solution.</summary>
    Resolution,

    /// <summary>The tolerance asked for was not met.</summary>
    Tolerance,

    /// <summary>Rounding in the spatial matrices limits the accuracy.</summary>
    Rounding,

    /// <summary>The reference solution of a study is too coarse to measure this error.</summary>
    Reference,
}

/// <summary>A reason not to trust a result fully.</summary>
/// <param name="Kind">What it is about.</param>
/// <param name="Message">What happened, and what to do about it.</param>
public sealed record Warning(WarningKind Kind, string Message)
{
    /// <summary>The first words of every warning that a space is too poor.</summary>
    internal const string SpatialOpening = "The space cannot hold";

    /// <summary>The words by which such a warning tells that a datum left no trace in the solution.</summary>
    internal const string Oscillation = "changes sign faster than";

    /// <summary>
    /// Whether it says that the space is too poor, as the first rows of a study in h or m are meant to be.
    /// </summary>
    public bool IsSpatial =>
        Kind == WarningKind.Resolution && Message.StartsWith(SpatialOpening, StringComparison.Ordinal);

    /// <inheritdoc/>
    public override string ToString() => Message;
}
