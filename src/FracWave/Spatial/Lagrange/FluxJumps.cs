using FracWave.Kernels;
using FracWave.Meshes;

namespace FracWave.Spatial.Lagrange;

/// <summary>The L² error that the jumps of a field's flux between cells stand for. A true solution has none.</summary>
internal static class FluxJumps
{
    /// <summary>
    /// On an interval the error is a multiple of P_{m+1} − P_{m−1}, whose norm is h·[slope]/√(8(2m + 1)³) if its slopes
    /// at neighbouring ends add up. The same factor serves in 2D and 3D, with the heights of the cells for h.
    /// </summary>
    public static double Error(LagrangeSpace space, SpatialOperator form, Block field)
    {
        (Mesh mesh, LagrangeElement element) = (space.Mesh, space.Element);
        var diffusivity = new CellCoefficient(mesh, form.Diffusivity);
        Dictionary<(int, int, int), Side> waiting = [];
        double squares = 0;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            CellMap map = mesh.Map(cell);
            PointBasis[] atNodes = Array.ConvertAll(element.Places, place => space.At(cell, place.Reference));
            for (int opposite = 0; opposite <= mesh.Dimension; opposite++)
            {
                int[] nodes = element.NodesOn(new Facet(cell, opposite).AsFace(mesh.Dimension).Mask);
                double[] a = Array.ConvertAll(nodes, node => diffusivity.Beside(cell, element.Places[node]));
                double Flux(int node, int k)
                {
                    Point inward = map.Tangent(element.Places[node].Reference).Gradient(opposite);
                    return a[k] * atNodes[node].Gradient(field.Column(0)).Dot(inward) / inward.Length;
                }

                Point slope = map.Central.Gradient(opposite);
                var side = new Side([.. nodes.Select(Flux)], a.Max(), map.Central.Measure / slope.Dot(slope));
                int[] corners = [.. mesh.VerticesOf(cell).Where((_, k) => k != opposite), -1, -1];
                if (waiting.Remove((corners[0], corners[1], corners[2]), out Side? other))
                {
                    squares += side.SquaredJump(other);
                }
                else
                {
                    waiting[(corners[0], corners[1], corners[2])] = side;
                }
            }
        }

        return Math.Sqrt(squares / (8 * Math.Pow(2 * element.Degree + 1, 3)));
    }

    /// <summary>A facet seen from one cell, which lists its nodes in the same order as the other.</summary>
    /// <param name="Fluxes">a·∂U/∂n into the cell, at the nodes.</param>
    /// <param name="Diffusivity">The largest a there.</param>
    /// <param name="Weight">The cell's measure times its squared height.</param>
    private sealed record Side(double[] Fluxes, double Diffusivity, double Weight)
    {
        public double SquaredJump(Side other)
        {
            double a = Math.Max(Diffusivity, other.Diffusivity);
            return Math.Min(Weight, other.Weight)
                * Fluxes.Zip(other.Fluxes, (x, y) => Math.Pow((x + y) / a, 2)).Average();
        }
    }
}
