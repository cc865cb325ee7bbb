using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Sparse;
using MathNet.Numerics.LinearAlgebra;

namespace FracWave.Spatial;

/// <summary>Products of √(2/L)·sin(kπx/L) on a box. They are orthonormal, and diagonalise −Δ.</summary>
internal sealed class SineSpace : ISpatialSpace, IResolvingSpace, IComparableSpace
{
    /// <summary>The most functions whose stiffness may be a dense matrix, as a varying coefficient makes it.</summary>
    private const int LargestDense = 2500;

    /// <summary>For 1, 2 and 3 dimensions.</summary>
    private static readonly SideCounts[] Counts =
    [
        new(MostModes: 2048, CheapModes: 256, LeastHalfWaves: 1024, MostDrawn: 8192),
        new(MostModes: 256, CheapModes: 32, LeastHalfWaves: 128, MostDrawn: 192),
        new(MostModes: 48, CheapModes: 12, LeastHalfWaves: 32, MostDrawn: 32),
    ];

    private readonly double[] lengths;
    private readonly int modes;
    private readonly int largestDense;
    private readonly TensorGrid grid;

    /// <summary>On that grid, the functions and then their derivatives along each axis, once they are needed.</summary>
    private readonly Block[]?[] tables = new Block[4][];

    private SineSpace(double[] lengths, int modes, SineSpace? poorer = null)
    {
        (this.lengths, this.modes, Size) = (lengths, modes, (int)Math.Pow(modes, lengths.Length));
        largestDense = poorer is null ? LargestDense : LargestDense << Dimension;

        // Data and exact solutions may vary far faster than the few modes that are kept.
        grid = new TensorGrid(lengths, halfWaves: Math.Max(2 * modes, Counts[Dimension - 1].LeastHalfWaves));
    }

    public int Dimension => lengths.Length;

    public int Size { get; }

    double IResolvingSpace.Measure => Volume;

    private double Volume => lengths.Aggregate((product, length) => product * length);

    int IComparableSpace.Pieces => 1;

    double IComparableSpace.DomainError => 0;

    /// <summary>The space, if users may ask for it. Estimates of errors go beyond.</summary>
    public static SineSpace Checked(double[] lengths, int modes)
    {
        Require.InRange(lengths.Length, 1, 3, nameof(lengths), "The number of side lengths");
        Array.ForEach(lengths, length =>
            Require.That(
                length > 0 && double.IsFinite(length),
                nameof(lengths),
                $"A side length is {length}, but must be positive and finite."
            )
        );
        Require.InRange(
            modes,
            1,
            Counts[lengths.Length - 1].MostModes,
            nameof(modes),
            $"In dimension {lengths.Length}, the number of modes"
        );
        return new SineSpace(lengths, modes);
    }

    public SpatialSystem Assemble(SpatialOperator form)
    {
        form.RequireNoNames(this);
        SymmetricMatrix stiffness = ConstantCoefficients(form) is var (a, c)
            ? SymmetricMatrix.FromDiagonal(Enumerable.Range(0, Size).Select(function => a * Eigenvalue(function) + c))
            : VariableStiffness(form);
        return new(SymmetricMatrix.FromDiagonal(Enumerable.Repeat(1.0, Size)), stiffness);
    }

    public Matrix<double> Loads(Integrand integrand, int count, Matrix<double>? fields = null) =>
        Loads(grid, Sample(grid, new(integrand, count, fields))).AsMatrix();

    public Matrix<double>? LoadsWithGradients(Integrand integrand, int count, Matrix<double> fields) =>
        Loads(grid, Sample(grid, new(integrand, count, fields, withGradients: true))).AsMatrix();

    public Vector<double> Integrals(
        Integrand integrand,
        int count,
        Matrix<double>? fields = null,
        bool withGradients = false
    ) => Integrals(grid, Sample(grid, new(integrand, count, fields, withGradients))).Transpose().AsVector();

    public Resolved ResolveLoads(FieldIntegrand integrand, Cubature cubature) => Resolve(integrand, cubature, Loads);

    public Resolved ResolveIntegrals(FieldIntegrand integrand, Cubature cubature) =>
        Resolve(integrand, cubature, Integrals);

