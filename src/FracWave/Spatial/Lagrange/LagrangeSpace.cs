using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Quadrature;
using FracWave.Sparse;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Spatial.Lagrange;

/// <summary>
/// Continuous functions on a simplex mesh that are polynomials in the reference coordinates of each cell.
/// </summary>
internal sealed class LagrangeSpace : ISpatialSpace, IResolvingSpace, IComparableSpace
{
    /// <summary>Up to so many functions, a richer space costs little, and is made richer still.</summary>
    private const int SmallSpace = 4000;

    /// <summary>
    /// An arc bulges from its chord by at most this share of it, unless it is more than half a circle.
    /// </summary>
    private const double LargestBulge = 0.25;

    private static readonly string[] CellNames = ["intervals", "triangles", "tetrahedra"];

    private readonly Lazy<SparsityPattern> pattern;
    private readonly IQuadrature? givenRule;

    /// <summary>The latest space with other periodic sides, so that it keeps its matrices between solves.</summary>
    private LagrangeSpace? rejoined;

    public LagrangeSpace(
        Mesh mesh,
        int degree,
        IQuadrature? rule = null,
        IReadOnlyList<(string First, string Second)>? periodic = null
    )
    {
        (Mesh, Element) = (mesh, LagrangeElement.Of(mesh.Dimension, degree));
        RequireRoom();
        (givenRule, Groups) = (rule, CellGroup.Of(mesh, Element, rule));
        Periodic = new PeriodicNodes(mesh, Element, periodic ?? []);
        (int nodes, CellNodes) = NodeNumbering.Of(mesh, Element);
        Size = Periodic.Join(nodes, CellNodes);
        pattern = new(
            () => SparsityPattern.FromCells(Size, CellNodes, Element.Size, Centres()),
            LazyThreadSafetyMode.PublicationOnly
        );
    }

    // These are not public, or F# Interactive would print them with the space.
    internal Mesh Mesh { get; }

    internal LagrangeElement Element { get; }

    internal CellGroup[] Groups { get; }

    internal PeriodicNodes Periodic { get; }

    /// <summary>The functions of each cell, cell after cell.</summary>
    internal int[] CellNodes { get; }

    internal SparsityPattern Pattern => pattern.Value;

    public int Dimension => Mesh.Dimension;

    public int Size { get; }

    public IReadOnlyList<Warning> Warnings =>
        Periodic.Sides.Length == 0 ? Mesh.Warnings : [.. Mesh.Warnings.Except([PeriodicSides.NotApplied])];

    double IResolvingSpace.Measure => Mesh.Measure;

    int IComparableSpace.Pieces => Mesh.CellCount;

    /// <summary>A polygon of side h lacks about h²/2 of the area of its disc, and a polyhedron a like share.</summary>
    double IComparableSpace.DomainError =>
        Dimension == 1 ? 0 : Math.Pow(Mesh.MeshSize, 2) / Math.Pow(Mesh.Measure, 2.0 / Dimension);

    IEnumerable<int> IComparableSpace.Anchors =>
        CellNodes.Where((_, at) => int.IsPow2(Element.Places[at % Element.Size].Support));

    /// <summary>Refuses a degree that users may not ask for. Estimates of errors go a little beyond.</summary>
    public static void RequireDegree(Mesh mesh, int degree) =>
        Require.InRange(
            degree,
            1,
            mesh.Dimension == 3 ? 6 : 8,
            nameof(degree),
            $"On a mesh of dimension {mesh.Dimension}, the element degree m"
        );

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
            : new(CellSums.Loads(this, integrand), 0, IsByFixedRule: true);

    public Resolved ResolveIntegrals(FieldIntegrand integrand, Cubature cubature) =>
        AdaptiveCubature.Run(this, integrand, cubature, asLoads: false);

    public (string Name, double Missed, double Size)? Misreading(BoundaryConditions conditions) =>
        BoundaryScan.Worst(this, conditions);

    public (double Norm, double Missed) Resolution(SpatialOperator form, Block fields)
    {
        // Noise has a share of 1/√(m + 1) in the top degree of an interval. An exact polynomial may have half of that
        // too, but has no jumps, which cost more to find.
        var top = new TopDegree(this, fields, Element.Degree - 1);
        (double norm, double worst) = (top.Norms.Max(), top.TopNorms.Max());
        return worst > 0.5 / Math.Sqrt(Element.Degree + 1) * norm
            ? (norm, FluxJumps.Error(this, form, fields.ColumnRange(Array.IndexOf(top.TopNorms, worst), 1)))
            : (norm, 0);
    }

    public Vector<double>? EnergyLoad(SpatialOperator form, Func<Point, double> function) =>
        JumpSearch.AcrossPeriodicSides(this, function, JumpSearch.Rounding) is null
            ? LagrangeEnergy.Load(this, form, function).AsVector()
            : null;

    public Point? FindJump(Func<Point, double> function) => JumpSearch.Find(this, function);

    public Mesh? DisplayMesh() => Mesh.Subdivide(Math.Max(Element.Degree, Mesh.Order)).Mesh;

