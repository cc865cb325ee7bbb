using System.Globalization;
using System.Runtime.CompilerServices;

namespace FracWave;

/// <summary>
/// An interpolated string that reads the same in every culture. Unlike a <see cref="FormattableString"/> it may be
/// written in several parts, and for a check that holds it is never formatted.
/// </summary>
[InterpolatedStringHandler]
internal ref struct InvariantText
{
    private DefaultInterpolatedStringHandler text;

    public InvariantText(int literalLength, int formattedCount) =>
        text = new(literalLength, formattedCount, CultureInfo.InvariantCulture);

    public InvariantText(int literalLength, int formattedCount, bool holds, out bool isNeeded)
    {
        isNeeded = !holds;
        text = holds ? default : new(literalLength, formattedCount, CultureInfo.InvariantCulture);
    }

    public static string Invariant(InvariantText text) => text.text.ToStringAndClear();

    public void AppendLiteral(string value) => text.AppendLiteral(value);

    public void AppendFormatted<T>(T value, string? format = null) => text.AppendFormatted(value, format);
}