    public PointBasis? At(Point point)
    {
        double[][] values = new double[3][],
            slopes = new double[3][];
        for (int axis = 0; axis < 3; axis++)
        {
            double length = axis < Dimension ? lengths[axis] : 0,
                x = point[axis],
                slack = 1e-12 * lengths.Max();
            if (!(x >= -slack && x <= length + slack))
            {
                return null;
            }

            values[axis] = axis < Dimension ? [.. Enumerable.Range(1, modes).Select(k => Sine(axis, k, x))] : [1];
            slopes[axis] = axis < Dimension ? [.. Enumerable.Range(1, modes).Select(k => Slope(axis, k, x))] : [0];
        }

        var basis = new PointBasis([.. Enumerable.Range(0, Size)], new double[Size], new Point[Size]);
        for (int function = 0; function < Size; function++)
        {
            (int i, int j, int k) = (function % modes, function / modes % modes, function / modes / modes);
            (double x, double y, double z) = (values[0][i], values[1][j], values[2][k]);
            basis.Values[function] = x * y * z;
            basis.Gradients[function] = new Point(slopes[0][i] * y * z, x * slopes[1][j] * z, x * y * slopes[2][k]);
        }

        return basis;
    }

    public PointBasis? Near(Point point) => At(point);

    /// <summary>The fields show nothing: a sum of the modes, even of the last, may be exact.</summary>
    public (double Norm, double Missed) Resolution(SpatialOperator form, Block fields) =>
        (fields.ColumnNorms().Max(), 0);

    /// <summary>
    /// At least twice the modes. Data may lie wholly beyond those, so a small space gets as many as are cheap.
    /// </summary>
    public ISpatialSpace? Richer() =>
        new SineSpace(lengths, Math.Max(2 * modes, Counts[Dimension - 1].CheapModes), this);

    public Func<Block, Block>? Embedding(ISpatialSpace other)
    {
        if (other is not SineSpace poorer || poorer.modes > modes || !poorer.lengths.SequenceEqual(lengths))
        {
            return null;
        }

        int Place(int function) =>
            poorer.ModesOf(function).Select((k, axis) => (k - 1) * (int)Math.Pow(modes, axis)).Sum();
        int[] places = [.. Enumerable.Range(0, poorer.Size).Select(Place)];
        return fields => new Block(Size, fields.Columns).AddToRows(places, fields);
    }

    public Mesh? DisplayMesh()
    {
        int n = Math.Clamp(8 * modes, 32, Counts[Dimension - 1].MostDrawn);
        return Dimension == 1 ? Mesh.Interval(0, lengths[0], n)
            : Dimension == 2 ? Mesh.Rectangle(default, new Point(lengths[0], lengths[1]), n, n)
            : Mesh.Box(default, new Point(lengths[0], lengths[1], lengths[2]), n, n, n);
    }

    public override string ToString()
    {
        string box = string.Join(" × ", lengths.Select(length => Invariant($"(0, {length})")));
        return $"{modes} sine modes a side on {box}, {Size} functions";
    }

    /// <summary>The k of a function along each axis. That of x runs fastest.</summary>
    private int[] ModesOf(int function) =>
        [.. lengths.Select((_, axis) => 1 + function / (int)Math.Pow(modes, axis) % modes)];

    private double Frequency(int axis, int mode) => mode * Math.PI / lengths[axis];

    private double Eigenvalue(int function) =>
        ModesOf(function).Select((k, axis) => Math.Pow(Frequency(axis, k), 2)).Sum();

    private double Sine(int axis, int mode, double x) =>
        Math.Sqrt(2 / lengths[axis]) * double.SinPi(mode * x / lengths[axis]);

    private double Slope(int axis, int mode, double x) =>
        Math.Sqrt(2 / lengths[axis]) * Frequency(axis, mode) * double.CosPi(mode * x / lengths[axis]);

    private static Block Integrals(TensorGrid on, Block weighted) =>
        TensorGrid.Moments(weighted, on.Tabulate(1, (_, _, _) => 1));

    private Block Loads(TensorGrid on, Block weighted) => TensorGrid.Moments(weighted, Tables(on, 0));

    /// <summary>The functions for slot 0, and for slot i their derivatives along axis i − 1.</summary>
    private Block[] Tables(TensorGrid on, int slot)
    {
        Block[] Tabulate() =>
            on.Tabulate(modes, (axis, k, x) => axis == slot - 1 ? Slope(axis, k + 1, x) : Sine(axis, k + 1, x));
        return on == grid ? tables[slot] ??= Tabulate() : Tabulate();
    }

