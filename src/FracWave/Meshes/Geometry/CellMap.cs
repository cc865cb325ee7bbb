using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FracWave.Quadrature;

namespace FracWave.Meshes;

/// <summary>
/// The map from the reference simplex onto a cell, straight or curved: the affine map through its corners, plus its
/// bend if it has one.
/// </summary>
internal readonly struct CellMap
{
    /// <summary>
    /// Divisions of an edge at which a Jacobian is sampled: twice its degree in a tetrahedron of order 5.
    /// </summary>
    private const int Samples = 24;

    /// <summary>A Jacobian below this share of the straight cell's is 0, but for the digits of a file.</summary>
    private const double Collapsed = 1e-8;

    /// <summary>Newton's method takes about 5 steps, and more only where the Jacobian nearly vanishes.</summary>
    private const int MostSteps = 40;

    /// <summary>After a step this short in reference coordinates, the next would be rounding.</summary>
    private const double LastStep = 1e-9;

    /// <summary>
    /// A step that changes the distance by less than this share has reached the foot of a point outside.
    /// </summary>
    private const double Stalled = 1e-8;

    private static readonly ConcurrentDictionary<int, Barycentric[]> SamplePoints = new();

    private readonly Point[] points;
    private readonly int[] cellVertices;
    private readonly int first;
    private readonly CellGeometry straight;
    private readonly Bend? bend;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CellMap(int dimension, Point[] points, int[] cellVertices, int cell, Bend? bend)
    {
        (this.points, this.cellVertices, this.bend, first) = (points, cellVertices, bend, cell * (dimension + 1));
        straight = new CellGeometry(points, cellVertices.AsSpan(first, dimension + 1));
    }

    /// <summary>The polynomial degree of the map.</summary>
    public int Order => bend?.Basis.Order ?? 1;

    /// <summary>The length, area or volume.</summary>
    public double Measure
    {
        get
        {
            if (bend is null)
            {
                return straight.Measure;
            }

            IQuadrature rule = QuadratureRule.Simplex(Dimension, Dimension * (Order - 1));
            double sum = 0;
            for (int k = 0; k < rule.Nodes.Count; k++)
            {
                sum += rule.Weights[k] * Tangent(rule.Nodes[k]).Measure;
            }

            return sum * CellGeometry.Factorial(Dimension);
        }
    }

    /// <summary>A box around the cell.</summary>
    public Bounds Box
    {
        get
        {
            var box = Bounds.Of(Corner(0));
            for (int k = 1; k <= Dimension; k++)
            {
                box = box.Join(Bounds.Of(Corner(k)));
            }

            for (int k = 0; bend is not null && k < bend.Controls.Length; k++)
            {
                box = box.Join(Bounds.Of(StraightPosition(bend.Basis.Nodes[k]) + bend.Controls[k]));
            }

            return box;
        }
    }

    /// <summary>The tangent at the centre, which stands for the cell's size and orientation.</summary>
    public CellGeometry Central => bend is null ? straight : Tangent(Centre.Reference);

    private int Dimension => straight.Dimension;

    private Barycentric Centre => Barycentric.Centre((2 << Dimension) - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Point Position(Point reference) =>
        bend is null ? straight.Map(reference) : straight.Map(reference) + bend.Offset(Barycentric.Of(reference));

    /// <summary>The position, such that a coordinate which is constant on the point's face is exact.</summary>
    public Point Position(in Barycentric at) =>
        bend is null ? StraightPosition(at) : StraightPosition(at) + bend.Offset(at);

    /// <summary>The affine map that has this one's value and Jacobian at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellGeometry Tangent(Point reference)
    {
        if (bend is null)
        {
            return straight;
        }

        (Point offset, Point along1, Point along2, Point along3) = bend.Expand(Barycentric.Of(reference));
        Point shift = offset - (reference.X * along1 + reference.Y * along2 + reference.Z * along3);
        return new CellGeometry(
            Dimension,
            straight.Origin + shift,
            straight.Edge1 + along1,
            straight.Edge2 + along2,
            straight.Edge3 + along3
        );
    }

    /// <summary>
    /// The point of the cell that is nearest to a given one, and how far from it. Newton's method finds it, with each
    /// step kept inside the cell, since beyond it the map may fold.
    /// </summary>
    public (Point Reference, double Distance) Nearest(Point point)
    {
        Point reference = bend is null ? straight.Nearest(point) : Centre.Reference;
        double distance = (Position(reference) - point).Length;
        for (int steps = 0; bend is not null && steps < MostSteps; steps++)
        {
            Point step = Tangent(reference).Nearest(point) - reference;
            double next = (Position(reference + step) - point).Length;
            while (next > (1 + Stalled) * distance && step.Length > LastStep)
            {
                step = 0.25 * step;
                next = (Position(reference + step) - point).Length;
            }

            bool isLast = step.Length <= LastStep || next > (1 - Stalled) * distance;
            (reference, distance) = (reference + step, next);
            if (isLast)
            {
                break;
            }
        }

        return (reference, distance);
    }

    /// <summary>A point where the Jacobian vanishes, or has another sign than in the straight cell, if any.</summary>
    public Point? FindTangle()
    {
        if (bend is null || IsNearlyStraight(bend))
        {
            return null;
        }

        foreach (Barycentric at in SamplePoints.GetOrAdd(Dimension, static d => Lattice.NodesOf(d, Samples)))
        {
            CellGeometry tangent = Tangent(at.Reference);
            if (tangent.IsPositive != straight.IsPositive || !(tangent.Measure > Collapsed * straight.Measure))
            {
                return Position(at);
            }
        }

        return null;
    }

    /// <summary>Whether the Jacobian is A·(1 + E) with ‖E‖ &lt; 1 throughout, where A is the straight cell's.</summary>
    private bool IsNearlyStraight(Bend curved)
    {
        CellGeometry geometry = straight;
        double squares = 0;
        for (int axis = 1; axis <= Dimension; axis++)
        {
            squares += curved
                .Basis.Derivative(curved.Controls, axis)
                .Select(geometry.ToReferenceVector)
                .Max(column => column.Dot(column));
        }

        return squares < 1 - Math.Sqrt(Collapsed);
    }

    private Point Corner(int k) => points[cellVertices[first + k]];

    private Point StraightPosition(in Barycentric at)
    {
        Point anchor = Corner(int.TrailingZeroCount(at.Support)),
            offset = default;
        for (int k = 0; k <= Dimension; k++)
        {
            offset += at[k] * (Corner(k) - anchor);
        }

        return anchor + offset;
    }
}
