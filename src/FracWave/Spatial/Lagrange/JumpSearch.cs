using FracWave.Kernels;

namespace FracWave.Spatial.Lagrange;

/// <summary>Looks for a discontinuity by bisection in the cells where a function varies most.</summary>
internal static class JumpSearch
{
    private const int Candidates = 64;

    public static Point? Find(LagrangeSpace space, Func<Point, double> function)
    {
        var lattice = LagrangeElement.Of(space.Dimension, space.Element.Degree + 1);
        double[][] nodes = [.. Enumerable.Range(0, lattice.Size).Select(lattice.Barycentric)];
        (Sample Low, Sample High) Extremes(int cell)
        {
            Sample low = new(default, double.PositiveInfinity),
                high = new(default, double.NegativeInfinity);
            foreach (double[] node in nodes)
            {
                Point point = space.Position(cell, node);
                var sample = new Sample(point, function(point));
                (low, high) = (sample.Value < low.Value ? sample : low, sample.Value > high.Value ? sample : high);
            }

            return (low, high);
        }

        int[] cells = [.. Enumerable.Range(0, space.Mesh.CellCount)];
        var drops = new double[cells.Length];
        Cores.For((cells.Length + 255) / 256, batch =>
        {
            for (int cell = 256 * batch; cell < Math.Min(cells.Length, 256 * (batch + 1)); cell++)
            {
                (Sample low, Sample high) = Extremes(cell);
                drops[cell] = low.Value - high.Value;
            }
        });
        Array.Sort(drops, cells);
        foreach (int cell in cells.AsSpan(0, Math.Min(Candidates, cells.Length)))
        {
            (Sample low, Sample high) = Extremes(cell);
            for (int halving = 0; halving < 44; halving++)
            {
                Point point = 0.5 * (low.Point + high.Point);
                var middle = new Sample(point, function(point));
                (low, high) =
                    Math.Abs(middle.Value - low.Value) > Math.Abs(high.Value - middle.Value)
                        ? (low, middle)
                        : (middle, high);
            }

            if (Math.Abs(high.Value - low.Value) > Math.Max(-0.01 * drops[0], 1e-10 * Math.Abs(high.Value)))
            {
                return low.Point;
            }
        }

        return null;
    }

    private readonly record struct Sample(Point Point, double Value);
}
