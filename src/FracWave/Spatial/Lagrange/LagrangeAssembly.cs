using System.Runtime.CompilerServices;
using FracWave.Kernels;
using FracWave.Sparse;

namespace FracWave.Spatial.Lagrange;

/// <summary>The mass and stiffness matrices of a Lagrange space. An instance is the workspace of one thread.</summary>
internal sealed class LagrangeAssembly
{
    private readonly LagrangeSpace space;
    private readonly CellCoefficient diffusivity;
    private readonly CellCoefficient reaction;
    private readonly double[] a;
    private readonly double[] c;
    private readonly Block unitMass;

    /// <summary>For reference axes i ≤ j, the means of ∂_iφ·∂_jφᵀ, plus the transpose where they differ.</summary>
    private readonly List<(int I, int J, double[] Entries)> unitStiffness = [];

    private readonly Block scaled;
    private readonly Block varying;

    private LagrangeAssembly(LagrangeSpace space, CellCoefficient diffusivity, CellCoefficient reaction)
    {
        (this.space, this.diffusivity, this.reaction) = (space, diffusivity, reaction);
        CellRule rule = space.Rule;
        (a, c) = (new double[rule.Nodes.Length], new double[rule.Nodes.Length]);
        (scaled, varying) = (
            new Block(rule.Nodes.Length, space.Element.Size),
            new Block(space.Element.Size, space.Element.Size)
        );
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
        var frame = new CellFrame(space.Mesh, cell);
        double measure = frame.Geometry.Measure;
        Span<double> stiffness = entries[unitMass.Data.Length..];
        entries.Clear();
        Vectors.AddScaled(measure, unitMass.Data, entries);
        bool isConstant =
            diffusivity.Sample(cell, frame.Geometry, space.Rule.Nodes, a)
            & reaction.Sample(cell, frame.Geometry, space.Rule.Nodes, c);
        if (!isConstant)
        {
            AddVarying(frame, stiffness);
            return;
        }

        if (c[0] != 0)
        {
            Vectors.AddScaled(measure * c[0], unitMass.Data, stiffness);
        }

        foreach ((int i, int j, double[] unit) in unitStiffness)
        {
            Vectors.AddScaled(measure * a[0] * frame[i].Dot(frame[j]), unit, stiffness);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddVarying(in CellFrame frame, Span<double> stiffness)
    {
        CellRule rule = space.Rule;
        Array.Clear(varying.Data);
        for (int slot = 0; slot <= space.Dimension; slot++)
        {
            // Slot 0 pairs c·φ with φ; slot i pairs a·∇φ·∇ξ_i with ∂_iφ.
            Array.Clear(scaled.Data);
            for (int other = Math.Min(slot, 1); other <= (slot == 0 ? 0 : space.Dimension); other++)
            {
                Vectors.AddScaled(
                    slot == 0 ? 1 : frame[slot - 1].Dot(frame[other - 1]),
                    rule.Tables[other].Data,
                    scaled.Data
                );
            }

            double[] coefficient = slot == 0 ? c : a;
            for (int node = 0; node < scaled.Columns; node++)
            {
                Span<double> column = scaled.Column(node);
                for (int q = 0; q < column.Length; q++)
                {
                    column[q] *= coefficient[q];
                }
            }

            Gemm.Add(frame.Geometry.Measure / 2, rule.Weighted[slot], false, scaled, false, varying);
        }

        for (int column = 0, at = 0; column < varying.Columns; column++)
        {
            for (int row = 0; row < varying.Rows; row++)
            {
                stiffness[at++] = varying[row, column] + varying[column, row];
            }
        }
    }
}
