using FracWave.Kernels;
using FracWave.Numerics;

namespace FracWave.Temporal.Calculus;

/// <summary>
/// Norms in time of combinations Σ c_i·v_i(t), as a matrix R with norm = |R·c|. An error is a small difference of large
/// terms, and a Gram matrix cᵀGc would lose half its digits; R loses none.
/// </summary>
internal static class TimeNorms
{
    /// <summary>R for the norm of L²(0, T).</summary>
    public static Block Plain(Curve curve) => Orthonormalise(curve, 0.5).Factor;

    /// <summary>R for the L²(0, T) norm of D^α, −1/2 &lt; α &lt; 1/2.</summary>
    public static Block Fractional(Curve curve, double alpha)
    {
        if (alpha >= 0.5)
        {
            throw new InvalidOperationException(
                "The fractional norms have no meaning at γ = 2: D^{1/2} of the error's derivative is in L² only if "
                    + "that has no jump and vanishes at t = 0. Use the L² norm or the maximum in time."
            );
        }

        if (alpha == 0)
        {
            return Plain(curve);
        }

        (Curve independent, Block factor) = Orthonormalise(curve, 0.5 - alpha);
        (double[] values, Block vectors) = SymmetricEigen.Of(FractionalForm.Gram(independent, alpha));
        return Block.Create(values.Length, values.Length, (i, j) => Math.Sqrt(Math.Max(0, values[i])) * vectors[j, i])
            * factor;
    }

    /// <summary>
    /// The largest value of a function, from samples at ascending times that are refined around the best.
    /// </summary>
    public static double Maximum(Func<double[], double[]> valuesAt, double[] times)
    {
        const int Parts = 16;
        double largest = 0;
        for (int round = 0; round < 3; round++)
        {
            double[] values = valuesAt(times);
            int best = Array.IndexOf(values, values.Max());
            double from = times[Math.Max(best - 1, 0)],
                to = times[Math.Min(best + 1, times.Length - 1)];
            largest = Math.Max(largest, values[best]);
            times = [.. Enumerable.Range(0, Parts + 1).Select(k => Math.Min(to, from + (to - from) * k / Parts))];
        }

        return largest;
    }

    /// <summary>
    /// curve = independent·Factor, with coefficients orthonormal when each panel is weighted by length^power.
    /// </summary>
    private static (Curve Independent, Block Factor) Orthonormalise(Curve curve, double power)
    {
        Block stacked = Block.Stack(
            curve.Components,
            [.. curve.Panels.Select(panel => Math.Pow(panel.Length, power) * panel.Coefficients)]
        );
        var sizes = new double[curve.Components];
        for (int c = 0; c < sizes.Length; c++)
        {
            sizes[c] = Math.Max(1e-300, stacked.ColumnRange(c, 1).Norm());
            Vectors.Scale(1 / sizes[c], stacked.Column(c));
        }

        (Block q, Block r, _) = PivotedQr.Of(stacked, 1e-16);
        List<Panel> panels = [];
        int row = 0;
        foreach (Panel panel in curve.Panels)
        {
            panels.Add(panel with { Coefficients = Math.Pow(panel.Length, -power) * q.RowRange(row, panel.Terms) });
            row += panel.Terms;
        }

        return (new Curve(panels), Block.Create(r.Rows, r.Columns, (i, c) => r[i, c] * sizes[c]));
    }
}
