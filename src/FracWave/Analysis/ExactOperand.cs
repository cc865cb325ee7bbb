using FracWave.Kernels;
using FracWave.Temporal;

namespace FracWave.Analysis;

/// <summary>An exact solution.</summary>
internal sealed class ExactOperand(ExactSolution exact) : Operand
{
    private const string What = "exact solution";

    public override int Count => exact.RequireTerms().Length;

    /// <summary>The profiles, made when first asked for: an exact solution may have none.</summary>
    private Profile[] Profiles =>
        field ??= Array.ConvertAll(exact.RequireTerms(), term => term.Profile.Checked($"profile of the {What}"));

    public override void Amplitudes(double time, Span<double> values) =>
        Array.ConvertAll(Profiles, profile => profile.Value(time)).CopyTo(values);

    public override void Slopes(double time, Span<double> values) =>
        Array.ConvertAll(Profiles, profile => profile.Derivative(time)).CopyTo(values);

    public override SpaceFunctions Combine(Block amplitudes)
    {
        (Block byTerm, int count) = (amplitudes.Transpose(), amplitudes.Columns);
        Shape[] shapes = Array.ConvertAll(exact.RequireTerms(), term => term.Shape);
        return (point, values) =>
        {
            values.Clear();
            for (int s = 0; s < shapes.Length; s++)
            {
                Point gradient = values.Length > count ? shapes[s].Gradient(point) : default;
                for (int slot = 0; slot * count < values.Length; slot++)
                {
                    Vectors.AddScaled(
                        Finite(slot == 0 ? shapes[s].Value(point) : gradient[slot - 1], point),
                        byTerm.Column(s),
                        values[(slot * count)..]
                    );
                }
            }
        };
    }

    public override SpaceFunctions At(double[] times) =>
        exact.Terms is not null
            ? base.At(times)
            : (point, values) =>
            {
                for (int k = 0; k < times.Length; k++)
                {
                    values[k] = Finite(exact.Value(times[k], point), point);
                    if (values.Length > times.Length)
                    {
                        WriteGradient(values, times.Length, k, exact.Gradient(times[k], point));
                    }
                }
            };

    private static double Finite(double value, Point point) =>
        double.IsFinite(value) ? value : throw Require.NotFinite(What, value, $"{point}");
}
