using FracWave.Kernels;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>Looks for a discontinuity: across periodic sides, and by bisection where a function varies most.</summary>
internal static class JumpSearch
{
    /// <summary>A relative difference up to this is no jump.</summary>
    public const double Rounding = 1e-10;

    /// <summary>
    /// A smaller jump across periodic sides, such as the tail of a Gaussian, is not worth telling of.
    /// </summary>
    private const double Slight = 1e-4;

    /// <summary>Inside the domain, a jump is evident if it has this share of the largest variation in a cell.</summary>
    private const double Evident = 0.01;

    /// <summary>The cells that are searched: those in which the function varies most.</summary>
    private const int Candidates = 64;

    /// <summary>After so many, a smooth function varies by little more than rounding.</summary>
    private const int Halvings = 44;

    private const int Batch = 256;

    public static Point? Find(LagrangeSpace space, Func<Point, double> function) =>
        AcrossPeriodicSides(space, function, Slight) ?? InCells(space, function);

    /// <summary>A point of a periodic side where the jump exceeds a share of the function's size.</summary>
    public static Point? AcrossPeriodicSides(LagrangeSpace space, Func<Point, double> function, double share)
    {
        double Size(int cell) =>
            Extremes(space, function, cell) is var (low, high) ? Math.Max(-low.Value, high.Value) : 0;

        (Point point, double jump) = space.Periodic.LargestJump(function);
        return jump > 0 && Enumerable.Range(0, space.Mesh.CellCount).All(cell => jump > share * Size(cell))
            ? point
            : null;
    }

    private static Point? InCells(LagrangeSpace space, Func<Point, double> function)
    {
        int[] cells = [.. Enumerable.Range(0, space.Mesh.CellCount)];
        var drops = new double[cells.Length];
        Cores.For((cells.Length + Batch - 1) / Batch, batch =>
        {
            for (int cell = Batch * batch; cell < Math.Min(cells.Length, Batch * (batch + 1)); cell++)
            {
                (Sample low, Sample high) = Extremes(space, function, cell);
                drops[cell] = low.Value - high.Value;
            }
        });
        Array.Sort(drops, cells);
        foreach (int cell in cells.AsSpan(0, Math.Min(Candidates, cells.Length)))
        {
            (Sample low, Sample high) = Extremes(space, function, cell);
            CellMap map = space.Mesh.Map(cell);
            for (int halving = 0; halving < Halvings; halving++)
            {
                Barycentric place = 0.5 * (low.Place + high.Place);
                var middle = new Sample(place, function(map.Position(place)));
                (low, high) =
                    Math.Abs(middle.Value - low.Value) > Math.Abs(high.Value - middle.Value)
                        ? (low, middle)
                        : (middle, high);
            }

            if (Math.Abs(high.Value - low.Value) > Math.Max(-Evident * drops[0], Rounding * Math.Abs(high.Value)))
            {
                return map.Position(low.Place);
            }
        }

        return null;
    }

    private static (Sample Low, Sample High) Extremes(LagrangeSpace space, Func<Point, double> function, int cell)
    {
        CellMap map = space.Mesh.Map(cell);
        Sample low = new(default, double.PositiveInfinity),
            high = new(default, double.NegativeInfinity);
        foreach (Barycentric place in LagrangeElement.Of(space.Dimension, space.Element.Degree + 1).Places)
        {
            var sample = new Sample(place, function(map.Position(place)));
            (low, high) = (sample.Value < low.Value ? sample : low, sample.Value > high.Value ? sample : high);
        }

        return (low, high);
    }

    private readonly record struct Sample(Barycentric Place, double Value);
}
