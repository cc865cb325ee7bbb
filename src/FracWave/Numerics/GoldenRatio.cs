namespace FracWave.Numerics;

/// <summary>Steps of the golden ratio spread points evenly, and in step with no period.</summary>
internal static class GoldenRatio
{
    /// <summary>Such points from 0 on, modulo a length.</summary>
    public static IEnumerable<double> Scattered(double length) =>
        Enumerable.Range(0, int.MaxValue).Select(k => k * 0.6180339887498949 % 1 * length);
}