    /// <summary>The integrand times the weight, in a column for each point of a grid.</summary>
    private Block Sample(TensorGrid on, FieldIntegrand integrand)
    {
        (Block inputs, int fields) = (on.Allocate(integrand.Inputs), integrand.Fields.Columns);
        for (int slot = 0; slot <= Dimension && slot * fields < inputs.Rows; slot++)
        {
            TensorGrid.Expand(integrand.Fields, Tables(on, slot)).CopyTo(inputs.RowRange(slot * fields, fields));
        }

        return on.Weighted(integrand.Evaluate, integrand.Count, inputs);
    }

    private Resolved Resolve(FieldIntegrand integrand, Cubature cubature, Func<TensorGrid, Block, Block> sum)
    {
        TensorGrid start = grid.WithAtLeast(cubature.ScanPoints(Dimension, integrand.Count));
        (GridSamples last, GridSamples? earlier) = GridSamples.Refine(start, Dimension, cubature, on =>
            Sample(on, integrand)
        );
        Block values = sum(last.Grid, last.Values);
        (double norm, double size) = (values.Norm(), Block.OfColumn(last.Sizes).Norm());
        double error = earlier is null ? 0 : (values - sum(earlier.Grid, earlier.Values)).Norm() / norm;

        // The loads of a function of the space have the norm ‖f‖, which is at least ∫ |f| / √|Ω|.
        return new(values, error, size > 0 ? norm * Math.Sqrt(Volume) / size : 1, IsByFixedRule: last.Grid == grid);
    }

    /// <summary>The diffusivity and the reaction, if they are the same at every point of the grid.</summary>
    private (double, double)? ConstantCoefficients(SpatialOperator form)
    {
        if (form.HasDefaultCoefficients)
        {
            return (1, 0);
        }

        (double, double) Both(Point point) => (form.Diffusivity.Elsewhere(point), form.Reaction.Elsewhere(point));
        (double, double) first = Both(grid.FirstPoint);
        return Integrals((point, _, results) => results[0] = Both(point) == first ? 0 : 1, 1)[0] == 0 ? first : null;
    }

    /// <summary>
    /// A product of two sines or cosines is cos((k − l)θ) ∓ cos((k + l)θ), so every entry is a signed sum of cosine
    /// moments of the coefficients.
    /// </summary>
    private SymmetricMatrix VariableStiffness(SpatialOperator form)
    {
        Require.InRange(
            Size,
            1,
            largestDense,
            nameof(form),
            "With a varying coefficient, the number of functions of a sine space"
        );
        MemoryBudget.Require(64.0 * Size * Size, $"A dense matrix for {Size} sine functions", "Use fewer modes.");
        Block coefficients = grid.Weighted(
            (point, _, results) =>
                (results[0], results[1]) = (form.Diffusivity.Elsewhere(point), form.Reaction.Elsewhere(point)),
            2,
            grid.Allocate(0)
        );
        Block moments = TensorGrid.Moments(
            coefficients,
            grid.Tabulate(2 * modes + 1, (axis, k, x) => double.CosPi(k * x / lengths[axis]) / lengths[axis])
        );
        int[][] modesOf = [.. Enumerable.Range(0, Size).Select(ModesOf)];
        double Entry(int row, int column)
        {
            double entry = 0;
            for (int sums = 0; sums < 1 << Dimension; sums++)
            {
                (int index, double sign, double slopes) = (0, 1, 0);
                for (int axis = Dimension - 1; axis >= 0; axis--)
                {
                    (int k, int l) = (modesOf[row][axis], modesOf[column][axis]);
                    int flip = (sums >> axis & 1) == 1 ? -1 : 1;
                    index = index * (2 * modes + 1) + Math.Abs(k - flip * l);
                    sign *= flip;
                    slopes += flip * Frequency(axis, k) * Frequency(axis, l);
                }

                entry += sign * (slopes * moments[index, 0] + moments[index, 1]);
            }

            return entry;
        }

        return SymmetricMatrix.FromDense(Block.Create(Size, Size, Entry).AsMatrix());
    }

    /// <summary>What one side of the box may have, so that the work stays at seconds.</summary>
    /// <param name="MostModes">The modes that users may ask for.</param>
    /// <param name="CheapModes">The modes that any richer space gets.</param>
    /// <param name="LeastHalfWaves">What the fixed rule resolves, however few the modes.</param>
    /// <param name="MostDrawn">The cells of a figure.</param>
    private sealed record SideCounts(int MostModes, int CheapModes, int LeastHalfWaves, int MostDrawn);
}
