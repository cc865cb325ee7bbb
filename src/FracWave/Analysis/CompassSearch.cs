namespace FracWave.Analysis;

/// <summary>A search for a local maximum that needs no derivatives, as an error has kinks between cells.</summary>
internal static class CompassSearch
{
    /// <summary>They take a smooth maximum to rounding.</summary>
    private const int Halvings = 24;

    private const int MostMoves = 200;

    /// <summary>Steps to the highest neighbour, and halves the step where none is higher.</summary>
    public static double Climb(Func<Point, double> height, Point point, double step, int dimension)
    {
        Point[] directions =
        [
            .. Enumerable
                .Range(0, (int)Math.Pow(3, dimension))
                .Select(k => new Point((k + 1) % 3 - 1, (k / 3 + 1) % 3 - 1, (k / 9 + 1) % 3 - 1)),
        ];
        double best = height(point);
        for (int halvings = 0, moves = 0; halvings < Halvings && moves < MostMoves; moves++)
        {
            (Point next, double value) = directions
                .Select(direction => point + step * direction)
                .Select(near => (near, height(near)))
                .MaxBy(pair => pair.Item2);
            (point, best, step, halvings) =
                value > best ? (next, value, step, halvings) : (point, best, step / 2, halvings + 1);
        }

        return best;
    }
}
