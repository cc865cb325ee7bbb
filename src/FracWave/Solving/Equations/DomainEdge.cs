namespace FracWave.Solving.Equations;

/// <summary>
/// A solution that touches the edge of a term's domain, as one from rest does for √u, has approximations that cross it
/// a little. The term is then read at the nearest point of its domain.
/// </summary>
internal static class DomainEdge
{
    /// <summary>Farther out than this share of the solution's size, it is the solution that has left.</summary>
    public const double Reach = 1e-2;

    /// <summary>Brings the edge to within 1e-9 of the distance from it.</summary>
    private const int Bisections = 30;

    /// <summary>Whether an exception from a user's term may mean no more than a value outside its domain.</summary>
    public static bool MayBeRefusal(Exception error) =>
        error is not (OperationCanceledException or OutOfMemoryException or IndexOutOfRangeException);

    /// <summary>The nearest value within the reach at which the term is defined, if there is one.</summary>
    public static double? Nearest(Func<double, bool> isDefined, double value, double reach)
    {
        if (Math.Abs(value) <= reach && isDefined(0))
        {
            return 0;
        }

        for (double distance = 1e-14 * reach; distance <= 2 * reach && reach > 0; distance *= 8)
        {
            foreach (double inside in (ReadOnlySpan<double>)[value + distance, value - distance])
            {
                if (isDefined(inside))
                {
                    return Edge(isDefined, inside, value);
                }
            }
        }

        return null;
    }

    private static double Edge(Func<double, bool> isDefined, double inside, double outside)
    {
        for (int step = 0; step < Bisections; step++)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = isDefined(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }
}
