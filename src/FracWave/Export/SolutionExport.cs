using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Spatial;
using FracWave.Spatial.Lagrange;

namespace FracWave.Export;

/// <summary>Writes solutions for other programs.</summary>
public static class SolutionExport
{
    /// <summary>
    /// Writes a ParaView series: the <c>.pvd</c> file named, and beside it a binary <c>.vtu</c> file for each time,
    /// with the point fields <c>u</c> and <c>velocity</c>. Cells are subdivided to show the full degree and the
    /// curvature. If the write fails, an earlier series of that name stays whole.
    /// </summary>
    public static void SaveVtk(this Solution solution, string path, IEnumerable<double> times)
    {
        double[] instants = [.. times.Select(time => Require.Time(time, solution.Problem.FinalTime))];
        (VtkGrid grid, Func<int, PointBasis> atVertex) = Display(solution.Space);
        VtkSeries.Write(path, grid, instants, time =>
        {
            (Block value, Block velocity) = (solution.Field(time), solution.VelocityField(time));
            (double[] U, double[] Velocity) sampled = (new double[grid.VertexCount], new double[grid.VertexCount]);
            Cores.For(grid.VertexCount, vertex =>
            {
                PointBasis local = atVertex(vertex);
                (sampled.U[vertex], sampled.Velocity[vertex]) = (
                    local.Value(value.Column(0)),
                    local.Value(velocity.Column(0))
                );
            });
            return sampled;
        });
    }

    private static (VtkGrid Grid, Func<int, PointBasis> AtVertex) Display(ISpatialSpace space)
    {
        // Knowing each vertex's cell saves the search, and tells the two sides of a crack apart.
        if (space is LagrangeSpace lagrange)
        {
            Subdivision fine = lagrange.Mesh.Subdivide(Math.Max(lagrange.Element.Degree, lagrange.Mesh.Order));
            var cells = new VtkGrid(space.Dimension, fine.Points, fine.CellVertices());
            return (cells, vertex => lagrange.At(fine.ParentCells[vertex], fine.References[vertex]));
        }

        Mesh grid = space.DisplayMesh()
            ?? throw new ArgumentException(
                $"The space ({space}) has no mesh to draw on. Export time histories at points instead."
            );
        return (VtkGrid.Of(grid), vertex => space.Locate(grid.Points[vertex]));
    }
}