    public ISpatialSpace? WithPeriodicSides(IReadOnlyList<(string First, string Second)> sides) =>
        Periodic.Sides.SequenceEqual(sides) ? this
        : rejoined is { } known && known.Periodic.Sides.SequenceEqual(sides) ? known
        : rejoined = new LagrangeSpace(Mesh, Element.Degree, givenRule, sides);

    /// <summary>
    /// Halving h at least halves the error at a crack or an interface inside cells, where one more degree may gain
    /// little. But it multiplies the work in 3D by 64, so there a large space gains degrees instead.
    /// </summary>
    public ISpatialSpace? Richer()
    {
        (int m, bool isSmall) = (Element.Degree, Size <= SmallSpace >> Dimension);
        if (Dimension == 3 && Size > SmallSpace)
        {
            return Alike(Mesh, m + (m + 2) / 3);
        }

        int[] cuts = [.. Enumerable.Repeat(Dimension == 1 && isSmall ? 2 : Dimension, Mesh.CellCount)];
        return Alike(Mesh.Bisect(cuts, Periodic.Sides), isSmall && (Dimension < 3 || m < 4) ? m + 1 : m);
    }

    /// <summary>A space with the same periodic sides, and the default rule.</summary>
    public LagrangeSpace Alike(Mesh mesh, int degree) => new(mesh, degree, null, Periodic.Sides);

    /// <summary>The space in which some cells have half their size.</summary>
    public LagrangeSpace Halved(Func<int, bool> isHalved)
    {
        int[] cuts = [.. Enumerable.Range(0, Mesh.CellCount).Select(cell => isHalved(cell) ? Dimension : 0)];
        return Alike(Mesh.Bisect(cuts, Periodic.Sides), Element.Degree);
    }

    public Func<Block, Block>? Embedding(ISpatialSpace other) =>
        other is LagrangeSpace lower
        && lower.Mesh.Cells == Mesh.Cells
        && lower.Element.Degree <= Element.Degree
        && Periodic.Sides.SequenceEqual(lower.Periodic.Sides)
            ? fields => Interpolate(lower, fields)
            : null;

    public PointBasis? At(Point point) =>
        Mesh.TryLocate(point, out int cell, out Point reference) ? At(cell, reference) : null;

    public PointBasis? Near(Point point)
    {
        if (At(point) is var inside && (inside is not null || Dimension == 1))
        {
            return inside;
        }

        (int cell, Point reference, double distance) = Mesh.Nearest(point);
        CellGeometry map = Mesh.Map(cell).Tangent(reference);
        return distance <= LargestBulge * map.Diameter ? At(cell, map.ToReference(point)) : null;
    }

    public PointBasis At(int cell, Point reference)
    {
        var basis = new PointBasis(NodesOf(cell).ToArray(), new double[Element.Size], new Point[Element.Size]);
        Element.Evaluate(reference, basis.Values, basis.Gradients);
        CellGeometry map = Mesh.Map(cell).Tangent(reference);
        for (int k = 0; k < Element.Size; k++)
        {
            basis.Gradients[k] = map.TrueGradient(basis.Gradients[k]);
        }

        return basis;
    }

    public CellGroup GroupOf(int cell) => Groups[Mesh.IsStraight(cell) ? 0 : 1];

    public ReadOnlySpan<int> NodesOf(int cell) => CellNodes.AsSpan(cell * Element.Size, Element.Size);

    /// <summary>Writes the nodal values of consecutive cells: for each cell, a column for each field.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Block Gather(Block fields, int firstCell, Block local)
    {
        for (int k = 0; k < fields.Columns; k++)
        {
            Span<double> field = fields.Column(k);
            for (int cell = firstCell, column = k; column < local.Columns; cell++, column += fields.Columns)
            {
                ReadOnlySpan<int> nodes = NodesOf(cell);
                Span<double> values = local.Column(column);
                for (int node = 0; node < nodes.Length; node++)
                {
                    values[node] = field[nodes[node]];
                }
            }
        }

        return local;
    }

    public override string ToString() =>
        $"P{Element.Degree} on {Mesh.CellCount} {CellNames[Dimension - 1]}, {Size} functions"
        + string.Concat(Periodic.Sides.Select(pair => $", '{pair.First}' joined to '{pair.Second}'"));

    /// <summary>The fields of a space of lower degree on the same mesh, at the nodes of this one.</summary>
    private Block Interpolate(LagrangeSpace lower, Block fields)
    {
        const int Batch = 256;
        Block table = lower.Element.Tabulate(Array.ConvertAll(Element.Places, place => place.Reference))[0],
            result = Block.Uninitialised(Size, fields.Columns);
        Cores.For(fields.Columns, k =>
        {
            (Block nodal, Block values) = (new Block(table.Columns, Batch), new Block(table.Rows, Batch));
            Span<double> target = result.Column(k);
            for (int first = 0; first < Mesh.CellCount; first += Batch)
            {
                int cells = Math.Min(Batch, Mesh.CellCount - first);
                lower.Gather(fields.ColumnRange(k, 1), first, nodal.ColumnRange(0, cells));
                Gemm.Set(table, nodal.ColumnRange(0, cells), values.ColumnRange(0, cells));
                for (int at = 0; at < cells * Element.Size; at++)
                {
                    target[CellNodes[first * Element.Size + at]] = values.Data[at];
                }
            }
        });
        return result;
    }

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
