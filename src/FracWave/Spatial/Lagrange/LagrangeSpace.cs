using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Quadrature;
using FracWave.Sparse;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Spatial.Lagrange;

/// <summary>Continuous piecewise polynomials on a simplex mesh.</summary>
internal sealed class LagrangeSpace : ISpatialSpace, IResolvingSpace
{
    private static readonly string[] CellNames = ["intervals", "triangles", "tetrahedra"];

    private readonly Lazy<SparsityPattern> pattern;
    private readonly IQuadrature? givenRule;

    public LagrangeSpace(Mesh mesh, int degree, IQuadrature? rule)
    {
        Require.InRange(
            degree,
            1,
            mesh.Dimension == 3 ? 6 : 8,
            nameof(degree),
            $"On a mesh of dimension {mesh.Dimension}, the element degree m"
        );
        Require.That(
            rule is null || rule.Dimension == mesh.Dimension,
            nameof(rule),
            $"The rule has dimension {rule?.Dimension}, but the mesh has dimension {mesh.Dimension}."
        );
        (Mesh, Element) = (mesh, LagrangeElement.Of(mesh.Dimension, degree));
        RequireRoom();
        (givenRule, Groups) = (rule, CellGroup.Of(mesh, Element, rule));
        (Size, CellNodes) = NodeNumbering.Of(mesh, Element);
        pattern = new(
            () => SparsityPattern.FromCells(Size, CellNodes, Element.Size, Centres()),
            LazyThreadSafetyMode.PublicationOnly
        );
    }

    // These are not public, or F# Interactive would print them with the space.
    internal Mesh Mesh { get; }

    internal LagrangeElement Element { get; }

    internal CellGroup[] Groups { get; }

    /// <summary>The functions of each cell, cell after cell.</summary>
    internal int[] CellNodes { get; }

    internal SparsityPattern Pattern => pattern.Value;

    public int Dimension => Mesh.Dimension;

    public int Size { get; }

    public IReadOnlyList<Warning> Warnings => Mesh.Warnings;

    double IResolvingSpace.Measure => Mesh.Measure;

    public SpatialSystem Assemble(SpatialOperator form) => LagrangeAssembly.System(this, form);

    public Matrix<double> Loads(Integrand integrand, int count, Matrix<double>? fields = null) =>
        CellSums.Loads(this, new(integrand, count, fields)).AsMatrix();

    public Matrix<double>? LoadsWithGradients(Integrand integrand, int count, Matrix<double> fields) =>
        CellSums.Loads(this, new(integrand, count, fields, withGradients: true)).AsMatrix();

    public Vector<double> Integrals(
        Integrand integrand,
        int count,
        Matrix<double>? fields = null,
        bool withGradients = false
    ) => CellSums.Integrals(this, new(integrand, count, fields, withGradients)).Transpose().AsVector();

    /// <summary>A rule that the user has chosen is kept to.</summary>
    public Resolved ResolveLoads(FieldIntegrand integrand, Cubature cubature) =>
        givenRule is null
            ? AdaptiveCubature.Run(this, integrand, cubature, asLoads: true)
            : new(CellSums.Loads(this, integrand), 0);

    public Resolved ResolveIntegrals(FieldIntegrand integrand, Cubature cubature) =>
        AdaptiveCubature.Run(this, integrand, cubature, asLoads: false);

    public Vector<double>? EnergyLoad(SpatialOperator form, Func<Point, double> function) =>
        LagrangeEnergy.Load(this, form, function).AsVector();

    public Point? FindJump(Func<Point, double> function) => JumpSearch.Find(this, function);

    public Mesh? DisplayMesh() => Mesh.Subdivide(Element.Degree).Mesh;

    public PointBasis? At(Point point) =>
        Mesh.TryLocate(point, out int cell, out Point reference) ? At(cell, reference) : null;

    public PointBasis At(int cell, Point reference)
    {
        var basis = new PointBasis(NodesOf(cell).ToArray(), new double[Element.Size], new Point[Element.Size]);
        Element.Evaluate(reference, basis.Values, basis.Gradients);
        CellGeometry map = Mesh.Tangent(cell, reference);
        for (int k = 0; k < Element.Size; k++)
        {
            basis.Gradients[k] = map.TrueGradient(basis.Gradients[k]);
        }

        return basis;
    }

    public CellGroup GroupOf(int cell) => Groups[Mesh.IsCurved(cell) ? 1 : 0];

    public ReadOnlySpan<int> NodesOf(int cell) => CellNodes.AsSpan(cell * Element.Size, Element.Size);

    /// <summary>
    /// The point with given barycentric coordinates. Rounding cannot push it out of the box around the cell, so that
    /// data such as √(1 − x) stay real on the boundary.
    /// </summary>
    public Point Position(int cell, double[] barycentric)
    {
        Point sum = default,
            least = Mesh.Points[Mesh.CellVertices[cell * barycentric.Length]],
            most = least;
        for (int v = 0; v < barycentric.Length; v++)
        {
            Point corner = Mesh.Points[Mesh.CellVertices[cell * barycentric.Length + v]];
            sum += barycentric[v] * corner;
            least = new Point(Math.Min(least.X, corner.X), Math.Min(least.Y, corner.Y), Math.Min(least.Z, corner.Z));
            most = new Point(Math.Max(most.X, corner.X), Math.Max(most.Y, corner.Y), Math.Max(most.Z, corner.Z));
        }

        return new Point(
            Math.Clamp(sum.X, least.X, most.X),
            Math.Clamp(sum.Y, least.Y, most.Y),
            Math.Clamp(sum.Z, least.Z, most.Z)
        );
    }

    public override string ToString() =>
        $"P{Element.Degree} on {Mesh.CellCount} {CellNames[Dimension - 1]}, {Size} functions";

    private Point[] Centres()
    {
        var centres = new Point[Mesh.CellCount];
        int corners = Dimension + 1;
        for (int at = 0, cell = 0; cell < centres.Length; cell++)
        {
            for (int v = 0; v < corners; v++)
            {
                centres[cell] += 1.0 / corners * Mesh.Points[Mesh.CellVertices[at++]];
            }
        }

        return centres;
    }

    /// <summary>
    /// The solver holds two matrices with their pattern, whole and again without the fixed functions.
    /// </summary>
    private void RequireRoom()
    {
        double entries = (double)Mesh.CellCount * Element.Size * Element.Size;
        string what = $"P{Element.Degree} on {Mesh.CellCount} cells",
            remedy = "Use a coarser mesh or a lower degree.";
        Require.That(
            entries <= Array.MaxLength,
            "degree",
            $"{what} has {entries:0.0e0} local matrix entries, past the limit of {Array.MaxLength:0.0e0}. {remedy}"
        );
        MemoryBudget.Require(24 * entries, what, remedy);
    }
}
