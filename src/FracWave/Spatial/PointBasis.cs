namespace FracWave.Spatial;

/// <summary>Some functions of a space at one point.</summary>
/// <param name="Functions">Their indices.</param>
/// <param name="Values">Their values, in the same order.</param>
/// <param name="Gradients">Their gradients, in the same order.</param>
public sealed record PointBasis(int[] Functions, double[] Values, Point[] Gradients)
{
    internal double Value(ReadOnlySpan<double> field)
    {
        double sum = 0;
        for (int k = 0; k < Functions.Length; k++)
        {
            sum += field[Functions[k]] * Values[k];
        }

        return sum;
    }

    internal Point Gradient(ReadOnlySpan<double> field)
    {
        Point sum = default;
        for (int k = 0; k < Functions.Length; k++)
        {
            sum += field[Functions[k]] * Gradients[k];
        }

        return sum;
    }
}
