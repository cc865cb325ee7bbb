namespace FracWave.Kernels;

/// <summary>The dense matrix product.</summary>
internal static class Gemm
{
    /// <summary>result += factor · op(left) · op(right), where op transposes if asked. Any size may be zero.</summary>
    public static void Add(
        double factor,
        Block left,
        bool transposeLeft,
        Block right,
        bool transposeRight,
        Block result
    ) => Run(new(factor, left, transposeLeft, right, transposeRight, result, Overwrites: false));

    /// <summary>Overwrites the result with left · right, and returns it.</summary>
    public static Block Set(Block left, Block right, Block result)
    {
        Run(new(1, left, false, right, false, result, Overwrites: true));
        return result;
    }

    public static void Run(in Product product)
    {
        if (Simd.Width == 8)
        {
            BlockedProduct<Lanes512>.Run(product);
        }
        else if (Simd.Width == 4)
        {
            BlockedProduct<Lanes256>.Run(product);
        }
        else
        {
            BlockedProduct<Lanes128>.Run(product);
        }
    }

    /// <summary>Factor · op(Left) · op(Right), which is added to the result unless it overwrites that.</summary>
    public readonly record struct Product(
        double Factor,
        Block Left,
        bool TransposeLeft,
        Block Right,
        bool TransposeRight,
        Block Result,
        bool Overwrites
    );
}
