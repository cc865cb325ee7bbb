using System.Collections.Concurrent;
using FracWave.Kernels;
using FracWave.Temporal;
using FracWave.Temporal.Calculus;
using FracWave.Temporal.Memory;

namespace FracWave.Solving.Slabs;

/// <summary>The matrices of a Legendre slab that do not depend on where it lies.</summary>
internal sealed class LegendreMatrices(double length, int size)
{
    private static readonly ConcurrentDictionary<int, Block> UnitSamples = new();

    private readonly Dictionary<Kernel, Block> own = [];

    public double Length => length;

    public int Size => size;

    public Block Products { get; } = length * length * Legendre.PrimitiveMatrix(size);

    public Block Samples { get; } =
        length
        * UnitSamples.GetOrAdd(size, static size =>
            Primitives(size, new TimeSlab(0, 1, 0, size).ChebyshevTimes(Slab.SampleParts(size)))
        );

    /// <summary>A column of ∫₀^x ℓ_n for each x of (0, 1).</summary>
    public static Block Primitives(int size, double[] shares) =>
        Panel.Sample(Legendre.EvaluatePrimitives, size, shares);

    public Block Own(Kernel kernel) =>
        own.TryGetValue(kernel, out Block known) ? known : own[kernel] = kernel.Own(length, size);
}
