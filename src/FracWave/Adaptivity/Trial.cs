using FracWave.Kernels;
using FracWave.Numerics;
using FracWave.Spatial.Lagrange;
using FracWave.Temporal;

namespace FracWave.Adaptivity;

/// <summary>A solution with P_m, judged by one of a higher degree on the same mesh.</summary>
internal sealed class Trial
{
    /// <summary>The fields that are held at once.</summary>
    private const int TimesPerPass = 16;

    /// <summary>The larger temporal error of the two solves.</summary>
    private readonly double temporal;

    public Trial(Solution own, Solution rich, double temporalTolerance)
    {
        (Solution, Space, TemporalTolerance) = (own, (LagrangeSpace)own.Space, temporalTolerance);
        (var richer, int m) = ((LagrangeSpace)rich.Space, Space.Element.Degree);
        Func<Block, Block> embed = richer.Embedding(Space)!;
        (double apart, double norm) = (0, 0);
        List<(double Unit, double[] Squares)> tops = [];
        foreach (double[] times in SpatialAccuracy.TimesOf(rich.Basis).Chunk(TimesPerPass))
        {
            Block better = rich.Expansion.Fields(rich.Basis, times),
                error = embed(own.Expansion.Fields(own.Basis, times)).Add(-1, better);

            // In units of the fields, their squares are in range.
            double unit = Scaling.PowerOfTwo(Math.Max(Scaling.Largest(better), Scaling.Largest(error)));
            TopDegree parts = new(richer, Scaled(better, unit), m);
            apart = Math.Max(apart, unit * new TopDegree(richer, Scaled(error, unit), m).Norms.Max());
            norm = Math.Max(norm, unit * parts.Norms.Max());
            tops.Add((unit, parts.LargestInCells));
        }

        Missed = new double[Space.Mesh.CellCount];
        foreach ((double unit, double[] squares) in tops.Where(_ => norm > 0))
        {
            for (int cell = 0; cell < Missed.Length; cell++)
            {
                Missed[cell] = Math.Max(Missed[cell], squares[cell] * (unit / norm) * (unit / norm));
            }
        }

        double unseen = AddCoefficients(rich, temporalTolerance);
        temporal = Math.Max(own.ErrorEstimate!.Value, rich.ErrorEstimate!.Value);
        IsBlind = rich.Warnings.Any(warning => warning.IsSpatial);
        MissesData = SpatialAccuracy.MissesData(rich);
        double seen = Math.Max(Safety(m) * apart, SpatialAccuracy.InitialMisfit(own));
        Error = Math.Max(SpatialAccuracy.Relative(seen, norm) + unseen + rich.ErrorEstimate.Value, IsBlind ? 1 : 0);
    }

    public Solution Solution { get; }

    public LagrangeSpace Space { get; }

    /// <summary>The estimate of the whole relative error, of space and time.</summary>
    public double Error { get; }

    public double TemporalTolerance { get; }

    public bool MissedTemporalTolerance => temporal > 2 * TemporalTolerance;

    /// <summary>
    /// Whether errors in time may make up most of the estimate, so that a finer mesh would not lower it.
    /// </summary>
    public bool IsMostlyTemporal => Safety(Space.Element.Degree) * temporal > Error / 2;

    /// <summary>
    /// Whether a datum oscillates too fast to leave a trace in the richer solution, or in its indicators.
    /// </summary>
    public bool MissesData { get; }

    /// <summary>
    /// Whether even the richer space plainly misses the solution or its data, so that it can judge nothing.
    /// </summary>
    public bool IsBlind { get; }

    /// <summary>
    /// For each cell, the largest squared relative norm of what P_m cannot hold of the richer solution.
    /// </summary>
    public double[] Missed { get; }

    /// <summary>
    /// An interval is symmetric, so one more degree adds nothing to a solution that is even or odd in it.
    /// </summary>
    public static int RicherDegree(int m, int dimension) => dimension == 1 ? m + 2 : m + 1;

    /// <summary>
    /// The error over the difference of the two solutions. At a crack, the worst common singularity, one more degree
    /// leaves ρ = (m/(m + 1))² of the error, so the difference is only 1 − ρ of it. An interface inside cells needs 2.
    /// </summary>
    public static double Safety(int m) => Math.Max(2, (m + 1.0) * (m + 1) / (2 * m + 1));

    /// <summary>Adds what the cells miss of the coefficients to their indicators, and returns its error.</summary>
    private double AddCoefficients(Solution rich, double tolerance)
    {
        if (CoefficientMisfit.Of((LagrangeSpace)rich.Space, rich, tolerance / 10) is not { } misfit)
        {
            return 0;
        }

        Block fields = rich.Expansion.Fields(rich.Basis, rich.Basis.SampleTimes(1, most: 2 * TimesPerPass));
        double[] errors = misfit.Errors(Scaled(fields, Scaling.PowerOfTwo(Scaling.Largest(fields))));

        // These add up as they are, and the indicators in squares.
        double total = errors.Sum();
        Vectors.AddScaled(total, errors, Missed);
        return total;
    }

    private static Block Scaled(Block fields, double unit)
    {
        Vectors.Scale(1 / unit, fields.Data);
        return fields;
    }
}
