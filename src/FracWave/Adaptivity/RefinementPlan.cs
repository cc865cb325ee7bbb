using FracWave.Meshes;
using FracWave.Spatial.Lagrange;

namespace FracWave.Adaptivity;

/// <summary>
/// How often to bisect each cell, so that the error falls by a given factor with the fewest cells. It predicts the
/// indicators of the new cells from their rates, and makes them equal; so a few solves do, where marking a fixed share
/// of the cells would take dozens.
/// </summary>
internal sealed class RefinementPlan
{
    /// <summary>
    /// A cell's L² error is divided by this power of its size. A singular corner pollutes the whole domain, by h^(−1/3)
    /// times its own error at an L and by h^(−1/2) at a crack.
    /// </summary>
    private const double Pollution = 0.4;

    /// <summary>
    /// A cell below this share of the domain weighs no more, or a jump in the data, which does not pollute, would draw
    /// all refinement to itself.
    /// </summary>
    private const double LeastPolluting = 1e-4;

    /// <summary>A singular vertex is taken to behave like r^α with this α.</summary>
    private const double Singularity = 0.6;

    /// <summary>
    /// A vertex is singular if its cells have so many times the squared indicators of the ring around them. For a
    /// smooth function the ring, with more cells, has more.
    /// </summary>
    private const double Dominance = 6;

    /// <summary>
    /// What the smooth parts of a singular cell have of its squared indicator, once the vertex is cut off.
    /// </summary>
    private const double SmoothShare = 0.01;

    /// <summary>
    /// The indicators of coarse cells tell little of far finer ones: a step halves h at most so often.
    /// </summary>
    private const int MostHalvings = 3;

    /// <summary>The same next to a singular vertex, where each halving adds only a ring of cells.</summary>
    private const int MostRings = 8;

    /// <summary>
    /// Cells below this share of their coordinates are not cut, since their nodes would round together.
    /// </summary>
    private const double LeastSize = 1e-12;

    /// <summary>The level of the indicators is sought in so many halvings of its logarithm.</summary>
    private const int SearchSteps = 16;

    /// <summary>
    /// It is at most 2 to this power below an equal share. Where the limits of a step forbid a factor, what they hold
    /// back must not drive all else to them.
    /// </summary>
    private const int DeepestLevel = 3 * MostHalvings + 8;

    private readonly LagrangeSpace space;
    private readonly Mesh mesh;

    /// <summary>The sum of the squared indicators of the cells that can be cut.</summary>
    private readonly double total;

    /// <summary>The squared indicator of each cell, without its singular part.</summary>
    private readonly double[] smooth;

    private readonly List<(int Vertex, double Square)> singular = [];

    /// <summary>A bisection divides the sum of the squared indicators of a smooth cell by 2 to this power.</summary>
    private readonly double smoothRate;

    /// <summary>Halving the cells at a singular vertex divides theirs by 2 to this power.</summary>
    private readonly double singularRate;

    /// <param name="space">The space to refine.</param>
    /// <param name="missed">The squared L² error that each cell causes.</param>
    public RefinementPlan(LagrangeSpace space, double[] missed)
    {
        (this.space, mesh) = (space, space.Mesh);

        // A line has no corners.
        double power = mesh.Dimension == 1 ? 0 : Pollution,
            least = LeastPolluting * Extent(mesh);
        smoothRate = 2 * (space.Element.Degree + 1 - power / 2) / mesh.Dimension;
        singularRate = 2 * (Singularity - power) + mesh.Dimension;
        double Weight(int cell) => Math.Pow(Math.Max(least, mesh.Map(cell).Central.Diameter), -2 * power);
        smooth = [.. missed.Select((square, cell) => CanCut(mesh, cell) ? Weight(cell) * square : 0)];
        total = smooth.Sum();
        FindSingularVertices();
    }

    /// <summary>Whether the cells that hold most of the error are too small to cut.</summary>
    public static bool IsAtRounding(Mesh mesh, double[] missed) =>
        missed.Where((_, cell) => !CanCut(mesh, cell)).Sum() > missed.Sum() / 2;

