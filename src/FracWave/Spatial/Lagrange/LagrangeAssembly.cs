using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Meshes;
using FracWave.Sparse;

namespace FracWave.Spatial.Lagrange;

/// <summary>The mass and stiffness matrices of a Lagrange space. An instance is the workspace of one thread.</summary>
internal sealed class LagrangeAssembly
{
    private readonly LagrangeSpace space;
    private readonly CellCoefficient diffusivity;
    private readonly CellCoefficient reaction;
    private readonly PlacedRule placed;
    private readonly double[] a;
    private readonly double[] c;
    private readonly Block unitMass;

    /// <summary>For reference axes i ≤ j, the means of ∂_iφ·∂_jφᵀ, plus the transpose where they differ.</summary>
    private readonly List<(int I, int J, double[] Entries)> unitStiffness = [];

    private readonly Block scaled;
    private readonly Block half;
    private readonly double[] factors;

    private LagrangeAssembly(LagrangeSpace space, CellCoefficient diffusivity, CellCoefficient reaction)
    {
        (this.space, this.diffusivity, this.reaction, placed) = (space, diffusivity, reaction, new(space.Mesh));
        int nodes = space.Groups.Max(group => group.Rule.Nodes.Length);
        (a, c, factors) = (new double[nodes], new double[nodes], new double[nodes]);
        (scaled, half) = (new Block(nodes, space.Element.Size), new Block(space.Element.Size, space.Element.Size));
        CellRule rule = space.Groups[0].Rule;
        unitMass = Symmetrised(0.5 * (rule.Weighted[0] * rule.Tables[0]));
        for (int i = 0; i < space.Dimension; i++)
        {
            for (int j = i; j < space.Dimension; j++)
            {
                unitStiffness.Add(
                    (i, j, Symmetrised((i == j ? 0.5 : 1) * (rule.Weighted[i + 1] * rule.Tables[j + 1])).Data)
                );
            }
        }
    }

    public static SpatialSystem System(LagrangeSpace space, SpatialOperator form)
    {
        CellCoefficient diffusivity = new(space.Mesh, form.Diffusivity),
            reaction = new(space.Mesh, form.Reaction);
        var boundary = new LagrangeBoundary(space, form);
        double[][] values = CellAssembly.Sum(space.Pattern, 2, () =>
            new LagrangeAssembly(space, diffusivity, reaction).Local
        );
        boundary.AddTransfer(values[1]);
        return new SpatialSystem(
            new SymmetricMatrix(space.Pattern, values[0]),
            new SymmetricMatrix(space.Pattern, values[1])
        )
        {
            FixedNodes = boundary.FixedNodes(),
            FluxNodes = boundary.FluxNodes(),
        };
    }

    private static Block Symmetrised(Block half) => half + half.Transpose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Local(int cell, Span<double> entries)
    {
        CellRule rule = space.GroupOf(cell).Rule;
        placed.Place(rule, cell);
        Span<double> mass = entries[..unitMass.Data.Length],
            stiffness = entries[mass.Length..];
        entries.Clear();
        bool isConstant = diffusivity.Sample(placed, a) & reaction.Sample(placed, c);
        ref readonly CellGeometry map = ref placed[0];
        if (placed.IsCurved)
        {
            AddProducts(rule, 0, []);
            Symmetrise(mass);
        }
        else
        {
            Vectors.AddScaled(map.Measure, unitMass.Data, mass);
        }

        if (placed.IsCurved || !isConstant)
        {
            for (int slot = 0; slot <= space.Dimension; slot++)
            {
                AddProducts(rule, slot, slot == 0 ? c : a);
            }

            Symmetrise(stiffness);
            return;
        }

        if (c[0] != 0)
        {
            Vectors.AddScaled(c[0], mass, stiffness);
        }

        foreach ((int i, int j, double[] unit) in unitStiffness)
        {
            Vectors.AddScaled(map.Measure * a[0] * map.Gradient(i + 1).Dot(map.Gradient(j + 1)), unit, stiffness);
        }
    }

    /// <summary>
    /// Adds half of one slot's part of a form. Slot 0 pairs k·φ with φ, and slot i pairs k·∇φ·∇ξ_i with ∂_iφ.
    /// </summary>
    /// <param name="rule">The rule that is placed.</param>
    /// <param name="slot">The table of the test functions.</param>
    /// <param name="coefficient">k at the nodes, or empty for 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(CellRule rule, int slot, ReadOnlySpan<double> coefficient)
    {
        Block trials = scaled.RowRange(0, rule.Nodes.Length).Clear();
        for (int other = Math.Min(slot, 1); other <= (slot == 0 ? 0 : space.Dimension); other++)
        {
            for (int q = 0; q < trials.Rows; q++)
            {
                ref readonly CellGeometry map = ref placed[q];
                factors[q] =
                    map.Measure
                    * (coefficient.IsEmpty ? 1 : coefficient[q])
                    * (slot == 0 ? 1 : map.Gradient(slot).Dot(map.Gradient(other)));
            }

            for (int node = 0; node < trials.Columns; node++)
            {
                Span<double> column = trials.Column(node),
                    table = rule.Tables[other].Column(node);
                for (int q = 0; q < column.Length; q++)
                {
                    column[q] += factors[q] * table[q];
                }
            }
        }

        Gemm.Add(0.5, rule.Weighted[slot], false, trials, false, half);
    }

    /// <summary>Writes the sum of the halves so far and its transpose, which is symmetric to the last bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Symmetrise(Span<double> matrix)
    {
        for (int column = 0, at = 0; column < half.Columns; column++)
        {
            for (int row = 0; row < half.Rows; row++)
            {
                matrix[at++] = half[row, column] + half[column, row];
            }
        }

        Array.Clear(half.Data);
    }
}
