namespace FracWave;

/// <summary>How the initial value enters the space.</summary>
public enum InitialProjection
{
    /// <summary>
    /// The Ritz projection, as in the paper; but the L² projection, with a warning, if u0 evidently has a jump or
    /// disagrees with the boundary values, and also if it is much narrower than a cell.
    /// </summary>
    Automatic,

    /// <summary>The Ritz projection, whatever u0 is.</summary>
    Ritz,

    /// <summary>The L² projection, which suits discontinuous data.</summary>
    L2,
}