    /// <summary>The space in which the error should be smaller by a factor.</summary>
    public LagrangeSpace Reduce(double factor)
    {
        if (!(total > 0))
        {
            return space.Halved(cell => CanCut(mesh, cell));
        }

        double goal = total / (factor * factor);
        (double low, double high) = (Math.Log2(goal / mesh.CellCount) - DeepestLevel, Math.Log2(total));
        for (int step = 0; step < SearchSteps; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = Predicted(Math.Pow(2, middle)) <= goal ? (middle, high) : (low, middle);
        }

        double level = Math.Pow(2, low);
        Mesh finer = Bisect(mesh, cell => Math.Min(Cuts(smooth[cell], level), MostHalvings * mesh.Dimension));
        for (int ring = 0; ring < MostRings && singular.Exists(at => Rings(at.Square, level) > ring); ring++)
        {
            HashSet<int> vertices = [.. singular.Where(at => Rings(at.Square, level) > ring).Select(at => at.Vertex)];
            finer = Bisect(finer, cell => finer.VerticesOf(cell).Any(vertices.Contains) ? mesh.Dimension : 0);
        }

        return space.Alike(finer, space.Element.Degree);
    }

    private static bool CanCut(Mesh mesh, int cell)
    {
        CellGeometry geometry = mesh.Map(cell).Central;
        return geometry.Diameter > LeastSize * Math.Max(geometry.Origin.Length, Extent(mesh));
    }

    private static double Extent(Mesh mesh) => Math.Pow(mesh.Measure, 1.0 / mesh.Dimension);

    private Mesh Bisect(Mesh coarse, Func<int, int> cuts)
    {
        int Allowed(int cell) => cuts(cell) is var wanted and > 0 && CanCut(coarse, cell) ? wanted : 0;
        return coarse.Bisect([.. Enumerable.Range(0, coarse.CellCount).Select(Allowed)], space.Periodic.Sides);
    }

    /// <summary>
    /// The bisections after which each part of a smooth cell has a squared indicator below the level.
    /// </summary>
    private int Cuts(double square, double level) =>
        square > level ? (int)Math.Ceiling(Math.Log2(square / level) / (smoothRate + 1)) : 0;

    private int Rings(double square, double level) =>
        square > level ? (int)Math.Ceiling(Math.Log2(square / level) / singularRate) : 0;

    /// <summary>The sum of the squared indicators once all are below a level, if a step had no limits.</summary>
    private double Predicted(double level) =>
        smooth.Sum(square => square > level ? square * Math.Pow(2, -smoothRate * Cuts(square, level)) : square)
        + singular.Sum(at => at.Square * Math.Pow(2, -singularRate * Rings(at.Square, level)));

    private void FindSingularVertices()
    {
        ILookup<int, int> cellsAt = Enumerable
            .Range(0, mesh.CellVertices.Length)
            .ToLookup(at => mesh.CellVertices[at], at => at / (mesh.Dimension + 1));
        double[] around = [.. Enumerable.Range(0, mesh.VertexCount).Select(v => cellsAt[v].Sum(cell => smooth[cell]))];
        double Mean(int vertex) => around[vertex] / cellsAt[vertex].Count();
        foreach (int vertex in Enumerable.Range(0, mesh.VertexCount))
        {
            int[] neighbours = [.. cellsAt[vertex].SelectMany(mesh.VerticesOf).Distinct()];
            if (Array.Exists(neighbours, other => Mean(other) > Mean(vertex)))
            {
                continue;
            }

            int[] ring = [.. neighbours.SelectMany(other => cellsAt[other]).Except(cellsAt[vertex])];
            if (ring.Length > 0 && around[vertex] > Dominance * ring.Sum(cell => smooth[cell]))
            {
                singular.Add((vertex, around[vertex]));
            }
        }

        foreach (int cell in singular.SelectMany(at => cellsAt[at.Vertex]).Distinct())
        {
            smooth[cell] *= SmoothShare;
        }
    }
}
