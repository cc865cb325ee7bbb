using FracWave.Kernels;
using FracWave.Temporal.Memory;

namespace FracWave.Temporal.Calculus;

/// <summary>Integrals of convolutions and fractional derivatives of curves that start at t = 0.</summary>
internal static class FractionalForm
{
    /// <summary>
    /// The entries ∫ (k ∗ curve_i)·test_j dt in row j, column i, for a test curve that starts at any time. They are
    /// ∫ curve_i(s)·Q_j(s) ds, where Q_j(s) = ∫ k(t − s)·test_j(t) dt is smooth up to the first knot of the test after
    /// t = 0. So one panel serves for all that the curve has in the first half of that time.
    /// </summary>
    public static Block Moments(Curve curve, Curve test, Kernel form) =>
        test.Start == 0
            ? Moments(curve.MergedUpTo(test.Panels[0].End / 2), [test], form)[0]
            : Moments(curve.MergedUpTo(test.Start / 2), [Curve.Constant(0, test.Start), test], form)[1];

    /// <summary>
    /// For each of the consecutive test curves, the entries ∫ (k ∗ curve_i)·test_j dt in row j, column i.
    /// </summary>
    public static Block[] Moments(Curve curve, IReadOnlyList<Curve> tests, Kernel form)
    {
        var overlaps = tests.Select(test => Curve.Overlaps(curve, test).ToList()).ToList();
        double shortest = overlaps.Min(parts => parts.Min(part => part.End - part.Start));
        int terms = overlaps.Max(parts => parts.Max(part => Math.Max(part.First.Terms, part.Second.Terms)));
        MemoryKernel kernel = form.Past(tests[^1].End, shortest, terms);
        Dictionary<double, Block> byLength = [];
        Block Convolution(double length) =>
            byLength.TryGetValue(length, out Block known) ? known : byLength[length] = form.Convolution(length, terms);

        var memory = new Block(kernel.Rates.Length, curve.Components);
        var moments = new Block[tests.Count];
        for (int k = 0; k < tests.Count; k++)
        {
            moments[k] = new Block(tests[k].Components, curve.Components);
            foreach ((double start, double end, Panel own, Panel test) in overlaps[k])
            {
                (Block ahead, Block behind) = kernel.Moments(end - start, Math.Max(own.Terms, test.Terms));
                Block coefficients = own.CoefficientsOn(start, end, own.Terms);

                // The length goes with the coefficients: at a singularity they are as huge as it is tiny.
                Block derivative =
                    Convolution(end - start).RowRange(0, test.Terms).ColumnRange(0, own.Terms)
                    * ((end - start) * coefficients);
                Gemm.Add(kernel.Factor, ahead.ColumnRange(0, test.Terms), true, memory, false, derivative);
                Gemm.Add(1, test.CoefficientsOn(start, end, test.Terms), true, derivative, false, moments[k]);
                Remember(kernel, memory, end - start, behind, coefficients);
            }
        }

        return moments;
    }

    /// <summary>
    /// The entries ∫₀^T (D^α curve_i)·(D^α curve_j) dt for −1/2 &lt; α &lt; 1/2. The integrand is singular after every
    /// jump, so take the integral over all t &gt; 0, which by Parseval is (D^{2α} v, v) / cos πα, and subtract the part
    /// past T.
    /// </summary>
    public static Block Gram(Curve curve, double alpha)
    {
        const double Step = 0.5,
            Far = 1e14;
        Block form = Moments(curve, [curve], Kernel.Derivative(1 + 2 * alpha))[0];
        Block gram = 0.5 / double.CosPi(alpha) * (form + form.Transpose());

        double nearest = curve.Panels[^1].Length / (Far * Far);
        MemoryKernel kernel = Kernel.Derivative(1 + alpha).Past(2 * Far * curve.End, nearest);
        var memory = new Block(kernel.Rates.Length, curve.Components);
        foreach (Panel panel in curve.Panels)
        {
            Remember(
                kernel,
                memory,
                panel.Length,
                kernel.Moments(panel.Length, panel.Terms).Behind,
                panel.Coefficients
            );
        }

        var rule = LogTrapezoid.Rule(nearest, Far * curve.End, Step, rise: 1 - 2 * alpha, fall: 1 + 2 * alpha);
        foreach ((double tau, double weight) in rule)
        {
            Block response = kernel.Response(memory, tau);
            Gemm.Add(-weight * tau, response, true, response, false, gram);
        }

        return gram;
    }

    /// <summary>Moves the exponential moments of the past on by one interval.</summary>
    private static void Remember(MemoryKernel kernel, Block memory, double length, Block behind, Block coefficients)
    {
        int alive = kernel.Fade(memory, length, memory);
        for (int column = 0; column < memory.Columns; column++)
        {
            memory.Column(column)[alive..].Clear();
        }

        Gemm.Add(1, behind.ColumnRange(0, coefficients.Rows), false, coefficients, false, memory);
    }
}
