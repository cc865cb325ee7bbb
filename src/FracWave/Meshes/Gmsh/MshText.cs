using System.Text;
using System.Text.Unicode;
using FracWave.Kernels;

namespace FracWave.Meshes.Gmsh;

/// <summary>Undoes the encodings that editors and shells give a file.</summary>
internal static class MshText
{
    /// <summary>A bound on the memory that reading takes, for each byte of the file.</summary>
    private const double Expansion = 10;

    /// <summary>The file's bytes without a byte-order mark, and in UTF-8 if they were UTF-16 or UTF-32.</summary>
    public static byte[] Read(string path)
    {
        long length = new FileInfo(path).Length;
        if (length > 2_000_000_000)
        {
            throw new MeshFileException(
                Invariant($"{path} has {length:N0} bytes, but the limit is 2 GB. Save a coarser mesh, and refine it."),
                section: "",
                line: 1
            );
        }

        MemoryBudget.Require(Expansion * length, $"Reading {path}", "Use a coarser mesh.");
        byte[] bytes = File.ReadAllBytes(path);
        Encoding? wide = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        bytes = wide is null ? bytes : Encoding.Convert(wide, Encoding.UTF8, bytes);
        return bytes is [0xEF, 0xBB, 0xBF, ..] ? bytes[3..] : bytes;
    }

    /// <summary>Text in UTF-8 or, if it cannot be that, in Latin-1 as Windows extends it.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(text);

    /// <summary>The start of some text, fit to stand in a message.</summary>
    public static string Excerpt(ReadOnlySpan<byte> text) =>
        string.Concat(Decode(text[..Math.Min(text.Length, 40)]).Select(c => char.IsControl(c) ? '?' : c));
}
